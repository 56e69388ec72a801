#include <string.h>

#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/output/report/sections.h"

/* So many changes are shown without a click. */
#define CHANGES_OPEN 12

/* With scores, the changes are the plan's steps. */
static void write_table(const struct page *page, const struct plan_change *changes, uint32_t count, bool scores)
{
    const struct today *const today = page->report->today;
    FILE *const out = page->out;
    fprintf(out,
            "<div class='table'><table class='%s'><thead><tr>%s<th class='text'>Name</th>%s<th>From</th><th>To</th>",
            scores ? "changes" : "matches", scores ? "<th>Step</th>" : "", page_floor_heading(page));
    if (scores)
        fprintf(out, "<th>Mean %s after it</th><th class='wide'>Compared with today</th>", score_measure(page->model));
    fputs("<td></td></tr></thead><tbody>\n", out);
    for (const struct plan_change *change = changes; change < changes + count; change++) {
        const bool continued = scores && change + 1 < changes + count && change[1].step == change->step;
        const struct score_words words = today->ranked && scores && !continued
                                             ? score_describe(page->model, &change->after, &today->score)
                                             : (struct score_words){"", ""};
        fputs(continued ? "<tr class='continued'>" : "<tr>", out);
        if (scores)
            fprintf(out, "<td>%u</td>", change->step);
        fputs("<td class='name'>", out);
        page_write_name(page, change->cluster);
        fputs(change->required ? " <small>must move</small></td>" : "</td>", out);
        page_write_floor(page, change->cluster);
        page_write_band(page, change->cluster, today->assignment[change->cluster]);
        page_write_band(page, change->cluster, change->to);
        if (scores)
            fprintf(out, "<td>%s</td><td class='wide'>%s</td>", words.level, words.gain);
        page_end_row_with_button(page, change->cluster);
    }
    fputs("</tbody></table></div>\n", out);
}

static void write_list(const struct page *page, const struct plan_change *changes, uint32_t total, bool scores)
{
    const uint32_t count = total < LAYOUT_SPOTS_MAX ? total : LAYOUT_SPOTS_MAX;
    uint32_t open = count < CHANGES_OPEN ? count : CHANGES_OPEN;
    while (scores && open < count && changes[open].step == changes[open - 1].step)
        open++;
    write_table(page, changes, open, scores);
    if (open < count) {
        fprintf(page->out, "<details><summary>%u more</summary>", count - open);
        write_table(page, changes + open, count - open, scores);
        fputs("</details>\n", page->out);
    }
    if (count < total)
        fprintf(page->out, "<p class='note'>There are %u more, which --json lists.</p>\n", total - count);
}

static void write_notes(const struct page *page)
{
    const struct today *const today = page->report->today;
    bool groups = false, required = false, radar = false;
    for (uint32_t i = 0; i < today->change_count; i++) {
        const struct plan_change *const change = &today->changes[i];
        groups |= i > 0 && change[-1].step == change->step;
        required |= change->required;
        radar |= strchr(page_band_text(page, change->cluster, change->to).number, '*') != NULL;
    }
    fputs("<p class='note'>", page->out);
    fputs(today->ranked ? "The most useful step comes first, so you can stop after any step."
                        : "The site is too large to rank its changes, so they are in the order of its file.",
          page->out);
    if (groups)
        fputs(" Changes with the same step number help only if you make them together.", page->out);
    if (required)
        fprintf(page->out, " One that must move is on a %s that --bands does not allow.", page->band);
    if (radar)
        fputs(" A star marks a radar channel (DFS): an access point must listen for a minute or more before it uses "
              "one, and leave if it hears radar.",
              page->out);
    fputs("</p>\n", page->out);
}

void section_changes(const struct page *page)
{
    const struct today *const today = page->report->today;
    fputs("<h2>What to change</h2>\n", page->out);
    if (today->change_count > 0) {
        write_notes(page);
        write_list(page, today->changes, today->change_count, true);
    } else {
        fputs("<p>Nothing. No change was found that gains 1&nbsp;%, alone or in a small group.</p>\n", page->out);
    }
    if (today->match_count == 0)
        return;
    fputs("<h3>Primary channels to match</h3>\n<p class='note'>These share a wide channel with neighbours that have "
          "another primary channel. Taking theirs avoids collisions, which the figures above do not count.</p>\n",
          page->out);
    write_list(page, today->matches, today->match_count, false);
}

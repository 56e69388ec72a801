#include "common/options.h"
#include "common/units.h"
#include "tools/ddfalab/compare/ranking.h"
#include "tools/ddfalab/output/report/sections.h"

/* Ends a row that the caller began. Capacity means little where radios take turns, as in Wi-Fi. */
static void write_scores(const struct page *page, const struct score *score, double moves)
{
    const struct reference *const reference = page->report->reference;
    if (page->model->air)
        html_number_cell(100 * score->airtime, 1, page->out);
    if (score->interference_mw > 0)
        html_number_cell(to_db(score->interference_mw), 2, page->out);
    else
        fputs("<td>none</td>", page->out);
    if (!page->model->air)
        html_number_cell(score->capacity, 3, page->out);
    if (!page->model->air && reference)
        html_number_cell(100 * score->capacity / reference->score.capacity, 1, page->out);
    html_number_cell(moves / page->model->cluster_count, 2, page->out);
    fputs("</tr>\n", page->out);
}

static void write_reference_note(const struct page *page)
{
    const struct report *const report = page->report;
    const char *const aim = page->by_airtime ? "the most airtime" : "the least interference";
    if (report->reference)
        fprintf(page->out, "<p class='note'>The %s is the one with %s%s</p>\n",
                report->today ? "best known plan" : "reference plan", aim,
                report->reference->optimal ? ", as proven by a full search."
                                           : " that a central search found. A better one may exist.");
    else
        fputs("<p class='note'>No central search for the best plan was made in this run.</p>\n", page->out);
    if (report->trial->churn_per_s > 0 || page->model->emitter_count > page->model->cluster_count)
        fprintf(page->out,
                "<p class='note'>The alternatives face a site at rest: the %ss that are awake at the end, and only "
                "the steady interferers.</p>\n",
                page->radio);
}

static void write_ranking_note(const struct page *page)
{
    const struct report *const report = page->report;
    struct ranked_plan plans[4 + BASELINE_KINDS] = {
        {report->today ? "with ddfad on each" : "ddfa", report->outcome->score}};
    size_t count = 1;
    if (report->today) {
        plans[count++] = (struct ranked_plan){"today", report->today->score};
        plans[count++] = (struct ranked_plan){"the plan", report->today->plan_score};
    }
    if (report->reference)
        plans[count++] =
            (struct ranked_plan){report->today ? "the best known plan" : "the reference", report->reference->score};
    for (enum baseline_kind kind = 0; kind < BASELINE_KINDS; kind++)
        if (!report->baselines[kind].skipped)
            plans[count++] = (struct ranked_plan){page_baseline_title(page, kind), report->baselines[kind].score};
    for (size_t i = 0; page->model->air && i < count; i++)
        plans[i].score.capacity = NAN; /* the table does not show it */
    /* The note holds no text of the user's. */
    const struct ranking_note note = ranking_explain(page->model, plans, count);
    if (*note.text)
        fprintf(page->out, "<p class='note'>%s</p>\n", note.text);
}

void section_comparison(const struct page *page)
{
    const struct report *const report = page->report;
    const struct reference *const reference = report->reference;
    const struct today *const today = report->today;
    const bool wifi = page->model->air;
    FILE *const out = page->out;
    fprintf(
        out,
        "<h2>Compared with the alternatives</h2>\n<div class='table'><table id='comparison'><thead><tr>"
        "<th class='text'>Method</th>%s<th>Inter&shy;ference (dBm)</th>%s%s<th>Moves per %s</th></tr></thead><tbody>\n",
        wifi ? "<th>Airtime (%)</th>" : "", wifi ? "" : "<th>Capacity (bit/s/Hz)</th>",
        reference && !wifi ? "<th>Share of refer&shy;ence (%)</th>" : "", page->radio);
    if (today) {
        fputs("<tr><td class='text'>today</td>", out);
        write_scores(page, &today->score, 0);
        fputs("<tr class='own'><td class='text'>the plan</td>", out);
        write_scores(page, &today->plan_score, today->change_count);
    }
    fprintf(out, "<tr%s><td class='text'>%s (%s)</td>", today ? "" : " class='own'",
            today ? "with ddfad on each" : "ddfa", policy_names[report->trial->config->allocator.policy]);
    write_scores(page, &report->outcome->score, (double)report->outcome->switches);
    if (reference) {
        fprintf(out, "<tr><td class='text'>%s (%s)</td>", today ? "the best known plan" : "the reference",
                reference->method);
        write_scores(page, &reference->score,
                     today ? (double)today_count_changes(page->model, today, reference->assignment) : NAN);
    }
    for (enum baseline_kind kind = 0; kind < BASELINE_KINDS; kind++) {
        const struct baseline *const baseline = &report->baselines[kind];
        fprintf(out, "<tr><td class='text'>%s%s</td>", page_baseline_title(page, kind),
                baseline->skipped || baseline->settled ? "" : " (not settled)");
        if (baseline->skipped)
            fprintf(out, "<td colspan='%d'>skipped: the site is too large</td></tr>\n", reference && !wifi ? 4 : 3);
        else
            write_scores(page, &baseline->score, (double)baseline->switches);
    }
    fputs("</tbody></table></div>\n", out);
    write_ranking_note(page);
    write_reference_note(page);
}

static void write_loudest_source(const struct page *page, uint32_t cluster)
{
    const struct model *const model = page->model;
    uint32_t loudest = 0;
    double loudest_mw = 0, sum_mw = 0;
    for (uint32_t sender = 0; sender < model->emitter_count; sender++) {
        if (page->after[sender] == NO_BAND)
            continue;
        const double power_mw = model_received_mw(model, sender, cluster) *
                                model_coupling(model, sender, page->after[sender], cluster, page->after[cluster]);
        sum_mw += power_mw;
        if (power_mw > loudest_mw) {
            loudest = sender;
            loudest_mw = power_mw;
        }
    }
    fputs("<td class='name wide'>", page->out);
    if (loudest_mw == 0)
        fputs("only noise", page->out);
    else if (loudest < model->cluster_count)
        page_write_name(page, loudest);
    else
        fprintf(page->out, "interferer %u", loudest - model->cluster_count + 1);
    if (loudest_mw > 0)
        fprintf(page->out, " (%.0f&nbsp;%%)", 100 * loudest_mw / sum_mw);
    fputs("</td>", page->out);
}

void section_worst_off(const struct page *page)
{
    const struct report *const report = page->report;
    const bool wifi = page->model->air;
    FILE *const out = page->out;
    if (page->worst_count == 0)
        return;
    fprintf(out,
            "<h2>The worst-off %ss</h2>\n<div class='table'><table id='worst-off'><thead><tr>"
            "<th class='wide'>No.</th><th class='text'>Name</th>%s<th>%s</th>%s<th>Inter&shy;ference (dBm)</th>%s%s"
            "<th class='text wide'>Loudest source</th><td></td></tr></thead><tbody>\n",
            page->radio, page_floor_heading(page), page->band_heading, wifi ? "<th>Airtime (%)</th>" : "",
            wifi ? "" : "<th>Capacity (bit/s/Hz)</th>", report->today ? "" : "<th class='wide'>Moves</th>");
    for (size_t i = 0; i < page->worst_count; i++) {
        const uint32_t cluster = page->worst[i];
        fprintf(out, "<tr><td class='wide'>%u</td><td class='name'>", cluster + 1);
        page_write_name(page, cluster);
        fputs("</td>", out);
        page_write_floor(page, cluster);
        page_write_band(page, cluster, page->after[cluster]);
        if (wifi)
            html_number_cell(100 * page->airtime[cluster], 1, page->out);
        html_number_cell(to_db(page->interference_mw[cluster]), 2, page->out);
        if (!wifi)
            html_number_cell(log2(1 + page->model->emitters[cluster].power_mw / page->interference_mw[cluster]), 3,
                             page->out);
        if (!report->today)
            fprintf(out, "<td class='wide'>%u</td>", report->outcome->cluster_switches[cluster]);
        write_loudest_source(page, cluster);
        page_end_row_with_button(page, cluster);
    }
    fprintf(out,
            "</tbody></table></div>\n<p class='note'>These have the %s %s. They are numbered in the site's "
            "order. Their interference includes the noise floor%s.</p>\n",
            page->by_airtime ? "least airtime" : "most interference", report->today ? "under the plan" : "at the end",
            report->real_daemons && !report->today ? ", and is what each daemon measured" : "");
}

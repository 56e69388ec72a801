#include "common/options.h"
#include "common/units.h"
#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/output/draw/markup.h"
#include "tools/ddfalab/output/report/sections.h"

/* So many changes are shown without a click. */
#define CHANGES_OPEN 10

static void write_figure(double value, int decimals, FILE *out)
{
    if (isfinite(value))
        fprintf(out, "<td>%.*f</td>", decimals, without_minus_zero(value, decimals));
    else
        fputs("<td>&ndash;</td>", out);
}

/* Ends a row that the caller began. */
static void write_scores(const struct report *report, const struct score *score, double switches, FILE *out)
{
    if (score->interference_mw > 0)
        write_figure(to_db(score->interference_mw), 2, out);
    else
        fputs("<td>none</td>", out);
    fprintf(out, "<td>%.3f</td>", score->capacity);
    if (report->reference)
        write_figure(100 * score->capacity / report->reference->score.capacity, 1, out);
    if (report->model->air)
        write_figure(100 * score->airtime, 1, out);
    write_figure(switches / report->model->cluster_count, 2, out);
    fputs("</tr>\n", out);
}

void section_comparison(const struct report *report, FILE *out)
{
    const struct reference *const reference = report->reference;
    fprintf(out,
            "<h2>Against the alternatives</h2>\n<div class='table'><table id='comparison'><thead><tr>"
            "<th class='text'>Method</th><th>Inter&shy;ference (dBm)</th><th>Capacity (bit/s/Hz)</th>%s%s"
            "<th>Moves per cluster</th></tr></thead><tbody>\n",
            reference ? "<th>Share of refer&shy;ence (%)</th>" : "", report->model->air ? "<th>Airtime (%)</th>" : "");
    if (report->today) {
        fputs("<tr><td class='text'>today</td>", out);
        write_scores(report, &report->today->score, 0, out);
    }
    fprintf(out, "<tr class='own'><td class='text'>ddfa (%s)</td>",
            policy_names[report->trial->config->allocator.policy]);
    write_scores(report, &report->outcome->score, (double)report->outcome->switches, out);
    if (reference) {
        fprintf(out, "<tr><td class='text'>the reference (%s)</td>", reference->method);
        write_scores(report, &reference->score, NAN, out);
    }
    for (const struct baseline *baseline = report->baselines; baseline < report->baselines + BASELINE_KINDS;
         baseline++) {
        fprintf(out, "<tr><td class='text'>%s%s</td>", baseline->title,
                baseline->skipped || baseline->settled ? "" : " (not settled)");
        if (baseline->skipped)
            fprintf(out, "<td colspan='%d'>skipped: the site is too large</td></tr>\n",
                    (reference ? 4 : 3) + (report->model->air != NULL));
        else
            write_scores(report, &baseline->score, (double)baseline->switches, out);
    }
    fprintf(out, "</tbody></table></div>\n<p class='note'>%s</p>\n",
            !reference           ? "No reference was computed for this run."
            : reference->optimal ? "The reference is the plan with the least interference, as proven by a full search."
                                 : "The reference is the plan with the least interference that a central search "
                                   "found. A better one may exist.");
    if (report->trial->churn_per_s > 0 || report->model->emitter_count > report->model->cluster_count)
        fputs("<p class='note'>The alternatives face a site at rest: the clusters that are awake at the end, and only "
              "the steady interferers.</p>\n",
              out);
}

/* NAN for a silent cluster. */
static double signal_ratio(const struct report *report, uint32_t cluster)
{
    if (report->outcome->assignment[cluster] == NO_BAND)
        return NAN;
    return report->model->emitters[cluster].power_mw / report->outcome->interference_mw[cluster];
}

struct worst_off worst_off_find(const struct report *report)
{
    struct worst_off worst = {0};
    for (uint32_t cluster = 0; cluster < report->model->cluster_count; cluster++) {
        const double ratio = signal_ratio(report, cluster);
        if (isnan(ratio))
            continue;
        size_t slot = worst.count < WORST_OFF_MAX ? worst.count++ : WORST_OFF_MAX;
        for (; slot > 0 && signal_ratio(report, worst.clusters[slot - 1]) > ratio; slot--)
            if (slot < WORST_OFF_MAX)
                worst.clusters[slot] = worst.clusters[slot - 1];
        if (slot < WORST_OFF_MAX)
            worst.clusters[slot] = cluster;
    }
    return worst;
}

/* The isolation keeps a name in a right-to-left script from reordering what follows it. */
static void write_name(const struct site *site, uint32_t cluster, FILE *out)
{
    fputs("<bdi>", out);
    markup_text(site->clusters[cluster].name, out);
    fputs("</bdi>", out);
}

static void end_row_with_button(const struct layout *layout, uint32_t cluster, FILE *out)
{
    const struct spot *const spot = layout_find(layout, cluster);
    fputs("<td>", out);
    if (spot)
        fprintf(out, "<button hidden data-x='%.3f' data-y='%.3f'>Show</button>", spot->x, spot->y);
    fputs("</td></tr>\n", out);
}

static void write_changes(const struct report *report, const struct layout *layout, uint32_t first, uint32_t end,
                          FILE *out)
{
    const struct model *const model = report->model;
    const struct today *const today = report->today;
    fprintf(out,
            "<div class='table'><table class='changes'><thead><tr><th>Step</th><th class='text'>Name</th><th>From</th>"
            "<th>To</th><th>Leaves %s at</th><th class='wide'>Against today</th><td></td></tr></thead><tbody>\n",
            score_measure(model));
    for (uint32_t i = first; i < end; i++) {
        const uint32_t cluster = today->changes[i].cluster;
        const struct score_words words = today->ranked ? score_describe(model, &today->changes[i].after, &today->score)
                                                       : (struct score_words){"", ""};
        fprintf(out, "<tr><td>%u</td><td class='name'>", i + 1);
        write_name(model->site, cluster, out);
        fputs("</td><td>", out);
        band_badge(model, today->assignment[cluster], out);
        fputs("</td><td>", out);
        band_badge(model, report->outcome->assignment[cluster], out);
        fprintf(out, "</td><td>%s</td><td class='wide'>%s</td>", words.level, words.gain);
        end_row_with_button(layout, cluster, out);
    }
    fputs("</tbody></table></div>\n", out);
}

void section_changes(const struct report *report, const struct layout *layout, FILE *out)
{
    const struct today *const today = report->today;
    const uint32_t count = today->change_count < LAYOUT_SPOTS_MAX ? today->change_count : LAYOUT_SPOTS_MAX;
    fprintf(out, "<h2>What to change</h2>\n<p class='note'>%s</p>\n",
            count == 0      ? "Nothing: no single change would help."
            : today->ranked ? "The most useful comes first, so you can stop at any step."
                            : "The site is too large to rank its changes; --csv has them all.");
    if (count > 0)
        write_changes(report, layout, 0, count < CHANGES_OPEN ? count : CHANGES_OPEN, out);
    if (count <= CHANGES_OPEN)
        return;
    fprintf(out, "<details><summary>%u more</summary>", count - CHANGES_OPEN);
    write_changes(report, layout, CHANGES_OPEN, count, out);
    fputs("</details>\n", out);
}

static void write_loudest_source(const struct report *report, uint32_t cluster, FILE *out)
{
    const struct model *const model = report->model;
    const uint8_t *const assignment = report->outcome->assignment;
    uint32_t loudest = 0;
    double loudest_mw = 0, sum_mw = 0;
    for (uint32_t sender = 0; sender < model->emitter_count; sender++) {
        if (assignment[sender] == NO_BAND)
            continue;
        const double power_mw = model_received_mw(model, sender, cluster) *
                                model_coupling(model, sender, assignment[sender], cluster, assignment[cluster]);
        sum_mw += power_mw;
        if (power_mw > loudest_mw) {
            loudest = sender;
            loudest_mw = power_mw;
        }
    }
    fputs("<td class='name wide'>", out);
    if (loudest_mw == 0)
        fputs("only noise", out);
    else if (loudest < model->cluster_count)
        write_name(model->site, loudest, out);
    else
        fprintf(out, "interferer %u", loudest - model->cluster_count + 1);
    if (loudest_mw > 0)
        fprintf(out, " (%.0f&nbsp;%%)", 100 * loudest_mw / sum_mw);
    fputs("</td>", out);
}

void section_worst_off(const struct report *report, const struct layout *layout, const struct worst_off *worst,
                       FILE *out)
{
    const struct outcome *const outcome = report->outcome;
    fputs("<h2>The worst-off clusters</h2>\n<div class='table'><table id='worst-off'><thead><tr>"
          "<th class='wide'>No.</th><th class='text'>Name</th><th>Band</th><th>Inter&shy;ference "
          "(dBm)</th><th>Capacity (bit/s/Hz)</th>"
          "<th class='wide'>Moves</th><th class='text wide'>Loudest source</th><td></td></tr></thead><tbody>\n",
          out);
    for (size_t i = 0; i < worst->count; i++) {
        const uint32_t cluster = worst->clusters[i];
        fprintf(out, "<tr><td class='wide'>%u</td><td class='name'>", cluster + 1);
        write_name(report->model->site, cluster, out);
        fputs("</td><td>", out);
        band_badge(report->model, outcome->assignment[cluster], out);
        fputs("</td>", out);
        write_figure(to_db(outcome->interference_mw[cluster]), 2, out);
        fprintf(out, "<td>%.3f</td><td class='wide'>%u</td>", log2(1 + signal_ratio(report, cluster)),
                outcome->cluster_switches[cluster]);
        write_loudest_source(report, cluster, out);
        end_row_with_button(layout, cluster, out);
    }
    fprintf(out,
            "</tbody></table></div>\n<p class='note'>Those with the least capacity at the end, numbered in the site's "
            "order. Their interference "
            "includes the noise floor%s.</p>\n",
            report->real_daemons ? ", and is what each daemon measured" : "");
}

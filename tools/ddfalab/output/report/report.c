#include "tools/ddfalab/output/report/report.h"

#include <inttypes.h>

#include "common/options.h"
#include "common/units.h"
#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/output/draw/markup.h"
#include "tools/ddfalab/output/report/sections.h"

#define SAMPLES_PER_SCAN 10

void report_prepare(struct trial *trial)
{
    trial->sample_s = trial->config->allocator.scan_interval_s / SAMPLES_PER_SCAN;
    trial->thin_trace = true;
}

static void write_head(const struct site *site, FILE *out)
{
    /* The policy has the browser refuse any request, whatever a name may hold. */
    fputs("<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n"
          "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
          "<meta http-equiv='Content-Security-Policy' "
          "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:\">\n"
          "<link rel='icon' href='data:,'>\n<title>ddfa on ",
          out);
    markup_text(site->label, out);
    fprintf(out, "</title>\n<style>\n%s</style>\n<body>\n<h1>ddfa on <bdi>", report_style);
    markup_text(site->label, out);
    fputs("</bdi></h1>\n", out);
}

static void write_setting(const struct report *report, FILE *out)
{
    const struct model *const model = report->model;
    const struct outcome *const outcome = report->outcome;
    fprintf(out, "<p>%u %s%s on bands %s, with policy %s and seed %" PRIu64 ". ", model->cluster_count,
            report->real_daemons ? "real daemon" : "simulated cluster", model->cluster_count == 1 ? "" : "s",
            band_list_format(&model->bands).text, policy_names[report->trial->config->allocator.policy],
            report->trial->seed);
    const struct duration_text end = format_duration(outcome->end_time_s);
    if (report->trial->churn_per_s > 0)
        fprintf(out, "Ran for %s under a churn of %g per second; %u were awake at the end.", end.text,
                report->trial->churn_per_s, outcome->score.active);
    else if (outcome->settled)
        fprintf(out, "Settled, %s local minimum.", outcome->local_minimum ? "in a" : "but not in a true");
    else
        fprintf(out, "<span class='unsettled'>%s after %s.</span>",
                outcome->interrupted ? "Interrupted" : "Not settled", end.text);
    fputs("</p>\n", out);
}

static void write_plan(const struct report *report, const char *title, const struct score *score, const uint8_t *plan,
                       FILE *out)
{
    const struct score_words words = score_describe(report->model, score, &report->today->score);
    const uint32_t count = today_count_changes(report->model, report->today, plan);
    fprintf(out, "<div>%s<b>%s</b>%s %s, with %u change%s</div>", title, words.level, words.gain,
            score_measure(report->model), count, count == 1 ? "" : "s");
}

static void write_today(const struct report *report, FILE *out)
{
    const struct score *const today = &report->today->score;
    fprintf(out, "<div class='figures'><div>Today<b>%s</b>of %s, on average</div>",
            score_describe(report->model, today, today).level, score_measure(report->model));
    write_plan(report, "The plan", &report->outcome->score, report->outcome->assignment, out);
    if (report->reference)
        write_plan(report, score_best_title(report->model), &report->reference->score, report->reference->assignment,
                   out);
    fputs("</div>\n", out);
}

static void write_headline_figures(const struct report *report, FILE *out)
{
    const struct outcome *const outcome = report->outcome;
    const struct score *const score = &outcome->score;
    const double gain_db = to_db(score->worst_case_mw / score->interference_mw);
    fputs("<div class='figures'>", out);
    if (isfinite(gain_db))
        fprintf(out, "<div><b>%.1f dB</b>less interference than all on one band</div>", gain_db);
    else
        fputs("<div><b>Zero</b>interference at the end</div>", out);
    if (report->reference)
        fprintf(out, "<div><b>%.1f %%</b>of the capacity of a central plan</div>",
                100 * score->capacity / report->reference->score.capacity);
    else
        fprintf(out, "<div><b>%.3g</b>bit/s/Hz of capacity per cluster</div>", score->capacity);
    fprintf(out, "<div><b>%.2f</b>moves per cluster</div><div><b>%s</b>until the last move</div></div>\n",
            (double)outcome->switches / report->model->cluster_count, format_duration(outcome->settle_time_s).text);
}

static void write_assumptions(const struct report *report, FILE *out)
{
    const struct model *const model = report->model;
    const struct channel *const channel = &model->channel;
    fputs("<h2>Assumptions</h2>\n<p class='note'>No radio was involved: received power comes from ", out);
    if (site_has_positions(model->site))
        fprintf(out, "path loss with exponent %g", channel->path_loss_exponent);
    else
        fputs("the links in the site's file", out);
    if (site_has_positions(model->site) && channel->shadowing_db > 0)
        fprintf(out, ", with %g dB of shadowing", channel->shadowing_db);
    if (site_has_positions(model->site) && channel->range_m > 0)
        fprintf(out, ", up to a range of %g m", channel->range_m);
    fprintf(out, ". Scans come every %s with %g dB of fading, %s, and the noise floor is %g dBm. ",
            format_duration(report->trial->config->allocator.scan_interval_s).text, channel->fading_db,
            channel->leakage.steps ? "bands leak into nearby ones" : "bands do not overlap", channel->noise_floor_dbm);
    if (model->air)
        fputs("Airtime is the share of time that an access point would get if it always had something to send; its "
              "mean is weighted by load. ",
              out);
    fputs("Interference is the power that a cluster receives from others on its band. Capacity is "
          "log<sub>2</sub>(1 + S / (I + noise)), where S is the cluster's own power at one metre, so it compares plans "
          "and does not predict throughput. Made by ddfalab " PACKAGE_VERSION ".</p>\n",
          out);
}

bool report_write(const char *path, const struct report *report, struct error *error)
{
    FILE *const out = markup_open(path, error);
    if (!out)
        return false;
    const struct worst_off worst = worst_off_find(report);
    struct layout layout = layout_create(report->model->site, worst.clusters[0]);
    write_head(report->model->site, out);
    write_setting(report, out);
    (report->today ? write_today : write_headline_figures)(report, out);
    if (report->today)
        section_changes(report, &layout, out);
    section_maps(report, &layout, &worst, out);
    section_history(report, out);
    section_comparison(report, out);
    section_worst_off(report, &layout, &worst, out);
    write_assumptions(report, out);
    fprintf(out, "<script>\n%s%s</script>\n</body>\n</html>\n", report_script, report_zoom_script);
    layout_free(&layout);
    return markup_close(out, path, error);
}

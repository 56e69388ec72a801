#include "tools/ddfalab/output/report/report.h"

#include <inttypes.h>

#include "common/options.h"
#include "common/units.h"
#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/output/draw/markup.h"
#include "tools/ddfalab/output/report/sections.h"
#include "tools/ddfalab/planning/assumptions.h"

static void write_setting(const struct page *page)
{
    const struct report *const report = page->report;
    const struct model *const model = page->model;
    const struct outcome *const outcome = report->outcome;
    FILE *const out = page->out;
    fprintf(out, "<p>%u %s%s on %ss %s. ", model->cluster_count, page->radio, model->cluster_count == 1 ? "" : "s",
            page->band, band_list_format(&model->bands).text);
    if (page->layout.elsewhere > 0)
        fprintf(out,
                "Radios in another part of the spectrum (%u of these) stay where they are. They count in the means, "
                "but are not on the maps. ",
                page->layout.elsewhere);
    const struct duration_text end = format_duration(outcome->end_time_s);
    const char *const run = report->real_daemons ? "The run of real daemons" : "The simulation of ddfad";
    if (report->trial->churn_per_s > 0)
        fprintf(out, "%s lasted %s under a churn of %g per second; %u were awake at the end.", run, end.text,
                report->trial->churn_per_s, outcome->score.active);
    else if (!outcome->settled)
        fprintf(out, "<span class='unsettled'>%s %s after %s.</span>", run,
                outcome->interrupted ? "was interrupted" : "had not settled", end.text);
    else if (!report->today)
        fprintf(out, "%s settled, %s local minimum.", run, outcome->local_minimum ? "in a" : "but not in a true");
    fputs("</p>\n", out);
}

static void write_plan(const struct page *page, const char *title, const struct score *score, const uint8_t *plan)
{
    const struct today *const today = page->report->today;
    const struct score_words words = score_describe(page->model, score, &today->score);
    const uint32_t count = today_count_changes(page->model, today, plan);
    fprintf(page->out, "<div>%s<b>%s</b>%s %s, with %u change%s</div>", title, words.level, words.gain,
            score_measure(page->model), count, count == 1 ? "" : "s");
}

static void write_today(const struct page *page)
{
    const struct today *const today = page->report->today;
    const struct outcome *const outcome = page->report->outcome;
    fprintf(page->out, "<div class='figures'><div>Today<b>%s</b>of %s, on average</div>",
            score_describe(page->model, &today->score, &today->score).level, score_measure(page->model));
    write_plan(page, "The plan", &today->plan_score, today->plan);
    write_plan(page, "With ddfad on each", &outcome->score, outcome->assignment);
    fputs("</div>\n", page->out);
}

static void write_headline_figures(const struct page *page)
{
    const struct outcome *const outcome = page->report->outcome;
    const struct reference *const reference = page->report->reference;
    const struct score *const score = &outcome->score;
    const double gain_db = to_db(score->worst_case_mw / score->interference_mw);
    const bool by_airtime = page->by_airtime && isfinite(score->airtime);
    FILE *const out = page->out;
    fputs("<div class='figures'>", out);
    if (by_airtime)
        fprintf(out, "<div><b>%.1f %%</b>of airtime, on average</div>", 100 * score->airtime);
    else if (isfinite(gain_db))
        fprintf(out, "<div><b>%.1f dB</b>less interference than all on one %s</div>", gain_db, page->band);
    else
        fputs("<div><b>Zero</b>interference at the end</div>", out);
    if (reference && by_airtime)
        fprintf(out, "<div><b>%.1f %%</b>of airtime with a central plan</div>", 100 * reference->score.airtime);
    else if (reference)
        fprintf(out, "<div><b>%.1f %%</b>of the capacity of a central plan</div>",
                100 * score->capacity / reference->score.capacity);
    else if (!by_airtime)
        fprintf(out, "<div><b>%.3g</b>bit/s/Hz of capacity per %s</div>", score->capacity, page->radio);
    fprintf(out, "<div><b>%.2f</b>moves per %s</div><div><b>%s</b>until the last move</div></div>\n",
            (double)outcome->switches / page->model->cluster_count, page->radio,
            format_duration(outcome->settle_time_s).text);
}

/* These stand beside the figures, which are only as true as they are. */
static void write_assumptions(const struct page *page)
{
    const struct assumptions assumed = assumptions_list(page->model, page->report->trial->config);
    const uint32_t unknown = page->report->today ? page->report->today->unknown : 0;
    if (assumed.count == 0 && unknown == 0)
        return;
    fprintf(page->out, "<div class='note' id='assumed'>%sThese figures assume the following.<ul>\n",
            page->by_airtime ? "Airtime is the share of time in which an access point could send. " : "");
    for (uint32_t i = 0; i < assumed.count; i++)
        html_item(assumed.sentences[i], page->out);
    if (unknown > 0)
        fprintf(page->out,
                "<li>The file gives no %s for %u of them, which count as already where ddfad would put them.</li>\n",
                page->band, unknown);
    fputs("</ul></div>\n", page->out);
}

static void write_reading(const struct page *page)
{
    const struct site *const site = page->model->site;
    if (site->note_count == 0)
        return;
    fputs("<h2>How the file was read</h2>\n<ul class='note' id='reading'>\n", page->out);
    for (size_t i = 0; i < site->note_count; i++)
        html_item(site->notes[i], page->out);
    fputs("</ul>\n", page->out);
}

static void write_method(const struct page *page)
{
    const struct model *const model = page->model;
    const struct channel *const channel = &model->channel;
    const struct trial *const trial = page->report->trial;
    FILE *const out = page->out;
    fputs("<h2>Method</h2>\n<p class='note'>No radio was involved: received power comes from ", out);
    if (site_has_positions(model->site))
        fprintf(out, "path loss with exponent %g", channel->path_loss_exponent);
    else
        fputs("the links in the site's file", out);
    if (site_has_positions(model->site) && model->air)
        fputs(" beyond the first metre, which loses as much as in free space", out);
    if (site_has_positions(model->site) && channel->shadowing_db > 0)
        fprintf(out, ", with %g dB of shadowing", channel->shadowing_db);
    if (site_has_positions(model->site) && channel->range_m > 0)
        fprintf(out, ", up to a range of %g m", channel->range_m);
    fprintf(out,
            ". The noise floor is %g dBm, and %ss %s. The daemons follow the policy %s with seed %" PRIu64
            ", and scan every %s with %g dB of fading. "
            "Interference is the power that reaches %s from others on its %s. ",
            channel->noise_floor_dbm, page->band, model->spread.overlaps ? "overlap" : "do not overlap",
            policy_names[trial->config->allocator.policy], trial->seed,
            format_duration(trial->config->allocator.scan_interval_s).text, channel->fading_db,
            model->air ? "an access point" : "a cluster", page->band);
    if (model->air)
        fputs("Airtime is the share of time that an access point would get if it always had something to send, and its "
              "mean is weighted by load. It",
              out);
    else
        fputs("Capacity is log<sub>2</sub>(1 + S / (I + noise)), where S is the cluster's own power at one metre. It",
              out);
    fputs(" compares plans, and does not predict throughput. Made by ddfalab " PACKAGE_VERSION ".</p>\n", out);
}

bool report_write(const char *path, const struct report *report, struct error *error)
{
    FILE *const out = markup_open(path, error);
    if (!out)
        return false;
    struct page page = page_create(report, out);
    html_begin("ddfa on", report->model->site->label, report_style, out);
    write_setting(&page);
    (report->today ? write_today : write_headline_figures)(&page);
    write_assumptions(&page);
    if (report->today)
        section_changes(&page);
    section_maps(&page);
    section_charts(&page);
    section_comparison(&page);
    section_worst_off(&page);
    write_reading(&page);
    write_method(&page);
    fprintf(out, "<script>\n%s%s</script>\n", report_script, report_zoom_script);
    html_end(out);
    page_free(&page);
    return markup_close(out, path, error);
}

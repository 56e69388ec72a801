#include <stdlib.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/output/draw/chart.h"
#include "tools/ddfalab/output/report/sections.h"
#include "tools/ddfalab/paper/theory.h"

#define NOTABLE_PEAK 1.1
#define DOTS_MAX 40

/* The paper's lower bound is about equal powers and path loss alone. */
static bool is_plain_line(const struct model *model)
{
    const struct channel *const channel = &model->channel;
    return model->site->shape == SITE_LINE && model->emitter_count == model->cluster_count &&
           channel->shadowing_db == 0 && channel->range_m == 0 && !model->air && !model->spread.overlaps;
}

/* Wi-Fi is charted by airtime, and other radios by capacity, beside interference. */
static double merit(const struct page *page, const struct score *score)
{
    return !score->active ? NAN : page->model->air ? 100 * score->airtime : score->capacity;
}

static double leading_figure(const struct page *page, const struct score *score)
{
    return page->by_airtime ? merit(page, score) : to_db(score->interference_mw);
}

static void add_level(const struct page *page, struct chart *interference, struct chart *merits, const char *label,
                      enum pen pen, const struct score *score)
{
    chart_add_level(interference, label, pen, to_db(score->interference_mw));
    chart_add_level(merits, label, pen, merit(page, score));
}

static void add_yardsticks(const struct page *page, struct chart *interference, struct chart *merits)
{
    static const enum pen pens[BASELINE_KINDS] = {[BASELINE_ONE_BAND] = PEN_WORST,
                                                  [BASELINE_RANDOM] = PEN_FIRST_RIVAL,
                                                  [BASELINE_POWER_ON] = PEN_SECOND_RIVAL,
                                                  [BASELINE_CFL] = PEN_THIRD_RIVAL};
    const struct report *const report = page->report;
    if (report->reference)
        add_level(page, interference, merits, report->today ? "the best known plan" : "the reference", PEN_BEST,
                  &report->reference->score);
    for (enum baseline_kind kind = 0; kind < BASELINE_KINDS; kind++)
        if (!report->baselines[kind].skipped)
            add_level(page, interference, merits, page_baseline_title(page, kind), pens[kind],
                      &report->baselines[kind].score);
}

static void draw_steps(const struct page *page)
{
    const struct report *const report = page->report;
    const struct today *const today = report->today;
    const size_t most = (size_t)today->change_count + 1;
    double *const made = xcalloc(2 * most, sizeof *made), *const figures = made + most;
    struct chart chart = {page->by_airtime ? "Airtime as you follow the plan" : "Interference as you follow the plan",
                          "changes made",
                          page->by_airtime ? "mean airtime (%)" : "mean interference (dBm)",
                          .dotted = most <= DOTS_MAX,
                          .length = 1,
                          .x = made};
    figures[0] = leading_figure(page, &today->score);
    for (uint32_t i = 0; i < today->change_count; i++) {
        if (i + 1 < today->change_count && today->changes[i + 1].step == today->changes[i].step)
            continue;
        made[chart.length] = i + 1;
        figures[chart.length++] = leading_figure(page, &today->changes[i].after);
    }
    chart_add_curve(&chart, "the plan", PEN_RESULT, figures);
    if (report->reference)
        chart_add_level(&chart, "the best known plan", PEN_BEST, leading_figure(page, &report->reference->score));
    chart_add_level(&chart, "with ddfad on each", PEN_UPPER_BOUND, leading_figure(page, &report->outcome->score));
    charts_draw(&chart, 1, 1, page->out);
    free(made);
}

/* Returns the peak of the merit. An owner with a plan gets only the chart of the score that leads. */
static double draw_history(const struct page *page)
{
    const struct model *const model = page->model;
    const struct outcome *const outcome = page->report->outcome;
    const bool planned = page->report->today;
    const size_t length = outcome->trace_length;
    const double unit_s = outcome->end_time_s > 36000 ? 3600 : outcome->end_time_s > 600 ? 60 : 1;
    const char *const time_label = unit_s == 1 ? "time (s)" : unit_s == 60 ? "time (min)" : "time (h)";

    double *const times = xcalloc(4 * length, sizeof *times);
    double *const interference_dbm = times + length, *const bound_dbm = times + 2 * length;
    double *const merits = times + 3 * length;
    double peak = 0;
    for (size_t i = 0; i < length; i++) {
        const struct score *const score = &outcome->trace[i].score;
        times[i] = outcome->trace[i].time_s / unit_s;
        interference_dbm[i] = to_db(score->interference_mw);
        bound_dbm[i] = to_db(score->worst_case_mw / model->bands.count);
        merits[i] = merit(page, score);
        peak = fmax(peak, merits[i]);
    }

    struct chart interference = {planned ? "Interference if each runs ddfad" : "Interference: lower is better",
                                 time_label, "mean interference (dBm)", .length = length, .x = times};
    struct chart gain = {!model->air ? "Capacity: higher is better"
                         : planned   ? "Airtime if each runs ddfad"
                                     : "Airtime: higher is better",
                         time_label, model->air ? "mean airtime (%)" : "mean capacity (bit/s/Hz)", .length = length,
                         .x = times};
    chart_add_curve(&interference, planned ? "with ddfad on each" : "ddfa", PEN_RESULT, interference_dbm);
    chart_add_curve(&gain, planned ? "with ddfad on each" : "ddfa", PEN_RESULT, merits);
    add_yardsticks(page, &interference, &gain);
    /* Where bands overlap, their figures add up to more than the worst case, and the bound's proof fails. */
    if (!model->air && !model->spread.overlaps)
        chart_add_curve(&interference, "upper bound once settled: worst case / bands", PEN_UPPER_BOUND, bound_dbm);
    if (is_plain_line(model))
        chart_add_level(&interference, "lower bound for an endless line", PEN_LOWER_BOUND,
                        to_db(model->emitters[0].power_mw *
                              theory_line_bound(model->channel.path_loss_exponent, model->bands.count)));

    charts_draw(page->by_airtime ? &gain : &interference, 1, 1, page->out);
    if (!planned)
        charts_draw(page->by_airtime ? &interference : &gain, 1, 1, page->out);
    free(times);
    return peak;
}

void section_charts(const struct page *page)
{
    const struct report *const report = page->report;
    const struct score *const end = &report->outcome->score;
    const struct today *const today = report->today;
    fprintf(page->out, "<h2>%s</h2>\n<div class='panels'>\n", today ? "What you gain" : "Over time");
    if (today && today->ranked && today->change_count > 0)
        draw_steps(page);
    const double peak = draw_history(page);
    fputs("</div>\n", page->out);
    if (end->active && end->interference_mw == 0 && !(today && page->by_airtime))
        fputs("<p class='note'>The interference curve ends where no interference is left.</p>\n", page->out);
    if (!today && !page->model->air && report->trial->churn_per_s == 0 && peak > NOTABLE_PEAK * end->capacity)
        fputs("<p class='note'>Capacity can peak on the way: a cluster that has a band to itself, however briefly, is "
              "limited only by noise, and lifts the mean.</p>\n",
              page->out);
}

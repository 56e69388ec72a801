#include <stdlib.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/output/draw/chart.h"
#include "tools/ddfalab/output/report/sections.h"
#include "tools/ddfalab/paper/theory.h"

#define NOTABLE_PEAK 1.1

/* The paper's lower bound is about equal powers and path loss alone. */
static bool is_plain_line(const struct model *model)
{
    const struct channel *const channel = &model->channel;
    return model->site->shape == SITE_LINE && model->emitter_count == model->cluster_count &&
           channel->shadowing_db == 0 && channel->range_m == 0 && channel->leakage.steps == 0;
}

static void add_level(struct chart *interference, struct chart *capacity, const char *label, enum pen pen,
                      const struct score *score)
{
    chart_add_level(interference, label, pen, to_db(score->interference_mw));
    chart_add_level(capacity, label, pen, score->capacity);
}

static void add_yardsticks(const struct report *report, struct chart *interference, struct chart *capacity)
{
    static const enum pen pens[BASELINE_KINDS] = {[BASELINE_ONE_BAND] = PEN_WORST,
                                                  [BASELINE_RANDOM] = PEN_FIRST_RIVAL,
                                                  [BASELINE_POWER_ON] = PEN_SECOND_RIVAL,
                                                  [BASELINE_CFL] = PEN_THIRD_RIVAL};
    if (report->reference)
        add_level(interference, capacity, "the reference", PEN_BEST, &report->reference->score);
    for (size_t kind = 0; kind < BASELINE_KINDS; kind++)
        if (!report->baselines[kind].skipped)
            add_level(interference, capacity, report->baselines[kind].title, pens[kind],
                      &report->baselines[kind].score);
}

void section_history(const struct report *report, FILE *out)
{
    const struct model *const model = report->model;
    const struct outcome *const outcome = report->outcome;
    const size_t length = outcome->trace_length;
    const double unit_s = outcome->end_time_s > 36000 ? 3600 : outcome->end_time_s > 600 ? 60 : 1;
    const char *const time_label = unit_s == 1 ? "time (s)" : unit_s == 60 ? "time (min)" : "time (h)";

    double *const times = xcalloc(4 * length, sizeof *times);
    double *const interference_dbm = times + length, *const bound_dbm = times + 2 * length;
    double *const capacities = times + 3 * length;
    double peak_capacity = 0;
    for (size_t i = 0; i < length; i++) {
        const struct score *const score = &outcome->trace[i].score;
        times[i] = outcome->trace[i].time_s / unit_s;
        interference_dbm[i] = to_db(score->interference_mw);
        bound_dbm[i] = to_db(score->worst_case_mw / model->bands.count);
        capacities[i] = score->active ? score->capacity : NAN;
        peak_capacity = fmax(peak_capacity, capacities[i]);
    }

    struct chart interference = {"Interference: lower is better", time_label, "mean over clusters (dBm)",
                                 .length = length, .x = times};
    struct chart capacity = {"Capacity: higher is better", time_label, "mean over clusters (bit/s/Hz)",
                             .length = length, .x = times};
    chart_add_curve(&interference, "ddfa", PEN_RESULT, interference_dbm);
    chart_add_curve(&capacity, "ddfa", PEN_RESULT, capacities);
    add_yardsticks(report, &interference, &capacity);
    /* With leakage, the bands' figures add up to more than the worst case, and the bound's proof fails. */
    if (model->channel.leakage.steps == 0)
        chart_add_curve(&interference, "upper bound once settled: worst case / bands", PEN_UPPER_BOUND, bound_dbm);
    if (is_plain_line(model))
        chart_add_level(&interference, "lower bound for an endless line", PEN_LOWER_BOUND,
                        to_db(model->emitters[0].power_mw *
                              theory_line_bound(model->channel.path_loss_exponent, model->bands.count)));

    fputs("<h2>Over time</h2>\n<div class='panels'>\n", out);
    charts_draw(&interference, 1, 1, out);
    charts_draw(&capacity, 1, 1, out);
    fputs("</div>\n", out);
    if (outcome->score.active && outcome->score.interference_mw == 0)
        fputs("<p class='note'>The interference curve ends where no interference is left.</p>\n", out);
    if (report->trial->churn_per_s == 0 && peak_capacity > NOTABLE_PEAK * outcome->score.capacity)
        fputs("<p class='note'>Capacity can peak on the way: a cluster that has a band to itself, however briefly, is "
              "limited only by noise, and lifts the mean.</p>\n",
              out);
    free(times);
}

#include <stdlib.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/paper/inquiry.h"
#include "tools/ddfalab/planning/pattern.h"

#define CLAIMED_SHARE 0.9
#define SIGNAL_GAIN_MAX_DB 30
#define FIGURE_5_POINTS (3 * DECAY_SAMPLES_PER_SCAN + 1)

static const struct array {
    const char *spec, *pattern, *capacity_title, *interference_title;
    uint8_t band_count;
    enum claim claim;
} arrays[] = {
    {"line:100", "alternating", "2a. Line, 2 bands: capacity", "2a. Line, 2 bands: interference", 2,
     CLAIM_CAPACITY_LINE},
    {"grid:10x10", "1:4 reuse", "2b. Grid, 4 bands: capacity", "2b. Grid, 4 bands: interference", 4,
     CLAIM_CAPACITY_GRID},
    {"hex:10x10", "1:4 reuse", "2c. Hexagonal, 4 bands: capacity", "2c. Hexagonal, 4 bands: interference", 4,
     CLAIM_CAPACITY_HEX},
};

/* capacity[n] gains the assignment's mean capacity with a signal n dB above the power at 1 m. */
static void add_capacities(const struct model *model, const uint8_t *assignment, double weight, double *capacity)
{
    struct field *const field = field_create(model, assignment);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        double power_mw[BANDS_MAX];
        field_interference(field, cluster, power_mw);
        for (int gain_db = 0; gain_db <= SIGNAL_GAIN_MAX_DB; gain_db++)
            capacity[gain_db] +=
                weight * log2(1 + from_db(gain_db) / (power_mw[assignment[cluster]] + model->noise_mw));
    }
    field_destroy(field);
}

/* The paper does not say how strong a cluster's own signal is, and the share grows with it. */
static void explain_share(struct inquiry *inquiry, const struct bench *bench, enum claim claim)
{
    double planned[SIGNAL_GAIN_MAX_DB + 1] = {0}, reached[SIGNAL_GAIN_MAX_DB + 1] = {0};
    uint8_t *const pattern = pattern_one_band(bench->model, NULL);
    pattern_apply(bench->model, pattern);
    add_capacities(bench->model, pattern, 1, planned);
    free(pattern);
    struct trial trial = bench->trial;
    for (uint32_t run = 0; run < inquiry->runs; run++, trial.seed++) {
        struct outcome outcome;
        trial_simulate(bench->model, &trial, &outcome);
        add_capacities(bench->model, outcome.assignment, 1.0 / inquiry->runs, reached);
        outcome_free(&outcome);
    }
    for (int gain_db = 0; gain_db <= SIGNAL_GAIN_MAX_DB; gain_db++) {
        if (reached[gain_db] > CLAIMED_SHARE * planned[gain_db]) {
            inquiry_explain(
                inquiry, claim,
                "It holds if a cluster's own signal is at least %d dB stronger than what a direct neighbour "
                "receives from it, as when its members are within %.2f of the gap between neighbours. The paper does "
                "not state the signal.",
                gain_db, pow(from_db(-gain_db), 1 / PAPER_EXPONENT));
            return;
        }
    }
}

static void draw_figure_5(struct inquiry *inquiry, const struct decay *decay, const double *times,
                          const struct curve *measured_mw, double final_mw)
{
    const struct estimate rho = decay_rho(decay);
    const double excess_mw = measured_mw->value[0] - final_mw;
    double theory_mw[FIGURE_5_POINTS], widest_gap = 0;
    for (size_t i = 0; i < FIGURE_5_POINTS; i++) {
        theory_mw[i] = final_mw + excess_mw * exp(-PAPER_RHO * times[i]);
        widest_gap = fmax(widest_gap, fabs(theory_mw[i] - measured_mw->value[i]) / excess_mw);
    }
    struct chart chart = {"5. Line, 2 bands: decay", "time / tau", "interference / P0", .length = FIGURE_5_POINTS,
                          .x = times};
    curve_add(&chart, "the algorithm", PEN_RESULT, measured_mw);
    if (inquiry_meets(inquiry, PREMISE_SIMULATED))
        chart_add_curve(&chart, "theory, rho = 3", PEN_WORST, theory_mw);
    inquiry_draw(inquiry, 5, &chart, 1, 1);
    /* The paper gives one digit. */
    inquiry_find(inquiry, CLAIM_DECAY_RATE, round(rho.value) == PAPER_RHO, rho,
                 "rho = %s; the curves differ by at most %.1f %% of the fall", estimate_format(rho, 2, "").text,
                 100 * widest_gap);
}

void inquire_dynamics(struct inquiry *inquiry)
{
    struct decay decays[ARRAY_LENGTH(arrays)] = {0};
    struct curve capacities[ARRAY_LENGTH(arrays)], interferences[ARRAY_LENGTH(arrays)];
    double times[DECAY_POINTS], final_mw[ARRAY_LENGTH(arrays)];
    for (size_t point = 0; point < DECAY_POINTS; point++)
        times[point] = decay_time(point);
    struct chart charts[2 * ARRAY_LENGTH(arrays)];
    const size_t count = ARRAY_LENGTH(arrays);
    for (size_t i = 0; i < count; i++) {
        progress_tell(inquiry->request->progress, "Figures 2 and 5", (double)i / (double)count);
        const struct array *const array = &arrays[i];
        struct bench bench;
        inquiry_open_bench(inquiry, &bench, array->spec, array->band_count, PAPER_EXPONENT);
        const struct bench_runs runs = bench_settle(&bench, inquiry->runs, &inquiry->audit, &decays[i]);
        const struct score pattern = bench_pattern(&bench);
        const struct estimate share = estimate_times(mean_estimate(&runs.capacity), 1 / pattern.capacity);
        inquiry_find(inquiry, array->claim, share.value > CLAIMED_SHARE, share, "%s of %s",
                     estimate_format(estimate_times(share, 100), 1, " %").text, array->pattern);
        if (share.value <= CLAIMED_SHARE && inquiry_meets(inquiry, PREMISE_SIMULATED))
            explain_share(inquiry, &bench, array->claim);
        bench_close(&bench);

        final_mw[i] = mean_estimate(&runs.interference_mw).value;
        for (size_t point = 0; point < DECAY_POINTS; point++) {
            curve_set(&capacities[i], point, mean_estimate(&decays[i].capacity[point]));
            curve_set(&interferences[i], point, mean_estimate(&decays[i].interference_mw[point]));
        }
        struct chart *const capacity = &charts[2 * i], *const interference = capacity + 1;
        *capacity = (struct chart){array->capacity_title, "time / tau", "capacity (bit/s/Hz)", .length = DECAY_POINTS,
                                   .x = times};
        curve_add(capacity, "the algorithm", PEN_RESULT, &capacities[i]);
        chart_add_level(capacity, array->pattern, PEN_BEST, pattern.capacity);
        chart_add_level(capacity, "90 % of that", PEN_UPPER_BOUND, CLAIMED_SHARE * pattern.capacity);
        *interference = (struct chart){array->interference_title, "time / tau", "interference / P0",
                                       .length = DECAY_POINTS, .x = times};
        curve_add(interference, "the algorithm", PEN_RESULT, &interferences[i]);
        chart_add_level(interference, array->pattern, PEN_BEST, pattern.interference_mw);
    }
    inquiry_draw(inquiry, 2, charts, 2 * count, 2);
    draw_figure_5(inquiry, &decays[0], times, &interferences[0], final_mw[0]);
}

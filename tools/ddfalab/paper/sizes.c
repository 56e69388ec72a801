#include <stdlib.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/paper/inquiry.h"
#include "tools/ddfalab/paper/theory.h"

#define SIZES_MAX 16
#define CLAIMED_GAP_DB 1.0
#define GROWTH_FROM_CLUSTERS 10

/* Smaller sites leave some cluster without any interference, and so with endless capacity. */
static const unsigned line_lengths[] = {4, 6, 8, 10, 14, 20, 30, 40, 50, 60, 70, 80, 90, PAPER_CLUSTERS};
static const unsigned lattice_sides[] = {4, 5, 6, 7, 8, 9, 10};

struct sweep {
    size_t length;
    struct curve scans, reached_db, reached_capacity;
    double clusters[SIZES_MAX], pattern_db[SIZES_MAX], worst_db[SIZES_MAX], bound_db[SIZES_MAX];
    double pattern_capacity[SIZES_MAX], worst_capacity[SIZES_MAX];
    double luckiest_db; /* the best single run at the last size */
};

static void add_size(struct inquiry *inquiry, struct sweep *sweep, const char *spec, uint8_t band_count)
{
    struct bench bench;
    inquiry_open_bench(inquiry, &bench, spec, band_count, PAPER_EXPONENT);
    const struct bench_runs runs = bench_settle(&bench, inquiry->runs, &inquiry->audit, NULL);
    const struct score pattern = bench_pattern(&bench);
    uint8_t *const one_band = model_steady_assignment(bench.model);
    const size_t i = sweep->length++;
    sweep->clusters[i] = bench.model->cluster_count;
    curve_set(&sweep->scans, i, mean_estimate(&runs.scans));
    curve_set(&sweep->reached_db, i, estimate_db(mean_estimate(&runs.interference_mw)));
    sweep->pattern_db[i] = to_db(pattern.interference_mw);
    sweep->worst_db[i] = to_db(pattern.worst_case_mw);
    sweep->bound_db[i] = inquiry_meets(inquiry, PREMISE_ORTHOGONAL) ? to_db(pattern.worst_case_mw / band_count) : NAN;
    curve_set(&sweep->reached_capacity, i, mean_estimate(&runs.capacity));
    sweep->pattern_capacity[i] = pattern.capacity;
    sweep->worst_capacity[i] = score_assignment(bench.model, one_band).capacity;
    sweep->luckiest_db = to_db(runs.least_mw);
    free(one_band);
    bench_close(&bench);
}

/* Fills charts[0] with capacity and charts[1] with interference. */
static void chart_sweep(const struct sweep *sweep, const char *const *titles, const char *pattern, struct chart *charts)
{
    charts[0] = (struct chart){
        titles[0], "clusters", "capacity (bit/s/Hz)", .dotted = true, .length = sweep->length, .x = sweep->clusters};
    curve_add(&charts[0], "the algorithm", PEN_RESULT, &sweep->reached_capacity);
    chart_add_curve(&charts[0], pattern, PEN_BEST, sweep->pattern_capacity);
    chart_add_curve(&charts[0], "worst case", PEN_WORST, sweep->worst_capacity);
    charts[1] = (struct chart){
        titles[1], "clusters", "interference / P0 (dB)", .dotted = true, .length = sweep->length, .x = sweep->clusters};
    curve_add(&charts[1], "the algorithm", PEN_RESULT, &sweep->reached_db);
    chart_add_curve(&charts[1], pattern, PEN_BEST, sweep->pattern_db);
    chart_add_curve(&charts[1], "worst case", PEN_WORST, sweep->worst_db);
    chart_add_curve(&charts[1], "upper bound", PEN_UPPER_BOUND, sweep->bound_db);
}

static void judge_growth(struct inquiry *inquiry, const struct sweep *line)
{
    size_t first = 0;
    while (line->clusters[first] < GROWTH_FROM_CLUSTERS)
        first++;
    const size_t last = line->length - 1;
    const struct estimate few_db = estimate_db(curve_at(&line->scans, first)),
                          many_db = estimate_db(curve_at(&line->scans, last));
    const struct estimate growth_db = {many_db.value - few_db.value, hypot(many_db.error, few_db.error)};
    const struct estimate power = estimate_times(growth_db, 1 / to_db(line->clusters[last] / line->clusters[first]));
    inquiry_find(inquiry, CLAIM_POLYNOMIAL_TIME, power.value <= inquiry->request->channel.path_loss_exponent + 2, power,
                 "updates grow as N to the power of %s, on lines of %d to %d", estimate_format(power, 2, "").text,
                 GROWTH_FROM_CLUSTERS, PAPER_CLUSTERS);
}

static void judge_gap(struct inquiry *inquiry, const struct sweep *line, double lower_bound_db)
{
    const size_t last = line->length - 1;
    const struct estimate reached_db = curve_at(&line->reached_db, last),
                          gap_db = estimate_plus(reached_db, -line->pattern_db[last]);
    inquiry_find(inquiry, CLAIM_ONE_DB, gap_db.value < CLAIMED_GAP_DB, gap_db,
                 "%s above alternating and %s above the bound, at N = %d", estimate_format(gap_db, 2, " dB").text,
                 estimate_format(estimate_plus(reached_db, -lower_bound_db), 2, " dB").text, PAPER_CLUSTERS);

    size_t near_bound = 0;
    while (near_bound < line->length && line->reached_db.value[near_bound] - lower_bound_db < CLAIMED_GAP_DB)
        near_bound++;
    const double ratio = from_db(CLAIMED_GAP_DB);
    const double noise = (from_db(reached_db.value) - ratio * from_db(line->pattern_db[last])) / (ratio - 1);
    inquiry_explain(inquiry, CLAIM_ONE_DB,
                    "It holds for interference plus noise, if the noise is at least %.2f of what a direct neighbour "
                    "receives. The luckiest run ended "
                    "%.2f dB above alternating.",
                    noise, line->luckiest_db - line->pattern_db[last]);
    if (near_bound > 0)
        inquiry_explain(inquiry, CLAIM_ONE_DB, " Against the bound alone, it holds up to N = %.0f.",
                        line->clusters[near_bound - 1]);
}

static void draw_figure_3(struct inquiry *inquiry)
{
    struct sweep line = {0};
    for (size_t i = 0; i < ARRAY_LENGTH(line_lengths); i++) {
        progress_tell(inquiry->request->progress, "Figure 3", (double)line_lengths[i] / PAPER_CLUSTERS);
        char spec[32];
        snprintf(spec, sizeof spec, "line:%u", line_lengths[i]);
        add_size(inquiry, &line, spec, 2);
    }
    static const char *const titles[] = {"3. Line, 2 bands: capacity", "3. Line, 2 bands: interference"};
    const double lower_bound_db = to_db(theory_line_bound(inquiry->request->channel.path_loss_exponent, 2));
    struct chart charts[2];
    chart_sweep(&line, titles, "alternating", charts);
    if (inquiry_meets(inquiry, PREMISE_PATH_LOSS))
        chart_add_level(&charts[1], "lower bound for an endless line", PEN_LOWER_BOUND, lower_bound_db);
    inquiry_draw(inquiry, 3, charts, ARRAY_LENGTH(charts), 2);
    judge_growth(inquiry, &line);
    judge_gap(inquiry, &line, lower_bound_db);
}

static void draw_figure_4(struct inquiry *inquiry)
{
    static const char *const shapes[] = {"grid", "hex"};
    static const char *const titles[][2] = {
        {"4a. Grid, 4 bands: capacity", "4a. Grid, 4 bands: interference"},
        {"4b. Hexagonal, 4 bands: capacity", "4b. Hexagonal, 4 bands: interference"}};
    struct sweep sweeps[ARRAY_LENGTH(shapes)] = {0};
    struct chart charts[2 * ARRAY_LENGTH(shapes)];
    struct estimate widest_gap_db = without_error(-INFINITY);
    for (size_t shape = 0; shape < ARRAY_LENGTH(shapes); shape++) {
        progress_tell(inquiry->request->progress, "Figure 4", (double)shape / 2);
        struct sweep *const sweep = &sweeps[shape];
        for (size_t i = 0; i < ARRAY_LENGTH(lattice_sides); i++) {
            char spec[32];
            snprintf(spec, sizeof spec, "%s:%ux%u", shapes[shape], lattice_sides[i], lattice_sides[i]);
            add_size(inquiry, sweep, spec, 4);
            const struct estimate gap_db = estimate_plus(curve_at(&sweep->reached_db, i), -sweep->pattern_db[i]);
            if (gap_db.value > widest_gap_db.value)
                widest_gap_db = gap_db;
        }
        chart_sweep(sweep, titles[shape], "1:4 reuse", &charts[2 * shape]);
    }
    inquiry_draw(inquiry, 4, charts, ARRAY_LENGTH(charts), 2);
    /* The paper gives no figure here, so its own yardstick for the line serves. */
    inquiry_find(inquiry, CLAIM_NEAR_REUSE, widest_gap_db.value < CLAIMED_GAP_DB, widest_gap_db,
                 "at most %s above it, on lattices of 16 to %d", estimate_format(widest_gap_db, 2, " dB").text,
                 PAPER_CLUSTERS);
}

void inquire_sizes(struct inquiry *inquiry)
{
    draw_figure_3(inquiry);
    draw_figure_4(inquiry);
}

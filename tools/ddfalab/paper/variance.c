#include "common/memory.h"
#include "tools/ddfalab/compare/lag.h"
#include "tools/ddfalab/paper/inquiry.h"
#include "tools/ddfalab/paper/theory.h"

#define SAMPLES 8
/* A generous reading of "matches". */
#define MATCH_FACTOR 2.0

/* The paper's 1 - alpha. The last lies beyond its stability limit. */
static const double switchings[] = {1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.2, 0.3, 0.5};
#define POINTS ARRAY_LENGTH(switchings)

/* Each over the squared mean, as the paper's formula is. */
struct variances {
    struct curve measured, around_rest;
    double theory[POINTS];
};

static void measure(struct inquiry *inquiry, struct variances *variances)
{
    struct bench bench;
    inquiry_open_bench(inquiry, &bench, "line:100", 2, PAPER_EXPONENT);
    const size_t count = POINTS;
    for (size_t i = 0; i < count; i++) {
        struct trial trial = bench.trial;
        /* A cluster changes with that probability at each update of any cluster. */
        trial.churn_per_s = switchings[i] * PAPER_CLUSTERS / trial.config->allocator.scan_interval_s;
        struct lag lag = {0};
        for (uint32_t run = 0; run < inquiry->runs; run++, trial.seed++) {
            struct outcome outcome;
            lag_measure(bench.model, &trial, SAMPLES, &lag, &outcome);
            outcome_free(&outcome);
            progress_tell(inquiry->request->progress, "Figure 6",
                          ((double)i + (double)run / inquiry->runs) / (double)count);
        }
        curve_set(&variances->measured, i, estimate_plus(mean_over_square(&lag.square), -1));
        curve_set(&variances->around_rest, i, mean_over_square(&lag.excess));
        variances->theory[i] = theory_variance(switchings[i], PAPER_RHO);
    }
    bench_close(&bench);
}

static void judge_formula(struct inquiry *inquiry, const struct variances *variances)
{
    double least = INFINITY, most = 0, most_in_theory = 0, widest_factor = 1;
    double first_match = NAN, last_match = NAN;
    for (size_t i = 0; i < POINTS && isfinite(variances->theory[i]); i++) {
        const double ratio = variances->measured.value[i] / variances->theory[i], factor = fmax(ratio, 1 / ratio);
        least = fmin(least, variances->measured.value[i]);
        most = fmax(most, variances->measured.value[i]);
        most_in_theory = variances->theory[i];
        widest_factor = fmax(widest_factor, factor);
        if (factor <= MATCH_FACTOR) {
            first_match = fmin(first_match, switchings[i]);
            last_match = switchings[i];
        }
    }
    inquiry_find(inquiry, CLAIM_VARIANCE, widest_factor <= MATCH_FACTOR, without_error(widest_factor),
                 "%.3f to %.3f of the squared mean, where the formula runs from %.4f to %.0f", least, most,
                 variances->theory[0], most_in_theory);
    inquiry_explain(inquiry, CLAIM_VARIANCE,
                    "It holds for the paper's differential equation, in which the algorithm undoes each sleep or wake "
                    "at the rate rho. Here the number of active clusters varies equally at every switching rate, and "
                    "no choice of bands undoes that.");
    if (!isnan(first_match))
        inquiry_explain(inquiry, CLAIM_VARIANCE, " The curves cross near 1 - alpha = %.2g.",
                        sqrt(first_match * last_match));
}

static void judge_stability(struct inquiry *inquiry, const struct variances *variances)
{
    double most_within = 0;
    for (size_t i = 0; i < POINTS && isfinite(variances->theory[i]); i++)
        most_within = fmax(most_within, variances->measured.value[i]);
    const struct estimate beyond = curve_at(&variances->measured, POINTS - 1);
    inquiry_find(inquiry, CLAIM_STABILITY, beyond.value > MATCH_FACTOR * most_within, beyond,
                 "%s at 1 - alpha = %g, beyond the limit of %g; at most %.3f within it",
                 estimate_format(beyond, 3, "").text, switchings[POINTS - 1], theory_switching_limit(PAPER_RHO),
                 most_within);
    inquiry_explain(inquiry, CLAIM_STABILITY,
                    "The condition is sufficient, but not needed: interference never exceeds the worst case, so its "
                    "variance is always finite. It would be needed if each wake multiplied the interference without "
                    "bound, as in the paper's differential equation.");
}

void inquire_variance(struct inquiry *inquiry)
{
    struct variances variances;
    measure(inquiry, &variances);
    struct chart chart = {"6. Line, 2 bands: steady-state variance",
                          "switching rate 1 - alpha",
                          "variance / squared mean",
                          .logarithmic = true,
                          .dotted = true,
                          .length = POINTS,
                          .x = switchings};
    curve_add(&chart, "the algorithm", PEN_RESULT, &variances.measured);
    if (inquiry_meets(inquiry, PREMISE_SIMULATED))
        chart_add_curve(&chart, "theory, rho = 3", PEN_WORST, variances.theory);
    curve_add(&chart, "the algorithm, around its settled value", PEN_SECOND_RIVAL, &variances.around_rest);
    inquiry_draw(inquiry, 6, &chart, 1, 1);
    judge_formula(inquiry, &variances);
    judge_stability(inquiry, &variances);
}

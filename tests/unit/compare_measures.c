#include "tests/unit/planning_support.h"
#include "tools/ddfalab/compare/lag.h"
#include "tools/ddfalab/compare/ranking.h"
#include "tools/ddfalab/compare/variant.h"
#include "tools/ddfalab/paper/decay.h"
#include "tools/ddfalab/paper/theory.h"
#include "tools/ddfalab/planning/baseline.h"

TestSuite(mean, .timeout = 120);
TestSuite(ranking, .timeout = 120);
TestSuite(theory, .timeout = 120);
TestSuite(decay, .timeout = 120);
TestSuite(lag, .timeout = 120);
TestSuite(baselines, .timeout = 120);

Test(baselines, meet_what_theory_says_of_each)
{
    struct study_case *const it = case_open("grid:10x10", 1, "cluster.bands=1-4", NULL);
    const double worst_mw = 10.664;
    double mean_mw[BASELINE_KINDS] = {0};
    for (uint64_t seed = 1; seed <= 100; seed++) {
        struct baseline baselines[BASELINE_KINDS];
        baselines_measure(it->model, &it->config, NULL, seed, baselines);
        for (size_t kind = 0; kind < BASELINE_KINDS; kind++) {
            cr_assert(baselines[kind].settled && baselines[kind].score.active == 100);
            cr_assert_eq(baselines[kind].switches > 0, kind == BASELINE_CFL);
            mean_mw[kind] += baselines[kind].score.interference_mw / 100;
        }
        /* Each of these ends with every choice no louder than the mean of the bands. */
        cr_expect_leq(baselines[BASELINE_POWER_ON].score.interference_mw, worst_mw / 4);
        cr_expect_leq(baselines[BASELINE_CFL].score.interference_mw, worst_mw / 4);
    }
    expect_close(mean_mw[BASELINE_ONE_BAND], worst_mw, 1e-3);
    expect_close(mean_mw[BASELINE_RANDOM], worst_mw / 4, 0.06);
    cr_expect_lt(mean_mw[BASELINE_POWER_ON], 0.8 * mean_mw[BASELINE_RANDOM]);
    case_close(it);
}

Test(baselines, leave_sleepers_asleep_and_avoid_an_interferer)
{
    struct study_case *const it = case_open("line:3", 1, "cluster.bands=1-2", "x=1,y=0,band=1,power=30dBm");
    struct baseline baselines[BASELINE_KINDS];
    baselines_measure(it->model, &it->config, (const uint8_t[]){0, NO_BAND, 0, 0}, 1, baselines);
    for (size_t kind = 0; kind < BASELINE_KINDS; kind++)
        cr_expect_eq(baselines[kind].score.active, 2);
    expect_close(baselines[BASELINE_ONE_BAND].score.interference_mw, 1000.25, 1e-6);
    expect_close(baselines[BASELINE_POWER_ON].score.interference_mw, 0.25, 1e-9);
    expect_close(baselines[BASELINE_CFL].score.interference_mw, 0.25, 1e-9);
    case_close(it);
}

Test(baselines, learning_gives_up_on_a_cycle_of_one_way_links)
{
    struct study_case *const it = case_open("src,dst,rssi\na,b,-50\nb,c,-50\nc,a,-50\n", 1, "cluster.bands=1-2", NULL);
    struct baseline baselines[BASELINE_KINDS];
    baselines_measure(it->model, &it->config, NULL, 1, baselines);
    cr_expect_not(baselines[BASELINE_CFL].settled);
    case_close(it);
}

Test(baselines, are_skipped_on_a_huge_site)
{
    struct study_case *const it = case_open("grid:200x200", 1, "cluster.bands=1-4", NULL);
    struct baseline baselines[BASELINE_KINDS];
    baselines_measure(it->model, &it->config, NULL, 1, baselines);
    for (size_t kind = 0; kind < BASELINE_KINDS; kind++)
        cr_expect(baselines[kind].skipped && baselines[kind].title);
    case_close(it);
}

Test(mean, has_the_textbook_standard_error)
{
    struct mean mean = {0};
    cr_expect(isnan(mean_estimate(&mean).value));
    mean_add(&mean, 1e9 + 2);
    cr_expect_str_eq(estimate_format(mean_estimate(&mean), 0, " s").text, "1000000002 s");
    for (int i = 2; i <= 4; i++)
        mean_add(&mean, 1e9 + 2 * i);
    expect_close(mean_estimate(&mean).error, sqrt(20.0 / 3 / 4), 1e-6);
    cr_expect_str_eq(estimate_format(estimate_plus(mean_estimate(&mean), -1e9), 1, " s").text, "5.0 ± 1.3 s");
    cr_expect_str_eq(estimate_format((struct estimate){97.912, 0.034}, 1, " %").text, "97.91 ± 0.03 %");
}

/* A standard error promises how much the figure varies when the whole study is repeated. */
Test(mean, of_a_ratio_predicts_how_repeated_studies_scatter)
{
    enum {
        STUDIES = 2000,
        RUNS = 50,
        KINDS = 3
    };
    struct rng rng = rng_seeded(1, 0);
    struct mean values[KINDS] = {0}, errors[KINDS] = {0};
    for (int study = 0; study < STUDIES; study++) {
        struct mean mean = {0};
        for (int run = 0; run < RUNS; run++) {
            const double y = 1 + rng_uniform(&rng);
            mean_add_ratio(&mean, 3 * y + rng_uniform(&rng), y);
        }
        const struct estimate kinds[KINDS] = {mean_estimate(&mean), mean_over_square(&mean),
                                              estimate_db(mean_estimate(&mean))};
        for (int kind = 0; kind < KINDS; kind++) {
            mean_add(&values[kind], kinds[kind].value);
            mean_add(&errors[kind], kinds[kind].error);
        }
    }
    for (int kind = 0; kind < KINDS; kind++)
        expect_close(errors[kind].x / (mean_estimate(&values[kind]).error * sqrt(STUDIES)), 1, 0.06);
}

Test(ranking, says_why_a_cluster_alone_on_its_band_flatters_a_plan)
{
    struct study_case *const it = case_open("line:6", 1, "cluster.bands=1-2", NULL);
    const struct ranked_plan plans[] = {
        {"one band", score_assignment(it->model, (const uint8_t[]){0, 0, 0, 0, 0, 0})},
        {"alternating", score_assignment(it->model, (const uint8_t[]){0, 1, 0, 1, 0, 1})},
        {"one alone", score_assignment(it->model, (const uint8_t[]){1, 0, 0, 0, 0, 0})},
    };
    cr_expect_str_empty(ranking_explain(it->model, plans, 2).text);
    cr_expect_gt(plans[2].score.capacity, 2 * plans[1].score.capacity);
    cr_expect_lt(plans[2].score.harmonic_capacity, plans[1].score.harmonic_capacity / 2);
    const struct ranking_note note = ranking_explain(it->model, plans, 3);
    cr_expect(strstr(note.text, "\"one alone\"\nhas more capacity than \"alternating\""), "%s", note.text);
    case_close(it);
}

Test(ranking, goes_by_airtime_for_wifi_and_explains_each_score_that_disagrees)
{
    const struct model model = {.unit = COST_AIRTIME};
    const struct ranked_plan plans[] = {
        {"tied", {.interference_mw = 2, .capacity = 3, .airtime = 0.25}},
        {"quiet", {.interference_mw = 1, .capacity = 2, .airtime = 0.25}},
        {"best", {.interference_mw = 3, .capacity = 1, .airtime = 0.3}},
    };
    const struct ranking_note tied = ranking_explain(&model, plans, 2), loud = ranking_explain(&model, plans + 1, 2);
    cr_expect(strstr(tied.text, "by airtime") && strstr(tied.text, "Capacity") && !strstr(tied.text, "take turns"));
    cr_expect(strstr(loud.text, "by airtime") && !strstr(loud.text, "Capacity") && strstr(loud.text, "take turns"));
}

Test(theory, gives_the_known_values)
{
    expect_close(theory_line_bound(2, 2), M_PI * M_PI / 12, 1e-9);
    expect_close(theory_line_bound(4, 3), 2 * pow(M_PI, 4) / 90 / 81, 1e-9);
    cr_expect(isinf(theory_line_bound(1, 2)));
    /* The paper's own form, with N = 100 and tau = 1. */
    const double lambda = 100 * 100 * 0.01 / 2;
    expect_close(theory_variance(0.01, 3), 16 * lambda / (100 * 100 * 3 - 16 * lambda), 1e-12);
    cr_expect(isinf(theory_variance(0.375, 3)));
}

Test(decay, recovers_the_rate_of_an_exponential)
{
    struct trace_point trace[DECAY_POINTS];
    for (size_t i = 0; i < DECAY_POINTS; i++)
        trace[i] =
            (struct trace_point){.time_s = decay_time(i), .score.interference_mw = 2 + 5 * exp(-1.7 * decay_time(i))};
    const struct trial trial = {.sample_s = decay_time(1)};
    struct outcome outcome = {.score.interference_mw = 2, .trace = trace, .trace_length = DECAY_POINTS};
    struct decay decay = {0}, none = {0};
    decay_add(&decay, &trial, &outcome);
    expect_close(decay_rho(&decay).value, 1.7, 1e-9);
    cr_expect(isnan(decay_rho(&decay).error));
    outcome.score.interference_mw = 7;
    decay_add(&none, &trial, &outcome);
    cr_expect(isnan(decay_rho(&none).value));
}

/* The first of two to update ends all interference, and the first of two Poisson updates comes at the rate 2. */
Test(decay, of_a_pair_has_the_rate_two)
{
    struct study_case *const it = case_open("line:2", 1, "cluster.bands=1-2", NULL);
    struct trial trial = trial_defaults(&it->config, 1);
    variant_use_paper_rule(&it->config, &trial);
    decay_prepare(&trial);
    struct decay decay = {0};
    for (; trial.seed <= 2000; trial.seed++) {
        struct outcome outcome;
        trial_simulate(it->model, &trial, &outcome);
        decay_add(&decay, &trial, &outcome);
        outcome_free(&outcome);
    }
    const struct estimate rho = decay_rho(&decay);
    expect_close(rho.value, 2, 0.15);
    /* The rate of 2,000 exponential times has a standard error of about 2 / sqrt(2000). */
    cr_expect(rho.error > 0.02 && rho.error < 0.1, "%g", rho.error);
    case_close(it);
}

static double lag_of_line_db(double churn_per_s)
{
    struct study_case *const it = case_open("line:40", 1, "cluster.bands=1-2", NULL);
    struct trial trial = trial_defaults(&it->config, 1);
    trial.churn_per_s = churn_per_s;
    struct lag lag = {0};
    for (; trial.seed <= 5; trial.seed++) {
        struct outcome outcome;
        lag_measure(it->model, &trial, 8, &lag, &outcome);
        outcome_free(&outcome);
    }
    cr_expect_eq(lag.samples, 40);
    case_close(it);
    return lag_db(&lag).value;
}

Test(lag, grows_with_the_churn)
{
    const double slow_db = lag_of_line_db(0.003), fast_db = lag_of_line_db(3);
    cr_expect(slow_db >= 0 && slow_db < 0.3, "%g", slow_db);
    cr_expect_gt(fast_db, 1);
}

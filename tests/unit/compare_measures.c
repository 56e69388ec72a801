#include "tests/unit/planning_support.h"
#include "tools/ddfalab/compare/lag.h"
#include "tools/ddfalab/compare/variant.h"
#include "tools/ddfalab/paper/decay.h"
#include "tools/ddfalab/paper/theory.h"
#include "tools/ddfalab/planning/baseline.h"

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
    struct decay decay = {.final_mw = 2};
    for (size_t i = 0; i < DECAY_POINTS; i++) {
        decay.time[i] = (double)i / DECAY_SAMPLES_PER_SCAN;
        decay.interference_mw[i] = 2 + 5 * exp(-1.7 * decay.time[i]);
    }
    expect_close(decay_rho(&decay), 1.7, 1e-9);
    decay.final_mw = 7;
    cr_expect(isnan(decay_rho(&decay)));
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
    expect_close(decay_rho(&decay), 2, 0.15);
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
    return lag_db(&lag);
}

Test(lag, grows_with_the_churn)
{
    const double slow_db = lag_of_line_db(0.003), fast_db = lag_of_line_db(3);
    cr_expect(slow_db >= 0 && slow_db < 0.3, "%g", slow_db);
    cr_expect_gt(fast_db, 1);
}

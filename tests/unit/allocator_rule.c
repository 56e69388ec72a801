/* One allocator and the rule: when it scans, and what it makes of a scan. */
#include "tests/unit/allocator_support.h"

TestSuite(allocator_rule, .timeout = 60);

static struct allocator_config plain_rule(void)
{
    struct allocator_config config = default_rule(POLICY_ARGMIN);
    config.calm = false;
    return config;
}

static struct allocator_config without_backoff(void)
{
    struct allocator_config config = plain_rule();
    config.backoff_s = 0;
    return config;
}

Test(allocator_rule, first_scans_spread_over_one_interval)
{
    unsigned quarters[4] = {0};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        struct solo solo;
        solo_start(&solo, default_rule(POLICY_ARGMIN), 2, 0, seed);
        REQUIRE(solo_wait_s(&solo) >= 0 && solo_wait_s(&solo) < 1, "seed %u", (unsigned)seed);
        quarters[(int)(4 * solo_wait_s(&solo))]++;
    }
    for (int i = 0; i < 4; i++)
        cr_expect(quarters[i] > 200 && quarters[i] < 300);
}

Test(allocator_rule, scans_begin_half_to_one_and_a_half_intervals_apart)
{
    struct solo solo;
    solo_start(&solo, plain_rule(), 2, 0, 1);
    double least_s = INFINITY, most_s = 0;
    for (int scan = 0; scan < 2000; scan++) {
        const double began_s = allocator_next_scan_s(solo.allocator);
        allocator_on_scan(solo.allocator, POWERS(1, 2), began_s + 0.15);
        least_s = fmin(least_s, allocator_next_scan_s(solo.allocator) - began_s);
        most_s = fmax(most_s, allocator_next_scan_s(solo.allocator) - began_s);
    }
    cr_expect_float_eq(least_s, 0.505, 0.005);
    cr_expect_float_eq(most_s, 1.495, 0.005);

    solo.now_s = allocator_next_scan_s(solo.allocator) + 10;
    allocator_on_scan(solo.allocator, POWERS(1, 2), solo.now_s);
    cr_expect_geq(solo_wait_s(&solo), 0.25, "a radio slower than the interval gets no rest");
}

Test(allocator_rule, the_papers_rule_moves_at_every_chance_at_poisson_times)
{
    const struct allocator_config config = {.timing = TIMING_POISSON, .scan_interval_s = 2};
    struct solo solo;
    solo_start(&solo, config, 3, 0, 1);
    const int scans = 10000;
    int long_gaps = 0;
    for (int scan = 0; scan < scans; scan++) {
        const double power_mw[3] = {rng_exponential(&solo.fading), rng_exponential(&solo.fading), 0.5};
        long_gaps += solo_wait_s(&solo) > 4;
        solo_step(&solo, power_mw, 0);
        REQUIRE(power_mw[solo_view(&solo).band] == fmin(fmin(power_mw[0], power_mw[1]), 0.5), "scan %d", scan);
    }
    cr_expect_float_eq(solo.now_s / scans, 2, 0.06);
    cr_expect_float_eq((double)long_gaps / scans, exp(-2), 0.01);
}

Test(allocator_rule, moves_to_the_band_that_the_confirming_scan_finds_quietest)
{
    struct solo solo;
    solo_start(&solo, plain_rule(), 3, 0, 1);
    cr_expect_eq(solo_scan(&solo, POWERS(5, 1, 2)).band, NO_BAND);
    cr_expect_eq(solo_view(&solo).reason, REASON_CONFIRMING);
    cr_expect_eq(solo_view(&solo).rival, 1);
    cr_expect_leq(solo_wait_s(&solo), 0.25);

    const struct allocator_move move = solo_scan(&solo, POWERS(5, 2, 1));
    cr_expect(move.band == 2 && move.from_cost == 5 && move.to_cost == 1 && !move.exploring);
    cr_expect_eq(solo_view(&solo).band, 0);
    cr_expect(solo_view(&solo).favoured == 2 && solo_wait_s(&solo) <= 1.5);

    allocator_on_band(solo.allocator, 2, true, solo.now_s);
    cr_expect_eq(solo_view(&solo).band, 2);
    cr_expect_geq(solo_wait_s(&solo), 0.5);
}

Test(allocator_rule, each_lost_chance_doubles_the_backoff_up_to_eightfold)
{
    double most_s[5] = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct solo solo;
        solo_start(&solo, plain_rule(), 2, 0, seed);
        for (int lost = 0; lost < 5; lost++) {
            solo_scan(&solo, POWERS(2, 1));
            most_s[lost] = fmax(most_s[lost], solo_wait_s(&solo));
            REQUIRE(solo_scan(&solo, POWERS(1, 2)).band == NO_BAND, "seed %u", (unsigned)seed);
        }
    }
    for (int lost = 0; lost < 5; lost++)
        cr_expect_float_eq(most_s[lost] / fmin(0.25 * (1 << lost), 2), 0.97, 0.03, "after %d", lost);
}

Test(allocator_rule, a_tie_keeps_the_band)
{
    struct solo solo;
    solo_start(&solo, without_backoff(), 2, 1, 1);
    cr_expect_eq(solo_run(&solo, POWERS(1, 1), 0, 5), 0);
    cr_expect_eq(solo_run(&solo, POWERS(1 - 0.9e-9, 1), 0, 5), 0);
    cr_expect_eq(solo_run(&solo, POWERS(1 - 1.1e-9, 1), 0, 1), 1);
}

Test(allocator_rule, ties_among_better_bands_are_drawn_evenly)
{
    unsigned taken[5] = {0};
    for (uint64_t seed = 0; seed < 900; seed++) {
        struct solo solo;
        solo_start(&solo, without_backoff(), 5, 0, seed);
        solo_step(&solo, POWERS(9, 1, 1.001, 1 + 5e-10, 1), 0);
        taken[solo_view(&solo).band]++;
    }
    cr_expect(taken[0] == 0 && taken[2] == 0);
    cr_expect(taken[1] > 250 && taken[3] > 250 && taken[4] > 250);
}

Test(allocator_rule, a_gain_must_exceed_the_margin)
{
    struct allocator_config config = without_backoff();
    config.margin_db = 3;
    struct solo solo;
    solo_start(&solo, config, 2, 0, 1);
    cr_expect_eq(solo_run(&solo, POWERS(from_db(3), 1), 0, 3), 0);
    cr_expect_eq(solo_view(&solo).reason, REASON_WITHIN_MARGIN);
    cr_expect(allocator_settled(solo.allocator));
    cr_expect(solo_step(&solo, POWERS(from_db(3.01), 1), 0));
}

Test(allocator_rule, a_margin_also_holds_under_noise)
{
    struct allocator_config config = noisy_rule();
    config.margin_db = 3;
    for (unsigned seed = 0; seed < 20; seed++) {
        struct solo solo;
        solo_start(&solo, config, 2, 0, seed);
        cr_expect_eq(solo_run(&solo, POWERS(from_db(2.5), 1), 1, 500), 0, "seed %u", seed);
        cr_expect_eq(solo_run(&solo, POWERS(from_db(4.5), 1), 1, 100), 1, "seed %u", seed);
    }
}

Test(allocator_rule, a_bias_makes_a_band_count_as_louder_or_quieter)
{
    for (int calm = 0; calm < 2; calm++) {
        struct allocator_config config = default_rule(POLICY_ARGMIN);
        config.calm = calm;
        config.bias_db[1] = 10;
        config.bias_db[2] = -3;
        struct solo solo;
        solo_start(&solo, config, 3, 0, 1);
        cr_expect_eq(solo_run(&solo, POWERS(9.9, 1, 20), 0, 30), 0);
        cr_expect_eq(solo_run(&solo, POWERS(9.9, 1, 19), 0, 30), 1);
        cr_expect_eq(solo_view(&solo).band, 2);
        cr_expect_eq(allocator_estimate(solo.allocator, 2), 19);
        cr_expect_eq(solo_run(&solo, POWERS(9.9, 0.9, 19), 0, 30), 1);
        cr_expect_eq(solo_view(&solo).band, 1);
    }
}

Test(allocator_rule, a_band_that_is_good_enough_is_kept_under_any_policy)
{
    for (enum policy policy = POLICY_ARGMIN; policy <= POLICY_ANNEAL; policy++) {
        struct allocator_config config = default_rule(policy);
        config.good_enough = from_db(-75);
        struct solo solo;
        solo_start(&solo, config, 2, 0, 1);
        cr_expect_eq(solo_run(&solo, POWERS(from_db(-75), from_db(-99)), 0, 50), 0);
        cr_expect(solo_view(&solo).settled && solo_view(&solo).reason == REASON_GOOD_ENOUGH);
        cr_expect_eq(solo_run(&solo, POWERS(from_db(-74.9), from_db(-99)), 0, 10), 1);
    }
}

Test(allocator_rule, a_hold_delays_a_move_until_it_ends_or_is_lowered)
{
    struct solo solo;
    solo_start(&solo, without_backoff(), 2, 0, 1);
    cr_assert(solo_step(&solo, POWERS(2, 1), 0));
    const double moved_s = solo.now_s;
    allocator_hold_until(solo.allocator, INFINITY);
    allocator_hold_until(solo.allocator, moved_s + 20);
    cr_expect_eq(solo_run(&solo, POWERS(1, 2), 0, 5), 0);
    cr_expect_eq(solo_view(&solo).reason, REASON_HOLDING);
    cr_expect_eq(solo_view(&solo).held_until_s, moved_s + 20);
    cr_expect_not(allocator_settled(solo.allocator));
    solo_scans_to_move(&solo, POWERS(1, 2), 0, 100);
    cr_expect_float_eq(solo.now_s - moved_s, 20.75, 0.75);
}

Test(allocator_rule, an_unmeasured_band_never_wins_and_the_others_still_count)
{
    const double unmeasured[] = {NAN, 0, -1, INFINITY};
    for (int i = 0; i < 4; i++) {
        struct solo solo;
        solo_start(&solo, without_backoff(), 3, 0, 1);
        cr_expect_eq(solo_run(&solo, POWERS(5, unmeasured[i], unmeasured[i]), 0, 3), 0);
        cr_expect_eq(solo_view(&solo).rival, NO_BAND);
        cr_expect_eq(solo_scan(&solo, POWERS(5, unmeasured[i], 4)).band, 2);
    }
}

Test(allocator_rule, only_three_valid_quiet_scans_settle)
{
    struct solo solo;
    solo_start(&solo, default_rule(POLICY_ARGMIN), 2, 0, 1);
    solo_run(&solo, POWERS(1, 2), 0, 2);
    cr_expect_eq(solo_run(&solo, POWERS(NAN, 1e-9), 0, 5), 0);
    cr_expect_eq(solo_view(&solo).reason, REASON_UNMEASURED);
    allocator_on_failed_scan(solo.allocator, false, solo.now_s);
    cr_expect_not(allocator_settled(solo.allocator));
    solo_scan(&solo, POWERS(1, 2));
    cr_expect(solo_view(&solo).settled);
    cr_expect_eq(solo_view(&solo).reason, REASON_QUIETEST);
    solo_scan(&solo, POWERS(2, 1));
    cr_expect_not(allocator_settled(solo.allocator));
}

Test(allocator_rule, a_listener_takes_the_quietest_band_at_once)
{
    struct solo solo;
    solo_start(&solo, plain_rule(), 3, NO_BAND, 1);
    cr_expect_eq(solo_scan(&solo, POWERS(NAN, NAN, NAN)).band, NO_BAND);
    cr_expect_eq(solo_view(&solo).band, NO_BAND);
    const struct allocator_move move = solo_scan(&solo, POWERS(NAN, 2, 1));
    cr_expect(move.band == 2 && isnan(move.from_cost) && move.to_cost == 1 && !move.exploring);
    allocator_on_band(solo.allocator, 2, true, solo.now_s);
    cr_expect_eq(solo_view(&solo).reason, REASON_MOVED);
    cr_expect_eq(solo_scans_to_move(&solo, POWERS(NAN, 1, 2), 0, 9), 2);
}

Test(allocator_rule, every_reason_has_a_name)
{
    for (enum allocator_reason reason = REASON_STARTING; reason <= REASON_ASLEEP; reason++)
        cr_expect_not_null(allocator_reason_name(reason));
    cr_expect_str_eq(allocator_reason_name(REASON_WITHIN_MARGIN), "within_margin");
}

/* What happens to an allocator between scans: moves, new bands and reloads. */
#include "tests/unit/allocator_support.h"

TestSuite(allocator_events, .timeout = 60);

Test(allocator_events, a_cluster_that_any_cost_suits_settles_and_leaves_at_once_when_that_ends)
{
    struct solo solo;
    solo_start(&solo, default_rule(POLICY_ANNEAL), 2, 0, 1);
    solo.config.good_enough = INFINITY;
    cr_expect_eq(solo_run(&solo, POWERS(100, 1), 0, 3), 0);
    cr_expect(solo_view(&solo).settled && solo_view(&solo).rival == 1);
    cr_expect_eq(solo_run(&solo, POWERS(100, 1), 0, 100), 0);
    solo.config.good_enough = 0;
    allocator_on_reconfigured(solo.allocator, solo.now_s);
    cr_expect(!solo_view(&solo).settled && solo_view(&solo).reason != REASON_GOOD_ENOUGH);
    cr_expect_eq(solo_scans_to_move(&solo, POWERS(100, 1), 0, 9), 2);
}

static void scan_until_a_move_is_wanted(struct solo *solo, const double *power_mw)
{
    for (int scan = 0; solo_scan(solo, power_mw).band == NO_BAND; scan++)
        REQUIRE(scan < 1000, "no move was wanted");
}

Test(allocator_events, a_dry_run_scans_at_the_usual_pace)
{
    const uint8_t starts[] = {0, NO_BAND};
    for (int i = 0; i < 2; i++) {
        struct solo solo;
        solo_start(&solo, default_rule(POLICY_ARGMIN), 2, starts[i], 1);
        scan_until_a_move_is_wanted(&solo, POWERS(2, 1));
        for (int scan = 0; scan < 300; scan++) {
            REQUIRE(solo_wait_s(&solo) >= 0.5 && solo_wait_s(&solo) <= 1.5, "scan %d", scan);
            REQUIRE(solo_scan(&solo, POWERS(2, 1)).band == 1, "scan %d", scan);
        }
        cr_expect_eq(solo_view(&solo).patience_scans, 0);
    }
}

Test(allocator_events, no_hold_keeps_a_cluster_without_a_band)
{
    struct solo solo;
    solo_start(&solo, noisy_rule(), 2, 0, 1);
    allocator_hold_until(solo.allocator, INFINITY);
    solo_run(&solo, POWERS(1, 9), 0, 5);
    allocator_on_band(solo.allocator, 0, false, solo.now_s);
    cr_expect(allocator_settled(solo.allocator), "a report of the same band is no move");

    allocator_on_band(solo.allocator, NO_BAND, false, solo.now_s);
    cr_expect_not(allocator_settled(solo.allocator));
    cr_expect_eq(solo_scan(&solo, POWERS(1, 9)).band, 0);
}

Test(allocator_events, only_wished_moves_count_as_flaps)
{
    for (int wished = 0; wished < 2; wished++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 2, 0, 1);
        for (uint8_t move = 1; move <= 8; move++)
            allocator_on_band(solo.allocator, move % 2, wished, 0);
        cr_expect_eq(solo_view(&solo).patience_scans, wished ? 8 : 0);
    }
}

Test(allocator_events, evidence_for_a_band_survives_when_others_join_or_leave)
{
    struct solo changed, unchanged;
    solo_start(&changed, noisy_rule(), 3, 1, 1);
    solo_start(&unchanged, noisy_rule(), 3, 1, 1);
    solo_run(&changed, POWERS(9, 1.3, 1), 0, 10);
    solo_run(&unchanged, POWERS(9, 1.3, 1), 0, 10);
    allocator_change_bands(changed.allocator, 4, (const uint8_t[]){2, NO_BAND, NO_BAND, 1}, 3, changed.now_s);
    cr_expect(solo_view(&changed).band == 3 && solo_view(&changed).favoured == 0);
    cr_expect(solo_view(&changed).evidence > 0.5 && solo_view(&changed).evidence == solo_view(&unchanged).evidence);
    cr_expect(allocator_estimate(changed.allocator, 0) == 1 && isnan(allocator_estimate(changed.allocator, 1)));
    changed.band_count = 4;
    cr_expect_eq(solo_scans_to_move(&changed, POWERS(1, 9, 9, 1.3), 0, 99),
                 solo_scans_to_move(&unchanged, POWERS(9, 1.3, 1), 0, 99));
    cr_expect_eq(solo_view(&changed).band, 0);

    allocator_hold_until(changed.allocator, INFINITY);
    allocator_change_bands(changed.allocator, 2, (const uint8_t[]){1, 3}, NO_BAND, changed.now_s);
    cr_expect_eq(solo_scan(&changed, POWERS(9, 1.3)).band, 1);
}

Test(allocator_events, a_reload_before_every_scan_does_not_prevent_a_move)
{
    for (int exact = 0; exact < 2; exact++) {
        struct solo solo;
        solo_start(&solo, exact ? default_rule(POLICY_ARGMIN) : noisy_rule(), 2, 0, 1);
        for (int scan = 0; scan < 10; scan++) {
            allocator_on_reconfigured(solo.allocator, solo.now_s);
            solo_step(&solo, POWERS(2, 1), 0);
        }
        cr_expect_eq(solo_view(&solo).band, 1);
    }
}

Test(allocator_events, overload_slows_the_scans_and_valid_scans_restore_them)
{
    struct solo solo;
    solo_start(&solo, default_rule(POLICY_ARGMIN), 2, 0, 1);
    for (int scan = 0; scan < 20; scan++)
        allocator_on_failed_scan(solo.allocator, false, 0);
    allocator_on_failed_scan(solo.allocator, true, 0);
    cr_expect_eq(solo_view(&solo).scan_interval_s, 1);
    cr_expect_leq(solo_wait_s(&solo), 1);
    for (int scan = 0; scan < 20; scan++)
        allocator_on_failed_scan(solo.allocator, true, 0);
    cr_expect_eq(solo_view(&solo).scan_interval_s, 16);
    cr_expect_geq(solo_wait_s(&solo), 8);
    solo_run(&solo, POWERS(1, 2), 0, 4);
    cr_expect_eq(solo_view(&solo).scan_interval_s, 1);
}

Test(allocator_events, a_reload_applies_a_shorter_interval_at_once)
{
    struct allocator_config config = default_rule(POLICY_ARGMIN);
    config.scan_interval_s = 86400;
    struct solo solo;
    solo_start(&solo, config, 2, 1, 1);
    allocator_on_band(solo.allocator, 0, true, 0);
    solo.config = default_rule(POLICY_ARGMIN);
    allocator_on_reconfigured(solo.allocator, 0);
    cr_expect_leq(solo_wait_s(&solo), 1);
    /* The margin of a young cluster takes three scans to fall below 3 dB, and one more scan confirms the move. */
    cr_expect_eq(solo_scans_to_move(&solo, POWERS(2, 1), 0, 9), 4);
}

static double any_reading_mw(struct rng *rng)
{
    const double odd_mw[] = {NAN, 0, INFINITY, 1e-300, 1e300, 1};
    return rng_below(rng, 20) == 0 ? odd_mw[rng_below(rng, 6)] : from_db(3 * rng_normal(rng));
}

static void scan_anything(struct solo *solo, struct rng *rng, unsigned seed)
{
    double power_mw[BANDS_MAX];
    for (uint8_t band = 0; band < solo->band_count; band++)
        power_mw[band] = any_reading_mw(rng);
    const struct allocator_view view = solo_view(solo);
    const uint8_t target = solo_scan(solo, power_mw).band;
    if (target == NO_BAND)
        return;
    REQUIRE(target < solo->band_count && target != view.band, "seed %u", seed);
    REQUIRE(solo->config.good_enough == 0 || view.band == NO_BAND, "seed %u", seed);
    REQUIRE(power_mw[target] > 0 && isfinite(power_mw[target]), "seed %u", seed);
    REQUIRE(target == solo_view(solo).favoured, "seed %u", seed);
    if (rng_below(rng, 3) > 0)
        allocator_on_band(solo->allocator, target, true, solo->now_s);
}

Test(allocator_events, no_order_of_events_stops_the_scans_or_picks_an_unmeasured_band)
{
    for (unsigned seed = 0; seed < 200; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        struct solo solo;
        solo_start(&solo, default_rule(seed % 2), seed % 50 == 0 ? BANDS_MAX : 2 + seed % 5, seed % 3 ? 0 : NO_BAND,
                   seed);
        for (int step = 0; step < 500; step++) {
            const uint32_t event = rng_below(&rng, 100);
            if (event == 0) {
                allocator_init(solo.memory, &solo.config, solo.band_count, seed, solo_view(&solo).band, true,
                               solo.now_s);
            } else if (event == 1) {
                solo.config.good_enough = rng_below(&rng, 4) == 0 ? INFINITY : 0;
            } else if (event == 2) {
                allocator_on_band(solo.allocator, rng_below(&rng, 2) ? 1 : NO_BAND, false, solo.now_s);
            } else if (event == 3) {
                solo.config.policy = rng_below(&rng, 2);
                solo.config.calm = rng_below(&rng, 4) > 0;
                solo.config.exact = rng_below(&rng, 2);
                allocator_on_reconfigured(solo.allocator, solo.now_s);
            } else if (event < 8) {
                allocator_on_failed_scan(solo.allocator, event % 2, solo.now_s);
            } else {
                scan_anything(&solo, &rng, seed);
            }
            REQUIRE(solo_wait_s(&solo) >= 0 && solo_wait_s(&solo) <= 24, "seed %u, step %d", seed, step);
            REQUIRE(isfinite(solo_view(&solo).noise_db) && solo_view(&solo).evidence <= 1, "seed %u, step %d", seed,
                    step);
        }
    }
}

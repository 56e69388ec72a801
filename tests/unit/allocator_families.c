/* A real radio's readings: families of noise that must move nobody, jammers that must, and readings that mislead. */
#include "tests/unit/allocator_readings.h"
#include "tests/unit/allocator_support.h"

TestSuite(allocator_families, .timeout = 120);

Test(allocator_families, bands_that_are_alike_cause_at_most_a_quarter_of_a_move)
{
    for (const struct family *family = families; family < families + FAMILY_COUNT; family++) {
        unsigned total = 0;
        const unsigned seeds = 90;
        for (unsigned seed = 0; seed < seeds; seed++) {
            const unsigned moves = family_moves(family, seed % 9 == 0 ? 16 : seed % 2 ? 2 : 4, seed);
            REQUIRE(moves <= 3, "%s, seed %u: %u moves", family->name, seed, moves);
            total += moves;
        }
        cr_expect_leq(total, seeds / 4, "%s, seeds 0 to %u: %u moves", family->name, seeds - 1, total);
    }
}

/* Under more noise, a reading of the other band is now and then as loud as the jammer. */
Test(allocator_families, a_jammer_of_8_db_is_left_within_five_scans_also_just_after_a_burst)
{
    for (const struct family *family = families; family < families + FAMILY_COUNT; family++) {
        if (family->noise_db > 1 || family->burst_chance > 0 || family->gap_chance > 0 || family->rise_db > 0)
            continue;
        for (unsigned seed = 0; seed < 180; seed++) {
            const unsigned scans = family_scans_to_leave(family, 2 + seed / 4 % 3, seed, seed % 5 ? 8 : 30, seed >= 40);
            REQUIRE(scans <= 5, "%s, seed %u: %u scans", family->name, seed, scans);
        }
    }
}

Test(allocator_families, among_heavy_noise_and_bursts_it_nearly_always_is)
{
    for (const struct family *family = families; family < families + FAMILY_COUNT; family++) {
        unsigned late = 0;
        for (unsigned seed = 0; seed < 100 && family->rise_db == 0; seed++)
            late += family_scans_to_leave(family, 4, seed, 8, seed >= 50) > 5;
        cr_expect_leq(late, 5, "%s, seeds 0 to 99: %u late", family->name, late);
    }
}

Test(allocator_families, a_jammer_is_left_within_five_scans_soon_after_all_bands_fell)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 2, 0, seed);
        solo_run(&solo, POWERS(100, 120), 0.5, 100);
        solo_run(&solo, POWERS(1, 1.2), 0.5, 3 + seed % 20);
        REQUIRE(solo_scans_to_move(&solo, POWERS(from_db(8), 1.2), 0.5, 99) <= 5, "seed %u", seed);
    }
}

Test(allocator_families, so_is_a_strong_one_that_was_there_at_the_start)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 4, 0, seed);
        REQUIRE(solo_scans_to_move(&solo, POWERS(100, 1, 1, 2), 2, 99) <= 5, "seed %u", seed);
    }
}

Test(allocator_families, an_exact_radio_too_leaves_a_jammer_just_after_a_burst)
{
    for (uint8_t burst = 0; burst < 2; burst++) {
        struct solo solo;
        solo_start(&solo, default_rule(POLICY_ARGMIN), 2, 0, 1);
        solo_run(&solo, POWERS(1, 1), 0, 100);
        solo_run(&solo, burst ? POWERS(1, 1e4) : POWERS(1e4, 1), 0, 1);
        solo_run(&solo, POWERS(1, 1), 0, 3);
        cr_expect_leq(solo_scans_to_move(&solo, POWERS(from_db(8), 1), 0, 99), 5);
    }
}

Test(allocator_families, a_rise_of_all_bands_moves_nobody)
{
    for (unsigned seed = 0; seed < 200; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 4, 0, seed);
        solo_run(&solo, POWERS(1, 1.2, 1.2, 1.3), 0.5, 100);
        const double rise = from_db(5 + seed % 40);
        REQUIRE(solo_run(&solo, POWERS(rise, 1.2 * rise, 1.2 * rise, 1.3 * rise), 0.5, 100) == 0, "seed %u", seed);
    }
}

Test(allocator_families, a_blip_in_readings_that_repeat_moves_nobody)
{
    for (unsigned quiet_scans = 0; quiet_scans < 100; quiet_scans++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 2, 0, 1);
        solo_run(&solo, POWERS(from_db(-90), from_db(-90)), 0, quiet_scans);
        const unsigned moves = solo_run(&solo, POWERS(from_db(-88), from_db(-90)), 0, 4);
        REQUIRE(moves + solo_run(&solo, POWERS(from_db(-90), from_db(-90)), 0, 99) == 0, "after %u", quiet_scans);
    }
}

Test(allocator_families, a_gain_within_the_slack_is_never_taken)
{
    struct solo solo;
    solo_start(&solo, noisy_rule(), 2, 0, 1);
    cr_expect_eq(solo_run(&solo, POWERS(from_db(0.09), 1), 0, 2000), 0);
    cr_expect(solo_view(&solo).settled);
}

/* Band 1 was the quietest other band, and turned loud together with the own one, perhaps while unmeasured. */
Test(allocator_families, a_stale_mean_never_leads_to_a_louder_band)
{
    for (unsigned gap_scans = 0; gap_scans < 30; gap_scans++) {
        for (int third = 0; third < 2; third++) {
            struct solo solo;
            solo_start(&solo, noisy_rule(), 3, 0, 1);
            allocator_hold_until(solo.allocator, INFINITY);
            solo_run(&solo, POWERS(1, 1.1, 8), 0, 100);
            solo_run(&solo, POWERS(20, NAN, third ? 8 : NAN), 0, gap_scans);
            allocator_hold_until(solo.allocator, 0);
            REQUIRE(solo_run(&solo, POWERS(20, 25, third ? 8 : NAN), 0, 100) == (unsigned)third, "gap %u", gap_scans);
            REQUIRE(solo_view(&solo).band == 2 * third, "gap %u", gap_scans);
        }
    }
}

Test(allocator_families, a_jammer_that_left_during_a_hold_causes_no_move)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 2, 0, seed);
        allocator_hold_until(solo.allocator, INFINITY);
        solo_run(&solo, POWERS(1, 4), 1, seed % 2 ? 50 : 0);
        solo_run(&solo, POWERS(1000, 4), 1, 1 + seed);
        solo_run(&solo, POWERS(1, 4), 1, 2);
        allocator_hold_until(solo.allocator, 0);
        REQUIRE(solo_run(&solo, POWERS(1, 4), 1, 200) == 0, "seed %u", seed);
    }
}

/* Band 1 has the lowest mean and a full account when the hold ends, but has turned the loudest. */
Test(allocator_families, a_due_move_avoids_a_band_that_the_last_scans_read_as_louder)
{
    struct solo solo;
    solo_start(&solo, noisy_rule(), 3, 0, 1);
    allocator_hold_until(solo.allocator, INFINITY);
    solo_run(&solo, POWERS(2, 1, 1.7), 0, 100);
    solo_run(&solo, POWERS(2, 2.2, 1.7), 0, 3);
    allocator_hold_until(solo.allocator, 0);
    cr_expect_leq(solo_scans_to_move(&solo, POWERS(2, 2.2, 1.7), 0, 9), 2);
    cr_expect_eq(solo_view(&solo).band, 2);
}

Test(allocator_families, the_favoured_band_is_the_one_that_it_goes_to)
{
    unsigned moves = 0;
    for (unsigned seed = 0; seed < 200; seed++) {
        struct solo solo;
        solo_start(&solo, seed % 2 ? noisy_rule() : default_rule(POLICY_ARGMIN), 5, 0, seed);
        solo_run(&solo, POWERS(1, 2, 2, 3, 4), 0, 40);
        const double *const cost = POWERS(9, 2, 2, 1.9 + seed % 3, 1.5 + seed % 5);
        for (int scan = 0; scan < 20 && solo_view(&solo).band == 0; scan++) {
            const struct allocator_view before = solo_view(&solo);
            REQUIRE((before.favoured == NO_BAND) == (before.evidence == 0), "seed %u", seed);
            if (!solo_step(&solo, cost, 0))
                continue;
            REQUIRE(solo_view(&solo).band == before.favoured, "seed %u", seed);
            moves++;
        }
    }
    cr_expect_eq(moves, 200);
}

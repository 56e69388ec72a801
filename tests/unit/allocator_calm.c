/* Calm: noise, being pushed about, passing disturbances and slower scans. */
#include "tests/unit/allocator_support.h"

TestSuite(allocator_calm, .timeout = 120);

Test(allocator_calm, the_noise_estimate_follows_the_fading)
{
    const double fadings_db[] = {0.1, 0.5, 2};
    for (int i = 0; i < 3; i++) {
        double sum_db = 0;
        for (uint64_t seed = 0; seed < 20; seed++) {
            struct solo solo;
            solo_start(&solo, noisy_rule(), 4, 0, seed);
            solo_run(&solo, POWERS(1, 2, 3, 9), fadings_db[i], 200);
            sum_db += solo_view(&solo).noise_db;
            solo_run(&solo, POWERS(1, 2, 3, 9), 0, 200);
            cr_expect_lt(solo_view(&solo).noise_db, fadings_db[i] / 10, "seed %u", (unsigned)seed);
        }
        cr_expect_float_eq(sum_db / 20 / fadings_db[i], 1, 0.15, "%g dB", fadings_db[i]);
    }
}

Test(allocator_calm, equal_bands_under_fading_cause_no_flapping)
{
    /* In the second case a steady carrier swamps the total, so that only each band's own readings show the noise. */
    const double carriers_mw[] = {2, 1000};
    for (int i = 0; i < 2; i++) {
        unsigned late_moves = 0;
        for (uint64_t seed = 0; seed < 20; seed++) {
            struct solo solo;
            solo_start(&solo, noisy_rule(), 3, 0, seed);
            for (int scan = 0; scan < 1200; scan++) {
                const double power_mw[] = {from_db(2 * rng_normal(&solo.fading)), from_db(2 * rng_normal(&solo.fading)),
                                           carriers_mw[i]};
                late_moves += solo_step(&solo, power_mw, 0) && scan >= 200;
            }
        }
        cr_expect_lt(late_moves, 10, "%u moves beside %g mW", late_moves, carriers_mw[i]);
    }
}

Test(allocator_calm, a_gain_smaller_than_the_noise_is_found_and_so_is_a_slow_change)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 2, 0, seed);
        solo_run(&solo, POWERS(from_db(1.5), 1), 2, 400);
        cr_expect(solo_view(&solo).band == 1 && solo_view(&solo).settled, "seed %u", seed);
        cr_expect_leq(solo_scans_to_move(&solo, POWERS(from_db(1.5), from_db(4)), 2, 200), 200, "seed %u", seed);
    }
}

/* Not three: a move takes three scans to fall due, so that two bursts cause none, and one more to be confirmed. Under
 * noise it may take the four scans that tell a jammer from a run of bursts. */
Test(allocator_calm, a_strong_interferer_is_left_within_five_scans)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        const double fading_db = seed % 2 ? 2 : 0;
        struct solo solo;
        solo_start(&solo, seed % 2 ? noisy_rule() : default_rule(POLICY_ARGMIN), 4, 0, seed);
        solo_run(&solo, POWERS(1, 2, 2, 3), fading_db, 300);
        cr_assert_eq(solo_view(&solo).band, 0, "seed %u", seed);
        cr_expect_leq(solo_scans_to_move(&solo, POWERS(100, 2, 2, 3), fading_db, 9), 5, "seed %u", seed);
    }
}

Test(allocator_calm, one_stray_reading_moves_nobody)
{
    for (unsigned seed = 0; seed < 50; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 2, 0, seed);
        solo_run(&solo, POWERS(1, 2), 1, 200);
        cr_expect_not(solo_step(&solo, POWERS(1, 1e-6), 1), "seed %u", seed);
        cr_expect_eq(solo_run(&solo, POWERS(1, 2), 1, 50), 0, "seed %u", seed);
    }
}

Test(allocator_calm, a_restart_under_fading_seldom_moves)
{
    unsigned moves = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 4, 0, seed);
        allocator_init(solo.memory, &solo.config, 4, seed, 0, true, 0);
        moves += solo_run(&solo, POWERS(1, 1.2, 1.3, 1.5), 2, 50);
    }
    cr_expect_lt(moves, 10, "%u moves in 200 restarts", moves);
}

/* Each cluster hears only the one before it, so with two bands one of the three is always unhappy. */
static struct crowd *one_way_ring(bool calm)
{
    struct crowd *const crowd = crowd_create(default_rule(POLICY_ARGMIN), 3, 2, 1);
    crowd->config.calm = calm;
    for (unsigned i = 0; i < 3; i++)
        crowd->gain[i][(i + 1) % 3] = 1;
    crowd_start_all(crowd);
    return crowd;
}

Test(allocator_calm, a_cycle_backs_off_exponentially_and_says_so)
{
    struct crowd *crowd = one_way_ring(false);
    cr_expect_gt(crowd_run(crowd, 1000), 1000);
    crowd_destroy(crowd);

    crowd = one_way_ring(true);
    cr_expect_lt(crowd_run(crowd, 1000), 50);
    cr_expect_lt(crowd_run(crowd, 9000), 20);
    bool said = false;
    for (unsigned i = 0; i < 3; i++) {
        const struct allocator_view view = allocator_view(crowd->allocators[i]);
        cr_expect_geq(view.patience_scans, 512);
        said |= view.reason == REASON_BACKING_OFF;
    }
    cr_expect(said);
    crowd_destroy(crowd);
}

static void push_about(struct solo *solo, int pushes)
{
    solo_start(solo, default_rule(POLICY_ARGMIN), 2, 0, 1);
    for (int push = 0; push < pushes; push++)
        solo_scans_to_move(solo, push % 2 ? POWERS(1, 1.5) : POWERS(1.5, 1), 0, 1000);
}

Test(allocator_calm, pushes_are_forgiven_after_a_long_quiet)
{
    struct solo solo;
    push_about(&solo, 5);
    cr_expect_eq(solo_view(&solo).patience_scans, 0);
    push_about(&solo, 10);
    solo_run(&solo, POWERS(1, 1.5), 0, 100);
    cr_expect_eq(solo_view(&solo).patience_scans, 32);
    solo_run(&solo, POWERS(1, 1.5), 0, 500);
    cr_expect_eq(solo_view(&solo).patience_scans, 0);
}

Test(allocator_calm, a_cluster_that_backs_off_still_flees_new_trouble)
{
    struct solo solo;
    push_about(&solo, 12);
    /* As fast as any cluster leaves a jammer, where damping alone would wait 128 scans. */
    cr_expect_leq(solo_scans_to_move(&solo, POWERS(10, 1), 0, 1000), 5);
}

/* A floor near -98 dBm, and bursts of up to 60 dB whose chance and shape depend on the kind. */
static double bursty_mw(struct rng *rng, int kind)
{
    const double chances[] = {0.3, 0.05, 0.5, 0.15};
    const double heights_db[] = {60 * rng_uniform(rng), 30 + 30 * rng_uniform(rng), fmin(9 * rng_exponential(rng), 60),
                                 rng_below(rng, 4) ? 15 : 58};
    return from_db(-98 + rng_normal(rng) + (rng_uniform(rng) < chances[kind] ? heights_db[kind] : 0));
}

/* In whole dBm, as radios report them. */
static void read_bursts(struct solo *solo, int kind, int samples, bool peaks, double *power_mw)
{
    for (uint8_t band = 0; band < solo->band_count; band++) {
        double sum_mw = 0, peak_mw = 0;
        for (int sample = 0; sample < samples; sample++) {
            const double sample_mw = bursty_mw(&solo->fading, kind);
            sum_mw += sample_mw;
            peak_mw = fmax(peak_mw, sample_mw);
        }
        power_mw[band] = from_db(round(to_db(peaks ? peak_mw : sum_mw / samples)));
    }
}

Test(allocator_calm, bands_that_burst_alike_cause_at_most_two_moves)
{
    const int samples[] = {1, 8, 40};
    for (int variant = 0; variant < 24; variant++) {
        const bool peaks = variant % 2;
        unsigned total = 0;
        for (unsigned seed = 0; seed < 6; seed++) {
            struct solo solo;
            solo_start(&solo, noisy_rule(), peaks ? 16 : 4, 0, 100 * variant + seed);
            unsigned moves = 0;
            for (int scan = 0; scan < 600; scan++) {
                double power_mw[16];
                read_bursts(&solo, variant / 2 % 4, samples[variant / 8], peaks, power_mw);
                moves += solo_step(&solo, power_mw, 0);
            }
            cr_expect_leq(moves, 2, "%u moves in variant %d, seed %u", moves, variant, seed);
            total += moves;
        }
        cr_expect_leq(total, 6, "%u moves in variant %d", total, variant);
    }
}

Test(allocator_calm, a_jammer_among_bursts_is_left_within_five_scans)
{
    for (unsigned seed = 0; seed < 80; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), 4, 0, seed);
        double power_mw[4];
        for (int scan = 0; scan < 300; scan++) {
            read_bursts(&solo, (int)seed % 4, 8, false, power_mw);
            solo_step(&solo, power_mw, 0);
        }
        unsigned scans = 0;
        do {
            read_bursts(&solo, (int)seed % 4, 8, false, power_mw);
            power_mw[solo_view(&solo).band] += from_db(-30);
        } while (++scans < 99 && !solo_step(&solo, power_mw, 0));
        cr_expect_leq(scans, 5, "%u scans, seed %u", scans, seed);
    }
}

Test(allocator_calm, a_quiet_band_with_bursts_is_left_once_for_a_steady_one)
{
    for (unsigned seed = 0; seed < 300; seed++) {
        struct solo solo;
        solo_start(&solo, noisy_rule(), seed % 3 ? 2 : 4, 0, seed);
        unsigned moves = 0;
        for (int scan = 0; scan < 600; scan++) {
            const double own_dbm = rng_uniform(&solo.fading) < 0.15 ? -55 : -93;
            moves += solo_step(&solo, POWERS(from_db(own_dbm), from_db(-84), from_db(-60), from_db(-60)), seed % 2);
        }
        cr_expect(moves == 1 && solo_view(&solo).band == 1, "%u moves, seed %u", moves, seed);
    }
}

Test(allocator_calm, evidence_grows_with_each_scan_and_names_its_band)
{
    struct solo solo;
    solo_start(&solo, noisy_rule(), 3, 0, 1);
    solo_run(&solo, POWERS(1, 8, 1.1), 0.1, 100);
    cr_expect(solo_view(&solo).evidence == 0 && solo_view(&solo).favoured == NO_BAND);
    cr_expect_float_eq(allocator_estimate(solo.allocator, 2), 1.1, 0.02);
    for (int scan = 0; scan < 3; scan++) {
        const double before = solo_view(&solo).evidence;
        solo_step(&solo, POWERS(1000, 8, 1.1), 0.1);
        cr_expect(solo_view(&solo).evidence > before && (solo_view(&solo).evidence == 1) == (scan == 2));
        cr_expect_eq(solo_view(&solo).favoured, 2);
    }
}

Test(allocator_calm, scans_slow_down_while_nothing_happens_and_speed_up_on_a_change)
{
    const double bounds_s[] = {0, 1, 2.5, 1000}, slowest_s[] = {4, 1, 2.5, 1000};
    for (int i = 0; i < 4; i++) {
        struct allocator_config config = default_rule(POLICY_ARGMIN);
        config.max_scan_interval_s = bounds_s[i];
        struct solo solo;
        solo_start(&solo, config, 3, 0, 1);
        solo_run(&solo, POWERS(1, 2, 3), 0, 30);
        cr_expect_eq(solo_view(&solo).scan_interval_s, 1);
        solo_run(&solo, POWERS(1, 2, 3), 0, 300);
        cr_expect_eq(solo_view(&solo).scan_interval_s, slowest_s[i]);
        cr_expect_geq(solo_wait_s(&solo), slowest_s[i] / 2);
        solo_scan(&solo, POWERS(1, 2, 3.01));
        cr_expect_leq(solo_wait_s(&solo), 1.5);
    }
}

Test(allocator_calm, noise_alone_does_not_speed_the_scans_up)
{
    struct solo solo;
    solo_start(&solo, noisy_rule(), 3, 0, 1);
    solo_run(&solo, POWERS(1, 2, 3), 2, 3000);
    cr_expect_gt(solo.now_s / 3000, 3);
}

Test(allocator_calm, scans_that_miss_an_emitter_still_lead_to_a_true_local_minimum)
{
    for (unsigned seed = 0; seed < 50; seed++) {
        struct crowd *const crowd = crowd_create(default_rule(POLICY_ARGMIN), 25, 4, seed);
        crowd_lay_out(crowd, 5);
        crowd->miss_chance = 0.005;
        crowd_start_all(crowd);
        while (!crowd_settled(crowd) && crowd->now_s < 100)
            crowd_step(crowd);
        cr_expect(crowd_settled(crowd) && crowd_in_local_minimum(crowd), "seed %u, %g s", seed, crowd->now_s);
        crowd_destroy(crowd);
    }
}

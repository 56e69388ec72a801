/* What the Wi-Fi radio makes of neighbours, their loads and the survey's busy time. */
#include <criterion/criterion.h>
#include <string.h>

#include "common/units.h"
#include "tests/unit/wifi_bench.h"

TestSuite(wifi_airtime, .timeout = 30);

static const struct airtime *scanned(struct bench *bench)
{
    if (!bench->radio)
        bench_start(bench);
    cr_assert(bench_scan(bench) == SCAN_VALID && bench->scan.unit == COST_AIRTIME);
    return bench->scan.airtime;
}

static struct bench *with_busy_ms(double on_1, double on_6, double on_11)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_survey(bench, 1, -92, 100, on_1);
    bench_add_survey(bench, 6, -92, 100, on_6);
    bench_add_survey(bench, 11, -92, 100, on_11);
    return bench;
}

Test(wifi_airtime, three_faint_neighbours_cost_more_than_a_loud_one)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 1, 20, -40);
    for (int i = 0; i < 3; i++)
        bench_add_network(bench, 6, 20, -70);
    bench_add_network(bench, 11, 20, -95);
    const struct airtime *const on = scanned(bench);
    cr_expect(on[1].neighbours == 1 && on[6].neighbours == 3 && on[11].neighbours == 0 && isnan(on[1].busy));
    cr_expect_float_eq(on[1].share, 0.5, 0.01);
    cr_expect_float_eq(on[6].share, 0.25, 0.01);
    cr_expect_float_eq(on[11].share, 1, 0.01);
    cr_expect_gt(bench_dbm(bench, 1), bench_dbm(bench, 6));
    bench_destroy(bench);
}

Test(wifi_airtime, the_count_outweighs_power_on_quiet_channels_too)
{
    for (int busy_ms = 0; busy_ms <= 100; busy_ms += 10) {
        struct bench *const bench = with_busy_ms(busy_ms, busy_ms, busy_ms);
        bench_add_network(bench, 1, 20, -30);
        for (int i = 0; i < 3; i++)
            bench_add_network(bench, 6, 20, -50);
        const struct airtime *const on = scanned(bench);
        cr_expect_gt(on[6].cost, 1.1 * on[1].cost, "%d %% busy", busy_ms);
        bench_destroy(bench);
    }
}

Test(wifi_airtime, power_breaks_a_tie_and_overlap_counts)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 3, 20, -50);
    bench_add_network(bench, 11, 20, -35);
    const struct airtime *const on = scanned(bench);
    cr_expect(on[1].neighbours == 1 && on[6].neighbours == 1 && on[11].neighbours == 1);
    cr_expect(on[6].cost < on[1].cost && on[1].cost < on[11].cost && on[11].cost < 1.06 * on[6].cost);
    bench_destroy(bench);
}

Test(wifi_airtime, the_power_cost_is_still_there)
{
    struct bench *const bench = running(BENCH("wifi.cost=power", NULL), 1, "");
    cr_expect(bench_scan(bench) == SCAN_VALID && bench->scan.unit == COST_POWER);
    bench_destroy(bench);
}

Test(wifi_airtime, a_busy_channel_without_beacons_loses_at_home_and_away)
{
    struct bench *const bench = with_busy_ms(98, 8, 98);
    const struct airtime *const on = scanned(bench);
    cr_expect_float_eq(on[1].busy, 0.98, 1e-9);
    cr_expect(on[1].cost > 1.8 * on[6].cost && on[1].cost == on[11].cost);
    bench_destroy(bench);
}

Test(wifi_airtime, loud_noise_loses_though_it_takes_no_time)
{
    struct bench *const bench = with_busy_ms(5, 5, 5);
    bench->kernel.survey[1].noise_dbm = -60;
    const struct airtime *const on = scanned(bench);
    cr_expect_gt(on[6].cost, 3 * on[11].cost);
    bench_destroy(bench);
}

Test(wifi_airtime, only_the_visit_counts_of_counters_that_run_on)
{
    struct bench *const bench = with_busy_ms(0, 0, 0);
    for (int i = 0; i < 3; i++) {
        bench->kernel.survey[i] = (struct survey){bench->kernel.survey[i].channel, -92, 900000, 800000, 1000};
        bench->kernel.growth[i] = (struct survey){.active_ms = 100, .busy_ms = 10 + 20 * i};
    }
    const struct airtime *const on = scanned(bench);
    cr_expect(fabs(on[1].busy - 0.1) < 1e-9 && fabs(on[6].busy - 0.3) < 1e-9 && fabs(on[11].busy - 0.5) < 1e-9);
    bench_destroy(bench);
}

Test(wifi_airtime, our_own_traffic_does_not_make_home_look_busy)
{
    /* Beside a saturated neighbour we take as much time as it does; another like it has channel 6 to itself. */
    struct bench *const bench = with_busy_ms(90, 100.0 * 45 / 55, 0);
    bench->kernel.survey[0].own_ms = 45;
    bench->kernel.bytes_per_read = 1000000;
    bench_add_network(bench, 1, 20, -60)->load = 0.9;
    bench_add_network(bench, 6, 20, -60)->load = 45.0 / 55;
    const struct airtime *on = scanned(bench);
    cr_expect_float_eq(on[1].cost, on[6].cost, 1e-9);

    /* A neighbour with little to send would not send more in our absence. */
    bench->kernel.survey[0].own_ms = 85;
    cr_expect_float_eq(scanned(bench)[1].busy, 0.05, 0.005);

    /* A driver that does not time it leaves home unknown, which is no reason to go. */
    bench->kernel.survey[0].own_ms = NAN;
    bench->kernel.survey[2].busy_ms = 20;
    on = scanned(bench);
    cr_expect_float_eq(on[1].busy, 0.2, 1e-9);
    bench_destroy(bench);
}

Test(wifi_airtime, a_missing_or_absurd_counter_never_makes_a_channel_free)
{
    const struct survey faults[] = {{6, -92, NAN, NAN, NAN}, {6, -92, 0, 0, 0},       {6, -92, 100, NAN, NAN},
                                    {6, -92, 100, 4000, 0},  {6, -92, 54995, 100, 0}, {6, -92, 2, 0, 0}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        struct bench *const bench = with_busy_ms(40, 0, 70);
        bench->kernel.survey[1] = faults[i];
        cr_expect_float_eq(scanned(bench)[6].busy, 0.7, 1e-9, "case %zu", i);
        bench_destroy(bench);
    }
}

Test(wifi_airtime, idle_neighbours_count_for_less_but_a_forged_load_frees_nothing)
{
    struct bench *bench = BENCH(NULL);
    bench_add_network(bench, 6, 20, -60)->load = 0;
    bench_add_network(bench, 11, 20, -60)->load = 1;
    const struct airtime *on = scanned(bench);
    cr_expect(1.2 * on[1].cost < on[6].cost && 1.2 * on[6].cost < on[11].cost);
    bench_destroy(bench);

    bench = with_busy_ms(0, 95, 95);
    bench_add_network(bench, 6, 20, -60)->load = 0;
    on = scanned(bench);
    cr_expect_geq(on[6].cost, on[11].cost);
    bench_destroy(bench);
}

Test(wifi_airtime, two_bystanders_of_a_half_full_channel_cost_less_than_one_who_fills_it)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 6, 20, -60)->load = 0.5;
    bench_add_network(bench, 6, 20, -70)->load = 0.5;
    bench_add_network(bench, 11, 20, -60)->load = 1;
    const struct airtime *const on = scanned(bench);
    cr_expect(on[6].neighbours == 2 && on[6].cost < on[11].cost);
    cr_expect_float_eq(on[6].share, 0.58, 0.005);
    bench_destroy(bench);
}

Test(wifi_airtime, an_empty_guest_network_does_not_hide_a_busy_main_one)
{
    struct bench *const bench = BENCH(NULL);
    struct network *const guest = bench_add_network(bench, 6, 20, -60), *const busy =
                                                                            bench_add_network(bench, 6, 20, -61);
    memcpy(busy->address, guest->address, ADDRESS_BYTES);
    busy->address[ADDRESS_BYTES - 1]++;
    guest->load = 0;
    busy->load = 1;
    cr_expect_float_eq(scanned(bench)[6].share, 0.5, 0.01);
    bench_destroy(bench);
}

static struct airtime beside(uint8_t our_primary, int our_width_mhz, uint8_t their_primary, double signal_dbm)
{
    struct span ours, theirs;
    cr_assert(span_at(5, our_primary, our_width_mhz, 0, &ours) && span_at(5, their_primary, 80, 0, &theirs));
    struct contention contention = {.busy = 1};
    airtime_add(&contention, from_db(signal_dbm) * span_overlap(&theirs, &ours), 1, airtime_unmatched(&ours, &theirs));
    return airtime_total(&contention, from_db(-95));
}

Test(wifi_airtime, a_wide_channel_prefers_its_neighbours_primary)
{
    for (int width_mhz = 40; width_mhz <= 80; width_mhz *= 2) {
        const struct airtime matched = beside(153, width_mhz, 153, -50), other = beside(149, width_mhz, 153, -50);
        cr_expect_gt(other.cost, 1.4 * matched.cost);
        cr_expect(other.share == matched.share && other.unmatched == 1 && matched.unmatched == 0);
    }
    cr_expect_eq(beside(149, 20, 153, -50).cost, beside(153, 20, 153, -50).cost);
    cr_expect_float_eq(beside(149, 80, 153, -80).cost, beside(153, 80, 153, -80).cost, 1e-3);
    cr_expect_eq(beside(36, 80, 153, -50).unmatched, 0);
}

Test(wifi_airtime, matching_can_be_turned_off)
{
    for (int matches = 0; matches <= 1; matches++) {
        struct bench *const bench = BENCH(matches ? NULL : "wifi.match_primary=no", NULL);
        bench_add_network(bench, 153, 80, -50);
        cr_assert_eq(bench_scan(running(bench, 157, VHT(1, 1))), SCAN_VALID);
        const struct airtime *const airtime = bench->scan.airtime;
        cr_expect_eq(airtime[157].unmatched, matches);
        cr_expect(matches ? airtime[157].cost > airtime[153].cost : airtime[157].cost == airtime[153].cost);
        bench_destroy(bench);
    }
}

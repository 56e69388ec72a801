#include <criterion/criterion.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

#include "common/clock.h"
#include "common/units.h"
#include "tests/unit/wifi_bench.h"

TestSuite(wifi_scan, .timeout = 30);

#define FLOOR_DBM (-95)

static void reads(const struct bench *bench, uint8_t band, double dbm)
{
    cr_assert_float_eq(bench_dbm(bench, band), dbm, 0.01, "channel %u reads %.2f dBm instead of %.2f", band,
                       bench_dbm(bench, band), dbm);
}

static struct bench *scanned(struct bench *bench)
{
    bench_start(bench);
    cr_assert_eq(bench_scan(bench), SCAN_VALID);
    return bench;
}

/* A quirk of the survey may show again and again, and is never worth a line. */
static void stays_silent(struct bench *bench)
{
    for (int i = 0; i < 5; i++)
        cr_assert_eq(bench_scan(bench), SCAN_VALID);
    cr_assert_eq(bench_log_lines(bench), 0);
    bench_destroy(bench);
}

Test(wifi_scan, visits_home_alone_and_then_a_few_channels_at_a_time)
{
    struct bench *const bench = scanned(BENCH("wifi.channels_per_scan=3", NULL));
    cr_assert_str_eq(bench->kernel.batches, "1;2 3 4;5 7 8;9 10 12;13 6 11;");
    bench_destroy(bench);
}

Test(wifi_scan, visits_only_channels_that_can_reach_a_candidate)
{
    struct bench *const bench = BENCH("cluster.bands=36, 44", "wifi.channels_per_scan=4", NULL);
    bench_tune(bench, 36);
    cr_assert_str_eq(scanned(bench)->kernel.batches, "36;40 48 52 56;60 64 44;");
    bench_destroy(bench);
}

Test(wifi_scan, sums_neighbours_by_overlap)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 1, 20, -50);
    bench_add_network(bench, 1, 20, -50);
    bench_add_network(bench, 8, 20, -60);
    scanned(bench);
    reads(bench, 1, -50 + to_db(2));
    reads(bench, 6, -60 + to_db(0.5));
    reads(bench, 11, -60 + to_db(0.25));
    cr_assert_eq(bench->radio->heard, 3);
    bench_destroy(bench);
}

Test(wifi_scan, a_wide_neighbour_counts_far_from_its_beacon)
{
    struct bench *const bench = BENCH(NULL);
    bench_tune(bench, 36);
    bench_add_network(bench, 60, 160, -50);
    scanned(bench);
    reads(bench, 36, -50 + to_db(1 / 8.0));
    reads(bench, 149, FLOOR_DBM);
    bench_destroy(bench);
}

Test(wifi_scan, a_wide_access_point_hears_all_of_its_width)
{
    struct bench *const bench = BENCH(NULL);
    bench_tune(bench, 36);
    strcpy(bench->hostapd.mode, "secondary_channel=1\nvht_oper_chwidth=1\n");
    bench_add_network(bench, 48, 20, -50);
    scanned(bench);
    reads(bench, 36, -50);
    reads(bench, 149, FLOOR_DBM + to_db(4));
    bench_destroy(bench);
}

Test(wifi_scan, leaves_out_our_own_and_stale_networks)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 1, 20, -20)->address[4] = 0;
    bench_add_network(bench, 6, 20, -20)->age_s = 29;
    scanned(bench);
    reads(bench, 1, FLOOR_DBM);
    reads(bench, 6, FLOOR_DBM);
    cr_assert_eq(bench->radio->heard, 0);
    bench_destroy(bench);
}

Test(wifi_scan, counts_a_radio_with_several_networks_once)
{
    struct bench *const bench = BENCH(NULL);
    const uint8_t addresses[][ADDRESS_BYTES] = {
        {0x24, 1, 2, 3, 4, 0x1f}, {0x24, 1, 2, 3, 4, 0x20}, {0x26, 1, 2, 3, 4, 0x1f}};
    for (int i = 0; i < 3; i++)
        memcpy(bench_add_network(bench, 6, 20, -52 + i)->address, addresses[i], ADDRESS_BYTES);
    reads(scanned(bench), 6, -50);
    cr_assert_eq(bench->radio->heard, 1);

    /* Two units from one box have like addresses, but stand apart. */
    bench->kernel.networks[0].signal_dbm = -60;
    bench_scan(bench);
    reads(bench, 6, -50 + to_db(1.1));
    bench_destroy(bench);
}

Test(wifi_scan, a_neighbour_that_moves_counts_on_its_new_channel_only)
{
    struct bench *const bench = BENCH(NULL);
    struct network *const network = bench_add_network(bench, 6, 20, -50);
    scanned(bench);
    span_at(2, 11, 20, 0, &network->span);
    bench_scan(bench);
    reads(bench, 6, FLOOR_DBM);
    reads(bench, 11, -50);
    bench_destroy(bench);
}

Test(wifi_scan, a_neighbour_outlasts_one_missed_beacon_but_not_two)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 6, 20, -50);
    scanned(bench)->kernel.network_count = 0;
    clock_sleep(0.05);
    bench_scan(bench);
    reads(bench, 6, -50);
    bench_scan(bench);
    reads(bench, 6, FLOOR_DBM);
    bench_destroy(bench);
}

Test(wifi_scan, a_neighbour_with_rare_beacons_outlasts_as_many_scans_as_chance_explains)
{
    struct bench *const bench = BENCH(NULL);
    struct network *const slow = bench_add_network(bench, 6, 20, -50);
    slow->beacon_interval_tu = 500;
    slow->age_s = 20;
    scanned(bench)->kernel.network_count = 0;
    cr_assert_eq(bench->radio->revisions, 1);

    /* A visit misses it with a chance of 1 - 108/500, and 29 visits in a row with less than 0.1 %. */
    for (int missed = 1; missed < 29; missed++) {
        bench_scan(bench);
        reads(bench, 6, -50);
    }
    bench_scan(bench);
    reads(bench, 6, FLOOR_DBM);
    bench_destroy(bench);
}

Test(wifi_scan, a_neighbour_without_a_signal_figure_still_counts)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_network(bench, 6, 20, NAN);
    reads(scanned(bench), 6, to_db(from_db(-70) + from_db(FLOOR_DBM)));
    bench_destroy(bench);
}

static struct bench *with_jammer_on_6(void)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_survey(bench, 1, -92, 54995, 100);
    bench_add_survey(bench, 6, -60, 54995, 100);
    bench_add_survey(bench, 11, -90, 54995, 100);
    return bench;
}

static void sees_the_jammer(struct bench *bench)
{
    reads(bench, 1, -92);
    reads(bench, 6, -60);
    reads(bench, 11, -90);
    stays_silent(bench);
}

Test(wifi_scan, noise_reveals_what_is_not_wifi)
{
    sees_the_jammer(scanned(with_jammer_on_6()));
}

Test(wifi_scan, quirk_counters_that_fall)
{
    struct bench *const bench = scanned(with_jammer_on_6());
    for (size_t i = 0; i < bench->kernel.survey_count; i++)
        bench->kernel.survey[i].active_ms = 32592;
    bench_scan(bench);
    sees_the_jammer(bench);
}

Test(wifi_scan, quirk_counters_that_clear_on_read)
{
    struct bench *const bench = with_jammer_on_6();
    bench->kernel.clears_on_read = true;
    sees_the_jammer(scanned(bench));
}

Test(wifi_scan, quirk_busy_time_above_active_time)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_survey(bench, 1, -85, 100, 20);
    bench_add_survey(bench, 6, -110, 100, 4000);
    bench_add_survey(bench, 11, -60, 100, 4000);
    reads(scanned(bench), 6, -85);
    reads(bench, 11, -60);
    stays_silent(bench);
}

Test(wifi_scan, quirk_no_noise_figure)
{
    struct bench *const bench = BENCH("channel.noise_floor=-90dBm", NULL);
    bench_add_survey(bench, 1, NAN, 100, 90);
    bench_add_survey(bench, 6, NAN, 100, 0);
    bench_add_network(bench, 11, 20, -50);
    reads(scanned(bench), 1, -90);
    reads(bench, 6, -90);
    reads(bench, 11, -50);
    stays_silent(bench);
}

Test(wifi_scan, quirk_a_survey_of_frequencies_only)
{
    struct bench *const bench = BENCH(NULL);
    for (uint8_t channel = 1; channel <= 13; channel++)
        bench_add_survey(bench, channel, NAN, NAN, NAN);
    reads(scanned(bench), 1, FLOOR_DBM);
    reads(bench, 6, FLOOR_DBM);
    stays_silent(bench);
}

Test(wifi_scan, quirk_no_survey)
{
    struct bench *const bench = BENCH(NULL);
    bench->kernel.survey_failure = EOPNOTSUPP;
    reads(scanned(bench), 6, FLOOR_DBM);
    stays_silent(bench);
}

Test(wifi_scan, quirk_all_zero_entries_for_channels_never_visited)
{
    struct bench *const bench = BENCH(NULL);
    bench_add_survey(bench, 1, -75, 100, 20);
    bench_add_survey(bench, 6, 0, 0, 0);
    bench_add_survey(bench, 11, -110, 0, 0);
    reads(scanned(bench), 1, -75);
    reads(bench, 6, -75);
    reads(bench, 11, -75);
    stays_silent(bench);
}

Test(wifi_scan, a_missing_figure_at_home_is_no_reason_to_leave)
{
    struct bench *const bench = with_jammer_on_6();
    bench->kernel.survey[0].noise_dbm = -128;
    reads(scanned(bench), 1, -90);
    bench_destroy(bench);
}

Test(wifi_scan, a_channel_that_the_driver_skips_is_unmeasured)
{
    struct bench *const bench = BENCH(NULL);
    bench->kernel.skipped_channel = 6;
    cr_assert(isnan(bench_dbm(scanned(bench), 6)));
    reads(bench, 11, FLOOR_DBM);
    bench_destroy(bench);
}

static void keeps_failing(struct bench *bench, int failure, const char *cure)
{
    bench->kernel.scan_failure = failure;
    bench->kernel.scan_failures_left = UINT_MAX;
    bench_start(bench);
    for (int i = 0; i < 20; i++)
        cr_assert_eq(bench_scan(bench), SCAN_FAILED);
    cr_assert(isnan(bench_dbm(bench, bench->radio->band)));
    cr_assert(strstr(bench_warning(bench, "scan_failed"), cure), "%s", bench_warning(bench, "scan_failed"));
    cr_assert_eq(bench_log_lines(bench), 1);

    bench->kernel.scan_failures_left = 0;
    cr_assert_eq(bench_scan(bench), SCAN_VALID);
    cr_assert_str_empty(bench_warning(bench, "scan_failed"));
    bench_destroy(bench);
}

Test(wifi_scan, quirk_scans_refused_for_good)
{
    keeps_failing(BENCH(NULL), EBUSY, "another program");
    keeps_failing(BENCH(NULL), EPERM, "CAP_NET_ADMIN");
    keeps_failing(BENCH(NULL), EOPNOTSUPP, "cannot scan while it serves");
    struct bench *const bench = BENCH(NULL);
    bench_tune(bench, 100);
    keeps_failing(bench, EBUSY, "radar");
}

Test(wifi_scan, sits_out_a_driver_that_is_busy_for_a_moment)
{
    struct bench *const bench = BENCH(NULL);
    bench->kernel.scan_failure = EBUSY;
    bench->kernel.scan_failures_left = 2;
    bench->kernel.scans_to_cut_short = 1;
    cr_assert_eq(bench_log_lines(scanned(bench)), 0);
    bench->kernel.scans_to_cut_short = UINT_MAX;
    cr_assert_eq(bench_scan(bench), SCAN_FAILED);
    bench_destroy(bench);
}

Test(wifi_scan, a_scan_that_never_ends_is_aborted)
{
    struct bench *const bench = BENCH(NULL);
    bench->kernel.never_ends = true;
    bench->waits.batch_s = 0.01;
    bench_start(bench);
    cr_assert_eq(bench_scan(bench), SCAN_FAILED);
    cr_assert_eq(bench->kernel.aborts, 1);
    bench_destroy(bench);
}

#include <criterion/criterion.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "daemon/radio/wifi/traffic.h"
#include "tests/unit/wifi_bench.h"

TestSuite(wifi_switch, .timeout = 30);

static void has_bands(struct bench *bench, const char *expected)
{
    offers(bench, expected);
    bench_destroy(bench);
}

Test(wifi_switch, chooses_channels_that_every_client_sees)
{
    has_bands(running(BENCH(NULL), 3, ""), "1, 3, 6, 11");
    has_bands(running(BENCH(NULL), 100, ""), "36, 40, 44, 48, 100, 149, 153, 157, 161, 165");
    has_bands(running(BENCH(NULL), 36, HT40(1)), "36, 40, 44, 48, 149, 153, 157, 161");
    has_bands(running(BENCH(NULL), 36, VHT(1, 1)), "36, 40, 44, 48, 149, 153, 157, 161");
}

Test(wifi_switch, chooses_only_what_is_legal)
{
    struct bench *bench = BENCH(NULL);
    bench->kernel.device.channels[44].listen_only = true;
    bench->kernel.device.channels[161].enabled = false;
    bench->kernel.device.channels[153].no_40_below = true;
    has_bands(running(bench, 36, HT40(1)), "36, 40, 149");

    bench = BENCH(NULL);
    bench->kernel.device.channels[157].no_80 = true;
    warns(running(bench, 36, VHT(1, 1)), "no_choice", "80 MHz 802.11a/n/ac can change its primary channel, but");
    has_bands(bench, "36, 40, 44, 48");

    bench = running(BENCH(NULL), 36, VHT(1, 2));
    warns(bench, "no_choice", "160 MHz");
    has_bands(bench, "36");
}

Test(wifi_switch, leaves_out_listed_channels_that_would_drop_the_clients)
{
    struct bench *bench = running(BENCH("cluster.bands=1, 13, 36", NULL), 1, "");
    warns(bench, "channels_left_out", "channel 36: a move between 2.4, 5 and 6 GHz");
    has_bands(bench, "1, 13");

    bench = BENCH("cluster.bands=52, 100, 104, 36", NULL);
    bench->kernel.device.channels[104].radar_cleared = true;
    warns(running(bench, 52, ""), "channels_left_out", "channel 100: it needs a radar check");
    has_bands(bench, "52, 104, 36");
}

Test(wifi_switch, keeps_the_width_and_the_mode)
{
    const struct {
        uint8_t from, to;
        const char *mode, *command;
    } cases[] = {
        {1, 6, "", "2437 sec_channel_offset=0 center_freq1=2437 bandwidth=20"},
        {1, 11, HT40(0) "ieee80211ax=1\n", "2462 sec_channel_offset=0 center_freq1=2462 bandwidth=20 ht he"},
        {1, 6, HT40(1), "2437 sec_channel_offset=1 center_freq1=2447 bandwidth=40 ht"},
        {1, 11, HT40(1), "2462 sec_channel_offset=-1 center_freq1=2452 bandwidth=40 ht"},
        {36, 153, VHT(1, 0), "5765 sec_channel_offset=-1 center_freq1=5755 bandwidth=40 ht vht"},
        {40, 157, VHT(-1, 1), "5785 sec_channel_offset=1 center_freq1=5775 bandwidth=80 ht vht"},
        {149, 48, HE(1, 1) "ieee80211be=1\n",
         "5240 sec_channel_offset=-1 center_freq1=5210 bandwidth=80 ht vht he eht"},
        {36, 153, HE(1, 2), "5765 sec_channel_offset=-1 center_freq1=5815 bandwidth=160 ht vht he"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct bench *const bench =
            running(BENCH("cluster.bands=6, 11, 48, 153, 157", NULL), cases[i].from, cases[i].mode);
        cr_assert_eq(bench_switch(bench, cases[i].to, false), SWITCH_DONE, "case %zu", i);
        cr_assert_eq(bench->radio->band, cases[i].to);
        cr_assert_str_eq(bench->hostapd.last_switch + strlen("CHAN_SWITCH 10 "), cases[i].command);
        cr_assert_str_empty(bench_warning(bench, "mode_changed"));
        bench_destroy(bench);
    }
}

Test(wifi_switch, says_so_if_the_mode_is_lost_all_the_same)
{
    struct bench *const bench = running(BENCH(NULL), 1, HT40(0));
    bench->hostapd.manner = SWITCHES_BUT_DROPS_HT;
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_DONE);
    warns(bench, "mode_changed", "at 20 MHz 802.11g instead of 20 MHz 802.11g/n");
    bench_destroy(bench);
}

static void is_refused(enum switch_manner manner, const char *reason)
{
    struct bench *const bench = BENCH("wifi.switch_beacons=1", NULL);
    bench->hostapd.manner = manner;
    bench->waits.grace_s = 0;
    bench_start(bench);
    for (int i = 0; i < 3; i++) {
        cr_assert_eq(bench_switch(bench, 6, false), SWITCH_REFUSED);
        cr_assert_eq(bench->radio->band, 1);
    }
    warns(bench, "switch_failed", reason);
    cr_assert_eq(bench_log_lines(bench), 1);

    bench->hostapd.manner = SWITCHES;
    cr_assert_eq(bench_switch(bench, 11, false), SWITCH_DONE);
    cr_assert_str_empty(bench_warning(bench, "switch_failed"));
    bench_destroy(bench);
}

Test(wifi_switch, keeps_the_true_band_after_a_refusal)
{
    is_refused(SAYS_FAIL, "hostapd answered \"FAIL\"");
}

Test(wifi_switch, does_not_believe_ok)
{
    is_refused(SAYS_OK_AND_STAYS, "never ended");
}

Test(wifi_switch, does_not_believe_status_while_the_switch_is_only_announced)
{
    is_refused(ANNOUNCES_FOR_EVER, "never ended");
}

Test(wifi_switch, believes_status_when_no_event_comes)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    bench->hostapd.manner = SWITCHES_WITHOUT_EVENTS;
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_DONE);
    bench_destroy(bench);
}

Test(wifi_switch, quirk_no_switch_announcements)
{
    struct bench *const bench = BENCH(NULL);
    bench->kernel.device.announces_switches = false;
    warns(running(bench, 1, ""), "cannot_switch", "only measures");
    for (int i = 0; i < 10; i++) {
        cr_assert_eq(bench_scan(bench), SCAN_VALID);
        cr_assert_eq(bench_switch(bench, 6, true), SWITCH_REFUSED);
    }
    cr_assert_eq(bench->hostapd.switches_asked, 0);
    cr_assert_eq(bench_log_lines(bench), 2);
    bench_destroy(bench);
}

Test(wifi_switch, follows_an_outside_change_by_its_event)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    bench->changes = 0;
    bench_tune(bench, 9);
    bench_send_event(bench, "<3>CTRL-EVENT-CHANNEL-SWITCH freq=2452 ht_enabled=1");
    bench_until(bench, bench->changes > 0);
    cr_assert_eq(bench->radio->band, 9);
    bench_destroy(bench);
}

Test(wifi_switch, follows_an_outside_change_without_an_event)
{
    struct bench *const bench = BENCH(NULL);
    bench->waits.poll_s = 0.01;
    bench_tune(running(bench, 1, ""), 36);
    bench_until(bench, bench->radio->band == 36);
    has_bands(bench, "36, 40, 44, 48, 149, 153, 157, 161, 165");
}

Test(wifi_switch, yields_to_a_change_that_came_after_the_decision)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    bench_tune(bench, 11);
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_POSTPONED);
    cr_assert(bench->radio->band == 11 && bench->hostapd.switches_asked == 0);
    bench_destroy(bench);
}

static void recovers(struct bench *bench)
{
    cr_assert(!bench->radio->ready);
    bench->hostapd.manner = SWITCHES;
    bench_tune(bench, 11);
    bench_start_hostapd(bench);
    bench_until(bench, bench->radio->ready);
    cr_assert_eq(bench->radio->band, 11);
    cr_assert_str_empty(bench_warning(bench, "access_point_down"));
    cr_assert_eq(bench_scan(bench), SCAN_VALID);
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_DONE);
    bench_destroy(bench);
}

Test(wifi_switch, waits_for_a_hostapd_that_starts_late)
{
    struct bench *const bench = BENCH(NULL);
    bench_kill_hostapd(bench);
    warns(running(bench, 1, ""), "access_point_down", "start it");
    for (int i = 0; i < 20; i++)
        event_base_loop(bench->base, EVLOOP_ONCE);
    cr_assert_eq(bench_log_lines(bench), 1);
    recovers(bench);
}

Test(wifi_switch, outlives_a_hostapd_that_is_killed)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    bench_kill_hostapd(bench);
    cr_assert_eq(bench_scan(bench), SCAN_FAILED);
    recovers(bench);
}

Test(wifi_switch, outlives_a_hostapd_that_exits_during_a_switch)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    bench->hostapd.manner = EXITS;
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_REFUSED);
    recovers(bench);
}

Test(wifi_switch, gives_up_a_scan_when_the_access_point_is_disabled)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    bench->kernel.never_ends = true;
    bench->radio->ops->scan(bench->radio);
    bench_until(bench, *bench->kernel.batches);
    bench->hostapd.state = "DISABLED";
    bench_send_event(bench, "<3>AP-DISABLED ");
    bench_until(bench, bench->answers > 0);
    cr_assert(bench->scan.result == SCAN_FAILED && bench->kernel.aborts == 1 && !bench->radio->ready);
    warns(bench, "access_point_down", "DISABLED");

    bench->hostapd.state = "ENABLED";
    bench_send_event(bench, "<3>AP-ENABLED ");
    bench_until(bench, bench->radio->ready);
    bench_destroy(bench);
}

Test(wifi_switch, outlives_a_hostapd_that_hangs)
{
    struct bench *const bench = BENCH(NULL);
    bench->hostapd.hangs = true;
    bench->waits.reply_s = 0.05;
    warns(running(bench, 1, ""), "access_point_down", "does not answer");
    bench->hostapd.hangs = false;
    bench_until(bench, bench->radio->ready);
    bench_destroy(bench);
}

Test(wifi_switch, waits_while_clients_are_busy_unless_it_is_urgent)
{
    struct bench *const bench = running(BENCH("wifi.busy_kbps=100", NULL), 1, "");
    bench->kernel.bytes_per_read = 1000000;
    cr_assert_eq(bench_scan(bench), SCAN_POSTPONED);
    cr_assert_str_empty(bench->kernel.batches);
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_POSTPONED);
    cr_assert_eq(bench_switch(bench, 11, true), SWITCH_DONE);
    bench->kernel.bytes_per_read = 0;
    cr_assert_eq(bench_scan(bench), SCAN_VALID);
    cr_assert_eq(bench_switch(bench, 6, false), SWITCH_DONE);
    bench_destroy(bench);
}

/* Whether a second in which the clients move that many bytes makes the radio wait. */
static bool waits(struct bench *bench, struct traffic *traffic, double now_s, int64_t bytes)
{
    const struct ap_status status = {.networks = {{.interface = "wlan0"}}, .network_count = 1};
    traffic_begin(traffic, &bench->kernel.driver, &status, now_s);
    bench->kernel.bytes += (uint64_t)bytes;
    return traffic_must_wait(traffic, &bench->kernel.driver, &status, &bench->config.wifi, now_s + 1);
}

Test(wifi_switch, the_wait_for_clients_has_a_threshold_and_an_end)
{
    struct bench *const bench = running(BENCH("wifi.busy_kbps=80", "wifi.busy_wait=100s", NULL), 1, "");
    struct traffic traffic = {.busy_since_s = NAN};
    cr_assert(!waits(bench, &traffic, 0, 9999));
    cr_assert(waits(bench, &traffic, 10, 10000));
    cr_assert(waits(bench, &traffic, 109, -5000));
    cr_assert(!waits(bench, &traffic, 111, 10000));
    cr_assert(!waits(bench, &traffic, 120, 0));
    cr_assert(waits(bench, &traffic, 130, 10000));
    bench_destroy(bench);
}

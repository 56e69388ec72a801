/* What the Wi-Fi radio must not ask for: shared radios, lost power, radar, and the wrong part of the spectrum. */
#include <criterion/criterion.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "tests/unit/wifi_bench.h"

TestSuite(wifi_harm, .timeout = 30);

#define GUEST "bss[1]=guest\nbssid[1]=02:00:00:00:00:01\n"
#define CLIENT "num_sta[0]=1\n"

static void add_interface(struct bench *bench, struct active_interface interface)
{
    bench->kernel.device.interfaces[bench->kernel.device.interface_count++] = interface;
}

static void set_mode(struct bench *bench, const char *mode)
{
    text_copy(bench->hostapd.mode, sizeof bench->hostapd.mode, mode);
}

static struct bench *in_germany(struct bench *bench)
{
    for (uint8_t channel = 36; channel <= 177; channel++) {
        struct channel_rules *const rules = &bench->kernel.device.channels[channel];
        rules->power_limit_dbm = channel <= 48 ? 23 : channel <= 64 ? 20 : channel <= 144 ? 26 : 14;
        rules->indoor_only = channel <= 64;
    }
    return bench;
}

static void clear_of_radar(struct bench *bench, uint8_t first, uint8_t last)
{
    for (uint8_t channel = first; channel <= last; channel++)
        bench->kernel.device.channels[channel].radar_cleared = true;
}

Test(wifi_harm, a_shared_radio_is_only_measured_even_if_it_is_shared_at_the_last_moment)
{
    const char *const words[] = {"another hostapd", "a station", "a mesh"};
    for (int kind = INTERFACE_ACCESS_POINT; kind <= INTERFACE_MESH; kind++) {
        struct bench *const bench = BENCH(NULL);
        add_interface(bench, (struct active_interface){"wlan0", INTERFACE_ACCESS_POINT});
        add_interface(bench, (struct active_interface){"guest", INTERFACE_ACCESS_POINT});
        cr_assert_null(running(bench, 1, GUEST)->radio->cannot_move);
        add_interface(bench, (struct active_interface){"other", kind});
        cr_assert(bench_switch(bench, 6, true) == SWITCH_REFUSED && bench->hostapd.switches_asked == 0);
        cr_assert(strstr(bench->radio->cannot_move, words[kind]));
        warns(bench, "cannot_switch", "for other");
        bench->kernel.device.interface_count--;
        cr_assert(bench_scan(bench) == SCAN_VALID && !bench->radio->cannot_move);
        bench_destroy(bench);
    }
}

Test(wifi_harm, a_hostapd_2_10_that_failed_to_move_several_vht_networks_is_not_asked_again)
{
    const struct {
        const char *version, *mode;
        bool moves;
    } cases[] = {{"2.10", VHT(1, 1) GUEST, false},
                 {"2.10", VHT(1, 1), true},
                 {"2.10", HT40(1) GUEST, true},
                 {"2.11-devel", VHT(1, 1) GUEST, true}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct bench *const bench = BENCH(NULL);
        bench->hostapd.version = cases[i].version;
        bench->hostapd.manner = SAYS_FAIL;
        bench_switch(running(bench, 36, cases[i].mode), 149, true);
        bench_switch(bench, 149, true);
        cr_assert_eq(bench->hostapd.switches_asked, 1U + cases[i].moves, "case %zu", i);
        bench_destroy(bench);
    }
}

Test(wifi_harm, auto_gives_up_no_power_and_stays_outdoors)
{
    struct bench *bench = running(in_germany(BENCH(NULL)), 36, "");
    offers(bench, "36, 40, 44, 48");
    bench_destroy(bench);
    bench = running(in_germany(BENCH(NULL)), 149, "");
    offers(bench, "149, 153, 157, 161, 165");
    bench_destroy(bench);
}

Test(wifi_harm, power_is_not_given_up_step_by_step)
{
    struct bench *const bench = BENCH(NULL);
    for (uint8_t channel = 36; channel <= 48; channel += 4)
        bench->kernel.device.channels[channel].power_limit_dbm = 23 - (channel - 36) / 2.0;
    offers(running(bench, 36, ""), "36, 40");
    cr_assert_eq(bench_switch(bench, 40, false), SWITCH_DONE);
    offers(bench, "36, 40");
    bench_destroy(bench);
}

static struct bench *in_the_usa(struct bench *bench, double power_dbm)
{
    for (uint8_t channel = 36; channel <= 177; channel++)
        bench->kernel.device.channels[channel].power_limit_dbm = channel < 149 ? 23 : 30;
    bench->kernel.device.power_dbm = power_dbm;
    return bench;
}

Test(wifi_harm, the_power_that_counts_is_the_one_in_use)
{
    const struct {
        double power_dbm;
        bool offers_36;
    } cases[] = {{15, true}, {26, true}, {27, false}, {30, false}, {0, false}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct bench *const bench = running(in_the_usa(BENCH(NULL), cases[i].power_dbm), 149, "");
        cr_expect_eq(band_list_index(&bench->radio->bands, 36) != NO_BAND, cases[i].offers_36, "case %zu", i);
        bench_destroy(bench);
    }

    /* At the limit of the new channel, the kernel no longer shows the cap. */
    struct bench *const bench = running(in_the_usa(BENCH(NULL), 25), 149, VHT(1, 1));
    cr_assert_eq(bench_switch(bench, 36, false), SWITCH_DONE);
    bench->kernel.device.power_dbm = 23;
    bench_scan(bench);
    offers(bench, "36, 40, 44, 48, 149, 153, 157, 161");
    bench_destroy(bench);
}

Test(wifi_harm, the_owners_channel_is_the_one_that_the_daemon_remembers)
{
    struct bench *const bench = in_germany(BENCH(NULL));
    bench->kernel.device.channels[161].enabled = false;
    offers(running(bench, 149, ""), "149, 153, 157, 165");
    bench->radio->owner_band = 36;
    bench_scan(bench);
    offers(bench, "36, 40, 44, 48, 149");

    /* The owner's next change holds at once, before the daemon has heard of it. */
    bench_tune(bench, 153);
    bench_scan(bench);
    offers(bench, "149, 153, 157, 165");
    cr_assert(!bench->radio->band_forced);
    bench_destroy(bench);
}

Test(wifi_harm, radar_that_struck_while_the_daemon_was_stopped_is_recognised)
{
    for (int barred = 0; barred <= 1; barred++) {
        struct bench *const bench = in_germany(BENCH(NULL));
        bench->kernel.device.channels[52].radar_barred = barred;
        bench->hostapd.state = "DISABLED";
        running(bench, 149, "")->radio->owner_band = 52;
        bench->hostapd.state = "ENABLED";
        bench_send_event(bench, "<3>AP-ENABLED ");
        bench_until(bench, bench->radio->ready);
        cr_expect_eq(bench->radio->band_forced, barred);
        bench_destroy(bench);
    }
}

/* As when it comes during a reload, between two connections to hostapd. The owner's moves look just the same. */
Test(wifi_harm, radar_is_recognised_without_hostapds_event)
{
    for (int barred = 0; barred <= 1; barred++) {
        struct bench *const bench = in_germany(BENCH("cluster.bands=36, 52", NULL));
        clear_of_radar(bench, 52, 64);
        running(bench, 52, VHT(1, 1));
        bench->kernel.device.channels[60].radar_barred = barred;
        bench_tune(bench, 149);
        bench_scan(bench);
        cr_expect_eq(bench->radio->band_forced, barred);
        offers(bench, barred ? "36, 149" : "36, 52");
        bench_destroy(bench);
    }
}

Test(wifi_harm, auto_keeps_the_own_channel_and_the_way_back_to_it)
{
    struct bench *const bench = running(BENCH(NULL), 13, "");
    offers(bench, "1, 6, 11, 13");
    cr_assert_eq(bench_switch(bench, 1, false), SWITCH_DONE);
    offers(bench, "1, 6, 11, 13");
    bench_destroy(bench);
}

Test(wifi_harm, no_move_leaves_the_chanlist)
{
    const struct {
        uint8_t home;
        const char *setting, *offered;
    } cases[] = {{1, "wifi.chanlist=1-9", "1, 6"},
                 {1, "wifi.chanlist=1 5 9 13", "1, 5, 9, 13"},
                 {3, "wifi.chanlist=6,11", "3, 6, 11"},
                 {36, "wifi.chanlist=36-44 100-140 149", "36, 40, 44"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct bench *const bench = running(in_germany(BENCH(cases[i].setting, NULL)), cases[i].home, "");
        offers(bench, cases[i].offered);
        bench_destroy(bench);
    }
    struct bench *const bench = running(BENCH("wifi.chanlist=1 6", "cluster.bands=1, 6, 11", NULL), 1, "");
    warns(bench, "channels_left_out", "channel 11: wifi.chanlist");
    cr_assert(bench_switch(bench, 11, true) == SWITCH_REFUSED && bench->hostapd.switches_asked == 0);
    bench_destroy(bench);
}

/* From channel 1, the move to 6 would take 6 and 10, around 2447 MHz. */
Test(wifi_harm, a_move_at_40_mhz_obeys_the_coexistence_rule)
{
    const struct {
        int channel, width_mhz, side;
        bool intolerant, allowed;
    } cases[] = {{9, 20, 0, false, false}, {3, 20, 0, false, false},  {13, 20, 0, false, false},
                 {2, 20, 0, true, true},   {6, 20, 0, false, true},   {6, 20, 0, true, false},
                 {6, 40, 1, false, true},  {6, 40, -1, false, false}, {10, 40, -1, false, false},
                 {1, 40, 1, false, false}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct bench *const bench = running(BENCH(NULL), 1, HT40(1));
        struct network *const network = bench_add_network(bench, (uint8_t)cases[i].channel, 20, -95);
        cr_assert(span_at(2, network->span.primary, cases[i].width_mhz, cases[i].side, &network->span));
        network->forbids_40 = cases[i].intolerant;
        cr_assert(bench_scan(bench) == SCAN_VALID && !isnan(bench->scan.cost[1]));
        cr_expect_eq(!isnan(bench->scan.cost[6]), cases[i].allowed, "case %zu", i);
        if (i == 0)
            warns(bench, "no_choice", "neighbours forbid 40 MHz");
        cr_expect_eq(bench_switch(bench, 6, true), cases[i].allowed ? SWITCH_DONE : SWITCH_REFUSED, "case %zu", i);
        bench_destroy(bench);
    }
}

Test(wifi_harm, one_link_of_several_moves_only_through_its_own_socket)
{
    const char *const link = VHT(1, 1) "ieee80211ax=1\nhe_oper_chwidth=1\nieee80211be=1\nnum_links=2\nlink_id=1\n";
    struct bench *bench = running(BENCH(NULL), 36, link);
    cr_assert(bench_scan(bench) == SCAN_VALID && bench->radio->cannot_move);
    warns(bench, "cannot_switch", "like wlan0_link1");
    cr_assert(bench_switch(bench, 149, true) == SWITCH_REFUSED && bench->hostapd.switches_asked == 0);
    bench_destroy(bench);

    bench = BENCH("wifi.interface=wlan0_link1", NULL);
    add_interface(bench, (struct active_interface){"wlan0", INTERFACE_ACCESS_POINT});
    cr_assert_eq(bench_switch(running(bench, 36, link), 149, false), SWITCH_DONE);
    cr_assert(strstr(bench->hostapd.last_switch, "5745") && strstr(bench->hostapd.last_switch, " eht"));
    bench_destroy(bench);
}

Test(wifi_harm, a_listed_channel_that_costs_reach_draws_a_warning)
{
    struct bench *bench = running(in_germany(BENCH("cluster.bands=36, 149", NULL)), 36, "");
    offers(bench, "36, 149");
    warns(bench, "channels_risky", "channel 149, but it allows over 3 dB less");
    bench_destroy(bench);
    bench = running(in_germany(BENCH("cluster.bands=36, 149", NULL)), 149, "");
    warns(bench, "channels_risky", "channel 36, but it is for indoor use");
    bench_destroy(bench);
}

Test(wifi_harm, a_scan_leaves_for_one_channel_at_a_time)
{
    struct bench *const bench = running(BENCH(NULL), 1, "");
    cr_assert(bench_scan(bench) == SCAN_VALID && !strchr(bench->kernel.batches, ' '));
    bench_destroy(bench);
}

Test(wifi_harm, a_radar_channel_that_the_owner_chose_is_never_unlisted)
{
    struct bench *const bench = running(BENCH("cluster.bands=36, 40", NULL), 100, "");
    offers(bench, "36, 40, 100");
    bench_destroy(bench);
}

Test(wifi_harm, cleared_blocks_are_candidates_once_hostapd_is_known_to_watch_for_radar)
{
    struct bench *const bench = in_germany(BENCH(NULL));
    clear_of_radar(bench, 52, 108);
    offers(running(bench, 36, VHT(1, 1)), "36, 40, 44, 48");
    set_mode(bench, VHT(1, 1) "cac_time_seconds=60\n");
    bench_scan(bench);
    offers(bench, "36, 40, 44, 48, 52, 56, 60, 64");
    cr_assert_eq(bench_switch(bench, 52, false), SWITCH_DONE);
    bench_destroy(bench);
}

Test(wifi_harm, a_check_is_begun_only_if_allowed_and_without_clients)
{
    struct bench *bench = running(BENCH("cluster.bands=36, 52", NULL), 36, "");
    cr_assert(bench_switch(bench, 52, true) == SWITCH_REFUSED && bench->hostapd.switches_asked == 0);
    bench_destroy(bench);

    bench = running(BENCH("cluster.bands=36, 52", "wifi.radar_check=yes", NULL), 36, CLIENT);
    bench->hostapd.manner = CHECKS_FOR_RADAR;
    cr_assert(bench_scan(bench) == SCAN_VALID && isnan(bench_dbm(bench, 52)));
    cr_assert_eq(bench_switch(bench, 52, false), SWITCH_POSTPONED);
    cr_assert(bench_switch(bench, 52, true) == SWITCH_REFUSED && bench->hostapd.switches_asked == 0);

    set_mode(bench, "");
    cr_assert(bench_scan(bench) == SCAN_VALID && !isnan(bench_dbm(bench, 52)));
    cr_assert_eq(bench_switch(bench, 52, false), SWITCH_PENDING);
    bench_until(bench, bench->radio->occupied);
    cr_assert(strstr(bench->radio->occupied, "radar") && bench->radio->announce_wait_s > 600);
    cr_assert_str_empty(bench_warning(bench, "access_point_down"));
    bench->hostapd.state = "ENABLED";
    bench_send_event(bench, "<3>DFS-CAC-COMPLETED success=1 freq=5260");
    bench_until(bench, bench->radio->ready);
    cr_assert(bench->radio->band == 52 && bench->switched == SWITCH_PENDING && !warnings_any(&bench->radio->warnings));
    bench_destroy(bench);
}

Test(wifi_harm, a_check_that_finds_radar_is_a_refused_move)
{
    struct bench *const bench = running(BENCH("cluster.bands=36, 52", "wifi.radar_check=yes", NULL), 36, "");
    bench->hostapd.manner = CHECKS_FOR_RADAR;
    cr_assert_eq(bench_switch(bench, 52, false), SWITCH_PENDING);
    bench_until(bench, bench->radio->occupied);
    bench->hostapd.state = "ENABLED";
    bench_tune(bench, 44);
    bench_send_event(bench, "<3>DFS-RADAR-DETECTED freq=5260");
    bench_until(bench, bench->radio->ready);
    cr_assert(bench->radio->band == 44 && bench->radio->band_forced && bench->switched == SWITCH_REFUSED);
    warns(bench, "switch_failed", "the radar check did not end there");
    bench_destroy(bench);
}

Test(wifi_harm, after_radar_hostapds_choice_stands_and_its_cost_is_told)
{
    struct bench *const bench = in_germany(BENCH(NULL));
    clear_of_radar(bench, 52, 64);
    running(bench, 52, VHT(1, 1));
    bench->kernel.device.channels[56] = (struct channel_rules){
        .enabled = true, .radar = true, .radar_barred = true, .indoor_only = true, .power_limit_dbm = 20};
    bench_send_event(bench, "<3>DFS-RADAR-DETECTED freq=5260");
    bench_tune(bench, 149);
    set_mode(bench, VHT(1, 0));
    bench_send_event(bench, "<3>AP-CSA-FINISHED freq=5745 dfs=0");
    bench_until(bench, bench->radio->band == 149);
    offers(bench, "36, 40, 44, 48, 60, 64, 149");
    cr_assert(bench->radio->band_forced);
    warns(bench, "mode_changed", "away from radar at 40 MHz 802.11a/n/ac instead of 80 MHz");
    cr_assert(bench_switch(bench, 52, true) == SWITCH_REFUSED && bench->hostapd.switches_asked == 0);

    bench->kernel.device.channels[56].radar_barred = false;
    clear_of_radar(bench, 56, 56);
    bench_send_event(bench, "<3>DFS-NOP-FINISHED freq=5280");
    bench_until(bench, band_list_index(&bench->radio->bands, 52) != NO_BAND);
    bench_destroy(bench);
}

static struct bench *at_6ghz(struct bench *bench, uint8_t channel, const char *mode)
{
    bench->kernel.only_ghz = 6;
    for (unsigned i = 1; i < BAND_NUMBERS; i++)
        bench->kernel.device.channels[i] = (struct channel_rules){.enabled = i <= 93};
    return running(bench, channel, mode);
}

Test(wifi_harm, serves_6_ghz_on_its_preferred_channels)
{
    struct bench *const bench = at_6ghz(BENCH(NULL), 5, "ieee80211ax=1\nhe_oper_centr_freq_seg0_idx=7\n");
    offers(bench, "5, 21, 37, 53, 69, 85");
    bench_add_network(bench, 33, 160, -50);
    cr_assert(bench->radio->spectrum_ghz == 6 && bench_scan(bench) == SCAN_VALID);
    cr_assert(bench->scan.airtime[53].neighbours == 1 && bench->scan.airtime[21].neighbours == 0);
    cr_assert_eq(bench_switch(bench, 21, false), SWITCH_DONE);
    cr_assert_str_eq(bench->hostapd.last_switch,
                     "CHAN_SWITCH 10 6055 sec_channel_offset=-1 center_freq1=6065 bandwidth=80 he");
    cr_assert(!warnings_any(&bench->radio->warnings));
    bench_destroy(bench);
}

Test(wifi_harm, keeps_320_mhz)
{
    struct bench *const bench =
        at_6ghz(BENCH(NULL), 5,
                "ieee80211ax=1\nieee80211be=1\nhe_oper_chwidth=2\nhe_oper_centr_freq_seg0_idx=15\n"
                "eht_oper_chwidth=9\neht_oper_centr_freq_seg0_idx=31\n");
    cr_assert_eq(bench_switch(bench, 85, false), SWITCH_DONE);
    cr_assert_str_eq(bench->hostapd.last_switch,
                     "CHAN_SWITCH 10 6375 sec_channel_offset=-1 center_freq1=6265 bandwidth=320 he eht");
    cr_assert(!warnings_any(&bench->radio->warnings));
    bench_destroy(bench);
}

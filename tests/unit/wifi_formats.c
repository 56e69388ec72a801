#include <criterion/criterion.h>
#include <string.h>

#include "common/memory.h"
#include "daemon/radio/wifi/elements.h"
#include "daemon/radio/wifi/messages.h"
#include "daemon/radio/wifi/neighbours.h"
#include "daemon/radio/wifi/wifi.h"

TestSuite(wifi_formats, .timeout = 20);

#define HT(flags) 61, 4, 0, flags, 0, 0
#define ABOVE 5
#define BELOW 7
#define VHT(width, first, second) 192, 5, width, first, second, 0, 0

#define occupies(primary, centre, width, second, ...)                                                                  \
    do {                                                                                                               \
        const uint8_t bytes[] = {0, 3, 'n', 'e', 't', __VA_ARGS__};                                                    \
        const struct span span = elements_span(wifi_ghz(centre), primary, bytes, sizeof bytes);                        \
        cr_assert(span_equal(&span, &(struct span){primary, centre, width, second}), "%d MHz around %d and %d",        \
                  span.width_mhz, span.centre_mhz, span.second_centre_mhz);                                            \
    } while (0)

Test(wifi_formats, numbers_and_frequencies_agree)
{
    unsigned channels = 0;
    for (int frequency_mhz = -10; frequency_mhz < 8000; frequency_mhz++) {
        const uint8_t number = wifi_number(wifi_ghz(frequency_mhz), frequency_mhz);
        channels += number != 0;
        cr_assert(!number || wifi_frequency_mhz(wifi_ghz(frequency_mhz), number) == frequency_mhz);
    }
    cr_assert_eq(channels, 14 + 28 + 59);
    cr_assert(wifi_number(2, 2484) == 14 && wifi_number(5, 5825) == 165 && wifi_number(6, 5955) == 1);
    cr_assert(wifi_number(5, 5955) == 0 && wifi_number(6, 5745) == 0 && wifi_number(5, 2484) == 0);
}

Test(wifi_formats, wide_channels_have_the_centres_of_the_standard)
{
    const int centres[][16] = {{38, 46, 54, 62, 102, 110, 118, 126, 134, 142, 151, 159, 167, 175},
                               {42, 58, 106, 122, 138, 155, 171},
                               {50, 114, 163}};
    for (int i = 0, width_mhz = 40; i < 3; i++, width_mhz *= 2) {
        for (uint8_t primary = 36; primary <= 177; primary++) {
            int expected_mhz = 0;
            for (const int *centre = centres[i]; *centre; centre++)
                if (wifi_frequency_mhz(5, primary) && abs(*centre - primary) * 10 < width_mhz)
                    expected_mhz = 5000 + 5 * *centre;
            struct span span;
            cr_assert_eq(span_at(5, primary, width_mhz, 0, &span) ? span.centre_mhz : 0, expected_mhz, "%u", primary);
        }
    }
}

Test(wifi_formats, reads_a_width_from_each_way_of_saying_it)
{
    occupies(6, 2437, 20, 0, HT(0));
    occupies(6, 2447, 40, 0, HT(ABOVE));
    occupies(6, 2427, 40, 0, HT(BELOW), VHT(1, 42, 0));
    occupies(40, 5190, 40, 0, HT(BELOW), VHT(0, 0, 0));
    occupies(40, 5210, 80, 0, VHT(1, 42, 0), HT(BELOW));
    occupies(40, 5250, 160, 0, HT(BELOW), VHT(1, 42, 50));
    occupies(40, 5250, 160, 0, HT(BELOW), VHT(2, 50, 0));
    occupies(40, 5250, 160, 0, 61, 4, 40, BELOW, (50 << 5) & 0xff, 50 >> 3, VHT(1, 42, 0));
    occupies(40, 5210, 80, 5775, HT(BELOW), VHT(1, 42, 155));
    occupies(40, 5210, 80, 5775, HT(BELOW), VHT(3, 42, 155));
    occupies(40, 5210, 80, 0, HT(BELOW), 255, 10, 36, 0, 0x40, 0, 0, 0, 0, 1, 42, 0);
}

#define HE_6GHZ(width, first, second) 255, 12, 36, 0, 0, 2, 0, 0, 0, 37, width, first, second, 6
#define EHT(width, first, second) 255, 9, 106, 1, 0, 0, 0, 0, width, first, second

Test(wifi_formats, reads_a_width_at_6_ghz)
{
    occupies(37, 6135, 20, 0, HE_6GHZ(0, 37, 0));
    occupies(37, 6125, 40, 0, HE_6GHZ(1, 35, 0));
    occupies(37, 6145, 80, 0, HE_6GHZ(2, 39, 0));
    occupies(37, 6185, 160, 0, HE_6GHZ(3, 39, 47));
    occupies(37, 6185, 160, 0, HE_6GHZ(3, 47, 0));
    occupies(37, 6145, 80, 6465, HE_6GHZ(3, 39, 103));
    occupies(37, 6145, 80, 0, 255, 13, 36, 0, 0x80, 2, 0, 0, 0, 3, 37, 2, 39, 0, 6);
    occupies(37, 6105, 320, 0, HE_6GHZ(3, 39, 47), EHT(4, 47, 31));
    occupies(37, 6265, 320, 0, EHT(4, 47, 63), HE_6GHZ(3, 39, 47));
    occupies(37, 6145, 80, 0, HE_6GHZ(2, 39, 0), EHT(4, 47, 95));
    occupies(37, 6145, 80, 0, HE_6GHZ(2, 39, 0), EHT(7, 47, 63));
    occupies(40, 5250, 160, 0, HT(BELOW), VHT(1, 42, 0), EHT(3, 42, 50));
}

Test(wifi_formats, reads_a_load)
{
    cr_expect_float_eq(elements_load((const uint8_t[]){11, 5, 0, 1, 51, 0, 0}, 7), 0.2, 1e-12);
    cr_expect_eq(elements_load((const uint8_t[]){11, 5, 0, 0, 255, 0, 0}, 7), 0);
    cr_expect(isnan(elements_load((const uint8_t[]){11, 2, 1, 0}, 4)));
}

Test(wifi_formats, reads_a_name_and_intolerance_of_40_mhz)
{
    const struct network_name name = elements_name((const uint8_t[]){0, 3, 'a', 0, 'b', 0, 1, 'c'}, 8);
    cr_expect(name.length == 3 && memcmp(name.bytes, "a\0b", 3) == 0);
    cr_expect_eq(elements_name((const uint8_t[]){0, 3, 0, 0, 0}, 5).length, 0);
    cr_expect_eq(elements_name((const uint8_t[35]){0, 33, 'a'}, 35).length, 0);
    cr_expect(elements_forbid_40((const uint8_t[]){45, 2, 0x02, 0x40}, 4));
    cr_expect(!elements_forbid_40((const uint8_t[]){45, 2, 0xff, 0xbf}, 4));
}

Test(wifi_formats, passes_over_elements_that_make_no_sense)
{
    occupies(6, 2437, 20, 0, HT(1));
    occupies(1, 2412, 20, 0, HT(BELOW));
    occupies(6, 2437, 20, 0, 61, 22, 6, ABOVE, 0, 0);
    occupies(6, 2437, 20, 0, 61, 1, 6, 61);
    occupies(40, 5190, 40, 0, HT(BELOW), VHT(1, 155, 0));
    occupies(40, 5210, 80, 0, HT(BELOW), VHT(1, 42, 254));
}

Test(wifi_formats, half_of_an_80_plus_80_channel_lies_in_each_segment)
{
    const struct span sender = {36, 5210, 80, 5775};
    cr_assert_float_eq(span_overlap(&sender, &(struct span){149, 5745, 20, 0}), 1 / 8.0, 1e-12);
}

Test(wifi_formats, a_flood_of_faint_networks_cannot_hide_a_loud_one)
{
    struct neighbours *const neighbours = xcalloc(1, sizeof *neighbours);
    const struct span span = {1, 2412, 20, 0};
    for (int i = 0; i < 3 * NEIGHBOURS_MAX; i++) {
        const struct network network = {{2, 0, 0, (uint8_t)(i >> 8), (uint8_t)i, 0}, span, i == 700 ? 0 : -100, 0, NAN};
        neighbours_note(neighbours, &network, 1);
    }
    cr_assert_eq(neighbours_settle(neighbours, &(struct ap_status){0}, 0), NEIGHBOURS_MAX);
    cr_assert_float_eq(neighbours_on(neighbours, &span, NAN, &span, 0).power_mw, 1, 1e-6);
    cr_assert_eq(neighbours_settle(neighbours, &(struct ap_status){0}, 86400), 0);
    free(neighbours);
}

Test(wifi_formats, reads_the_status_of_a_radio_with_two_networks)
{
    struct ap_status status;
    struct error error;
    cr_assert(message_parse_status("state=ENABLED\nfreq=5200\nsecondary_channel=-1\nieee80211n=1\nieee80211ac=1\n"
                                   "beacon_int=200\nvht_oper_chwidth=1\nbss[0]=wlan0\nbssid[0]=02:00:00:00:00:00\n"
                                   "ssid[0]=ieee80211ax=1\nbss[1]=guest\nbssid[1]=02:00:00:00:00:fe\n",
                                   &status, &error));
    cr_assert(span_equal(&status.mode.span, &(struct span){40, 5210, 80, 0}) && status.mode.vht && !status.mode.he);
    cr_assert_float_eq(status.beacon_interval_s, 0.2048, 1e-9);
    cr_assert(status.network_count == 2 && status.networks[1].address[5] == 0xfe);
    cr_assert_str_eq(status.networks[1].interface, "guest");
}

Test(wifi_formats, says_which_access_points_it_cannot_serve)
{
    const char *const cases[][2] = {
        {"UNKNOWN COMMAND\n", "\"UNKNOWN COMMAND\\x0a\""},
        {"state=DFS\nfreq=5500\n", "its state is DFS"},
        {"state=ENABLED\nfreq=60480\n", "2.4, 5 and 6 GHz only"},
        {"state=ENABLED\nfreq=5975\nieee80211ax=1\nhe_oper_centr_freq_seg0_idx=39\n", "not a standard channel"},
        {"state=ENABLED\nfreq=5180\nsecondary_channel=1\nvht_oper_chwidth=3\n", "80+80"},
        {"state=ENABLED\nfreq=2412\nsecondary_channel=-1\n", "not a standard channel"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct ap_status status;
        struct error error;
        cr_assert(!message_parse_status(cases[i][0], &status, &error));
        cr_assert(strstr(error.text, cases[i][1]), "%s", error.text);
    }
}

Test(wifi_formats, refuses_a_bad_configuration_with_the_cure)
{
    const char *const cases[][2] = {{"wifi.interface=", "like wlan0"},
                                    {"wifi.interface=../wlan0", "not the name of an interface"},
                                    {"wifi.control_dir=", "ctrl_interface"},
                                    {"wifi.chanlist=1 6 eleven", "\"eleven\" is no channel"},
                                    {"wifi.chanlist=48-36", "\"48-36\" is no channel"},
                                    {"wifi.chanlist=36-", "\"36-\" is no channel"},
                                    {"wifi.chanlist=5180", "\"5180\" is no channel"},
                                    {"cluster.bands=36-48", "38 is no Wi-Fi channel"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        const char *const settings[] = {"radio.type=wifi", "wifi.interface=wlan0", cases[i][0]};
        struct config config;
        struct error error;
        cr_assert(config_load(&config, &(struct config_source){NULL, settings, 3}, &error), "%s", error.text);
        cr_assert(!wifi_radio_ops.check(&config, &error) && strstr(error.text, cases[i][1]), "%s", cases[i][0]);
    }
}

/* What --once says of an access point, and the radio of a laptop. */
#include <criterion/criterion.h>
#include <errno.h>
#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "tests/unit/wifi_bench.h"

TestSuite(wifi_advice, .timeout = 30);

#define has(notes, part) cr_expect(strstr((notes).text, part), "%s", (notes).text)

struct notes {
    char text[4096];
};

/* The lines that follow the advice to move to that channel, or for 0 to stay. */
static struct notes notes_for(const struct bench *bench, int advised)
{
    json_t *const advice = json_pack("{si sb s[]}", "advised_band", advised, "move", advised != 0, "notes");
    bench->radio->ops->annotate(bench->radio, &bench->scan, advice);
    struct notes notes = {""};
    const json_t *const lines = json_object_get(advice, "notes");
    for (size_t i = 0; i < json_array_size(lines); i++)
        text_append(notes.text, sizeof notes.text, "%s\n", json_string_value(json_array_get(lines, i)));
    json_decref(advice);
    return notes;
}

static struct network *named(struct network *network, const char *name, size_t length)
{
    network->name.length = (uint8_t)length;
    memcpy(network->name.bytes, name, length);
    return network;
}
#define NAMED(network, literal) named(network, literal, sizeof(literal) - 1)

static struct bench *laptop(struct bench *bench)
{
    bench->kernel.device.is_station = true;
    return bench;
}

static struct network *connect_to(struct bench *bench, uint8_t channel, int width_mhz)
{
    struct network *const router = NAMED(bench_add_network(laptop(bench), channel, width_mhz, -40), "Home");
    router->connected = true;
    return router;
}

static struct bench *scanned(struct bench *bench)
{
    bench_start(bench);
    cr_assert_eq(bench_scan(bench), SCAN_VALID);
    return bench;
}

Test(wifi_advice, any_name_stays_text)
{
    struct bench *const bench = BENCH(NULL);
    NAMED(bench_add_network(bench, 6, 20, -50), "\0Café\033[2J\n\xff\0%s");
    bench_add_network(bench, 11, 20, -60);
    const struct notes notes = notes_for(scanned(bench), 0);
    has(notes, "-50 dBm  channel   6   20 MHz  \"\\x00Café\\x1b[2J\\x0a\\xff\\x00%s\"\n");
    has(notes, "-60 dBm  channel  11   20 MHz  a hidden network\n");
    cr_expect(!strstr(notes.text, "hostapd"));

    json_t *const heard = bench->radio->ops->heard(bench->radio);
    const json_t *const first = json_array_get(heard, 0);
    cr_expect_str_eq(json_get_text(first, "name"), "\\x00Café\\x1b[2J\\x0a\\xff\\x00%s");
    cr_expect_str_eq(json_get_text(first, "address"), "02:00:00:00:01:00");
    cr_expect(json_get_figure(first, "band") == 6 && json_get_figure(first, "power_dbm") == -50 &&
              json_get_figure(first, "age_s") >= 0);
    cr_expect(json_array_size(heard) == 2 && json_is_null(json_object_get(json_array_get(heard, 1), "name")));
    json_decref(heard);
    bench_destroy(bench);
}

Test(wifi_advice, says_what_to_type_unless_that_would_stop_the_access_point)
{
    struct bench *const bench = running(BENCH("wifi.interface=it's", NULL), 36, VHT(1, 1));
    bench_scan(bench);
    const struct notes notes = notes_for(bench, 153);
    has(notes, "is 80 MHz wide");
    has(notes, " -i 'it'\\''s' chan_switch 10 5765 sec_channel_offset=-1 center_freq1=5775 bandwidth=80 ht vht\n");
    has(notes, "  channel=153\n  ht_capab=[HT40-], followed by its other flags\n  vht_oper_centr_freq_seg0_idx=155\n");

    bench->kernel.device.announces_switches = false;
    bench_scan(bench);
    has(notes_for(bench, 153), "channel=153");
    cr_expect(!strstr(notes_for(bench, 153).text, "chan_switch"));
    bench_destroy(bench);
}

Test(wifi_advice, a_laptop_weighs_its_routers_width_and_leaves_out_its_networks)
{
    struct bench *const bench = BENCH(NULL);
    for (uint8_t channel = 36; channel <= 177; channel++)
        bench->kernel.device.channels[channel].listen_only = bench->kernel.device.channels[channel].no_80 = true;
    struct network *const router = connect_to(bench, 40, 80), *const guest = bench_add_network(bench, 40, 80, -41);
    router->age_s = 600;
    memcpy(guest->address + 1, router->address + 1, ADDRESS_BYTES - 1);
    guest->address[0] = 6;
    NAMED(bench_add_network(bench, 40, 80, -70), "Home");
    offers(scanned(bench), "36, 40, 44, 48, 149, 153, 157, 161");
    cr_expect(bench->radio->band == 40 && bench->radio->heard == 1 && bench->scan.airtime[48].neighbours == 1);
    cr_expect_eq(strchr(bench->kernel.batches, ';')[1], '\0');
    const struct notes notes = notes_for(bench, 149);
    has(notes, "router of \"Home\"");
    has(notes, "If it is your repeater");
    has(notes, "set its 5 GHz channel to 149. Keep the width at 80 MHz.");
    bench_destroy(bench);
}

Test(wifi_advice, a_laptop_does_not_take_its_routers_traffic_for_a_reason_to_leave)
{
    struct bench *const bench = BENCH(NULL);
    connect_to(bench, 1, 20);
    bench_add_survey(bench, 1, -92, 100, 95);
    bench_add_survey(bench, 6, -92, 100, 10);
    bench_add_survey(bench, 11, -92, 100, 30);
    scanned(bench);
    cr_expect(bench->scan.cost[1] <= bench->scan.cost[6] && bench->scan.cost[6] < bench->scan.cost[11]);
    bench_destroy(bench);
}

Test(wifi_advice, a_laptop_says_which_channels_it_withholds)
{
    struct bench *const bench = BENCH(NULL);
    bench->kernel.device.channels[149].power_limit_dbm = 30;
    connect_to(bench, 149, 20);
    offers(scanned(bench), "149");
    has(notes_for(bench, 0), "over 3 dB less power");
    bench_destroy(bench);
}

Test(wifi_advice, a_laptop_follows_its_router_only_until_the_first_result)
{
    struct bench *const bench = BENCH(NULL);
    struct network *const router = connect_to(bench, 1, 20);
    bench_start(bench);
    span_at(5, 36, 80, 0, &router->span);
    cr_assert(bench_scan(bench) == SCAN_VALID && bench->radio->band == 36 && !isnan(bench->scan.cost[149]));
    router->connected = false;
    cr_assert_eq(bench_scan(bench), SCAN_FAILED);
    warns(bench, "scan_failed", "connection of wlan0 changed");
    bench_destroy(bench);
}

Test(wifi_advice, without_a_connection_both_parts_of_the_spectrum_are_ranked)
{
    struct bench *const bench = laptop(BENCH(NULL));
    bench_add_network(bench, 1, 20, -50);
    bench_add_network(bench, 6, 20, -70);
    bench_add_network(bench, 44, 80, -50);
    offers(scanned(bench), "1, 6, 11, 36, 40, 44, 48, 149, 153, 157, 161");
    cr_expect_eq(bench->radio->band, 0);
    has(notes_for(bench, 11), "At 2.4 GHz and 20 MHz wide, the best first: 11, 6, 1.\n"
                              "At 5 GHz and 80 MHz wide, the best first: 149, 153, 157, 161, 44, 36, 40, 48.\n");
    bench_destroy(bench);
}

Test(wifi_advice, a_laptop_that_cannot_scan_names_the_cure)
{
    const struct {
        int failure;
        const char *cure;
    } cases[] = {{EPERM, "with sudo"}, {ENETDOWN, "switch Wi-Fi on"}, {EBUSY, "try again"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct bench *const bench = laptop(BENCH(NULL));
        bench->kernel.scan_failure = cases[i].failure;
        bench->kernel.scan_failures_left = 100;
        bench_start(bench);
        cr_assert_eq(bench_scan(bench), SCAN_FAILED);
        warns(bench, "scan_failed", cases[i].cure);
        bench_destroy(bench);
    }
}

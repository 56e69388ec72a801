#include <stdlib.h>

#include "common/config.h"
#include "tests/unit/sites_support.h"
#include "tools/ddfalab/live/host.h"
#include "tools/ddfalab/live/map.h"
#include "tools/ddfalab/live/tally.h"

TestSuite(live, .timeout = 30);

static struct config configured(const struct settings *settings)
{
    struct config config;
    struct error error;
    const struct config_source source = {.settings = (const char *const *)settings->items,
                                         .setting_count = settings->count};
    cr_assert(config_load(&config, &source, &error), "%s", error.text);
    return config;
}

static struct model *model_of(const char *spec)
{
    struct error error;
    const struct config config = configured(&(struct settings){0});
    struct site *const site = strchr(spec, '\n') ? read_site(spec) : site_load(spec, &(struct site_options){0}, &error);
    return model_create(site, &config, NULL, 0, &error);
}

static void drop(struct model *model)
{
    struct site *const site = (struct site *)model->site;
    model_destroy(model);
    site_destroy(site);
}

struct report {
    int band, switches;
    double sent_s, scan_began_s, switched_s;
    bool unsettled, asleep;
};

/* Every daemon was born at 100 s. */
static void hear(struct tally *tally, uint32_t cluster, struct report report, double delay_s)
{
    json_t *const status = json_pack("{ss si si sb sf sf sf}", "state", report.asleep ? "asleep" : "active", "band",
                                     report.band, "switches", report.switches, "settled", !report.unsettled, "uptime_s",
                                     report.sent_s, "scan_start_age_s", report.sent_s - report.scan_began_s,
                                     "switch_age_s", report.sent_s - report.switched_s);
    tally_hear(tally, cluster, status, 100 + report.sent_s + delay_s);
    json_decref(status);
}

Test(live, a_site_settles_only_on_scans_begun_after_its_last_change)
{
    struct model *const model = model_of("line:2");
    struct tally tally = tally_create(model);
    hear(&tally, 0, (struct report){.band = 1, .unsettled = true}, 0);
    hear(&tally, 1, (struct report){.band = 1, .unsettled = true}, 0);
    cr_expect_float_eq(field_score(tally.field).interference_mw, 1, 1e-12);

    hear(&tally, 1, (struct report){2, 1, .sent_s = 9, .scan_began_s = 8, .switched_s = 5}, 0);
    cr_expect_float_eq(tally.moved_s, 105, 1e-9);
    cr_expect(!tally_site_settled(&tally, 0));
    /* This report waited in its socket until long after the move. */
    hear(&tally, 0, (struct report){1, 0, .sent_s = 5.1, .scan_began_s = 4.9}, 20);
    cr_expect_eq(tally_count_settled(&tally), 2);
    cr_expect(!tally_site_settled(&tally, 0));
    hear(&tally, 0, (struct report){1, 0, .sent_s = 6, .scan_began_s = 5.1}, 20);
    cr_expect(tally_site_settled(&tally, 0));
    cr_expect(!tally_site_settled(&tally, 106));

    hear(&tally, 1, (struct report){2, 1, .sent_s = 30, .switched_s = 5, .unsettled = true, .asleep = true}, 0);
    cr_expect(!tally_site_settled(&tally, 0));
    hear(&tally, 0, (struct report){1, 0, .sent_s = 32, .scan_began_s = 31}, 0);
    cr_expect(tally_site_settled(&tally, 0));
    cr_expect(tally.switches == 1 && field_score(tally.field).active == 1);
    tally_destroy(&tally);
    drop(model);
}

static struct config timed(uint32_t daemons, double cores, const char *given)
{
    struct settings settings = {0};
    if (given)
        settings_add(&settings, "%s", given);
    struct config config = configured(&settings);
    host_choose_timing(&config, daemons, daemons, cores, &settings);
    config = configured(&settings);
    settings_free(&settings);
    return config;
}

static double deliveries_per_s(uint32_t daemons, double cores)
{
    const struct config config = timed(daemons, cores, NULL);
    return (double)daemons * daemons * config.multicast.dwell_s / config.multicast.burst_interval_s /
           config.allocator.scan_interval_s;
}

Test(live, timing_keeps_the_load_level_and_leaves_given_keys_alone)
{
    cr_expect_eq(timed(100, 2, NULL).given, 0);
    for (uint32_t daemons = 1; daemons <= HOST_DAEMONS_MAX; daemons += 37) {
        cr_expect_leq(deliveries_per_s(daemons, 2), 1.1 * deliveries_per_s(1000, 2), "%u daemons", daemons);
        cr_expect_leq(deliveries_per_s(daemons, 0.5), 0.3 * deliveries_per_s(1000, 2), "%u daemons", daemons);
    }
    cr_expect_eq(timed(1000, 2, "allocator.scan_interval=2s").allocator.scan_interval_s, 2);
    cr_expect_eq(timed(1000, 2, "allocator.max_scan_interval=2s").allocator.scan_interval_s, 1);
    const struct config short_dwell = timed(1000, 2, "multicast.dwell=100ms");
    cr_expect(short_dwell.multicast.dwell_s == 0.1 && short_dwell.allocator.scan_interval_s > 1);
}

static char *drawn(const char *spec, const uint8_t *assignment, struct map_style style)
{
    struct model *const model = model_of(spec);
    char *text = NULL;
    size_t size = 0;
    FILE *const out = open_memstream(&text, &size);
    map_draw(model, assignment, &style, out);
    fclose(out);
    drop(model);
    return text;
}

static void expect_map(const char *spec, const char *picture)
{
    static const uint8_t assignment[] = {0, 1, 2, 3, NO_BAND, 0};
    char *const text = drawn(spec, assignment, (struct map_style){.columns = 8, .rows = 3});
    cr_expect_str_eq(text, picture);
    free(text);
}

Test(live, maps_show_each_band_in_its_place)
{
    expect_map("grid:3x2", " 1 2 3\n 4 . 1\n");
    expect_map("hex:3x2", " 1 2 3\n  4 . 1\n");
    expect_map("line:6", " 1 2 3 4\n . 1\n");
    expect_map("x,y\n0,0\n30,20\n10,10\n", "       2\n   3\n 1\n");
    expect_map("x,y\n7,7\n7,7\n", " 2\n");
    expect_map("src,dst,rssi\na,b,-50\n", " 1 2\n");
}

Test(live, maps_never_outgrow_their_room)
{
    static const char *const sites[] = {"line:900", "grid:30x30", "grid:1x900", "hex:90x10", "random:900"};
    static const uint8_t assignment[900];
    for (size_t i = 0; i < ARRAY_LENGTH(sites); i++) {
        for (unsigned columns = 8; columns < 200; columns += 31) {
            const unsigned rows = 2 + columns % 19;
            char *const text = drawn(sites[i], assignment, (struct map_style){.columns = columns, .rows = rows});
            unsigned lines = 0;
            for (const char *line = text; *line; line += strcspn(line, "\n") + 1, lines++)
                cr_expect_leq(strcspn(line, "\n"), columns, "%s", sites[i]);
            cr_expect(lines >= 1 && lines <= rows, "%s", sites[i]);
            free(text);
        }
    }
}

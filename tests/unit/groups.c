#include <criterion/criterion.h>

#include "common/memory.h"
#include "common/units.h"
#include "daemon/radio/multicast/antenna.h"
#include "daemon/radio/multicast/groups.h"

TestSuite(groups, .timeout = 120);

#define SENDERS 40

static struct config configured(double range_m, bool cells, struct position position)
{
    const char *const settings[] = {"cluster.bands=101-164", "channel.shadowing=4dB", "cluster.name=receiver"};
    const struct config_source source = {.settings = settings, .setting_count = ARRAY_LENGTH(settings)};
    struct config config;
    struct error error;
    cr_assert(config_load(&config, &source, &error), "%s", error.text);
    config.channel.range_m = range_m;
    config.multicast.cells = cells;
    config.cluster.position = position;
    return config;
}

static bool joins(const struct group_list *groups, uint16_t group)
{
    for (size_t i = 0; i < groups->count; i++)
        if (groups->offsets[i] == group)
            return true;
    return false;
}

/* On a border, a hair beside it, or anywhere. */
static double draw_coordinate(struct rng *rng, double range_m, double centre_m, uint32_t cells)
{
    const double whole_m = centre_m + range_m * ((double)rng_below(rng, 2 * cells + 1) - cells);
    const double offsets_m[] = {0, -1e-20, 1e-7 * range_m, -1e-7 * range_m, range_m * rng_uniform(rng)};
    return whole_m + offsets_m[rng_below(rng, ARRAY_LENGTH(offsets_m))];
}

struct reading {
    double power_mw[BAND_NUMBERS];
    uint32_t audible, delivered;
};

static struct reading measure(const struct config *config, const struct burst *bursts, const uint8_t *bands)
{
    struct antenna antenna;
    struct error error;
    cr_assert(antenna_open(&antenna, config, &error));
    const struct group_list joined = groups_to_join(config);
    struct roster roster = {0};
    struct burst_counters counters = {0};
    struct reading reading = {0};
    roster_begin_scan(&roster);
    for (size_t i = 0; i < SENDERS; i++) {
        uint8_t bytes[BURST_BYTES];
        struct burst burst = bursts[i];
        burst.names_band = config->multicast.cells;
        burst_encode(&burst, bands[i], &antenna.keyring.keys[0], bytes);
        const struct datagram datagram = {bytes, sizeof bytes, group_to_send(config, burst.emitter.position, bands[i])};
        if (joins(&joined, datagram.group) &&
            antenna_receive(&antenna, &datagram, &roster, &counters) == RECEIVED_BURST)
            reading.delivered++;
    }
    reading.audible = roster.audible;
    roster_end_scan(&roster, reading.power_mw);
    roster_free(&roster);
    antenna_close(&antenna);
    return reading;
}

Test(groups, cells_change_no_measurement)
{
    uint32_t audible = 0, aliased = 0, spared = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        const double range_m = seed % 3 ? 1 + 300 * rng_uniform(&rng) : 5;
        const double centre_m = seed % 2 ? 0 : -range_m * rng_below(&rng, 300000);
        struct position own = {.x_m = draw_coordinate(&rng, range_m, centre_m, 1)};
        own.y_m = draw_coordinate(&rng, range_m, 0, 1);
        const struct config plain = configured(range_m, false, own), cells = configured(range_m, true, own);
        const struct group_list joined = groups_to_join(&cells);
        struct burst bursts[SENDERS];
        uint8_t bands[SENDERS];
        for (uint32_t i = 0; i < SENDERS; i++) {
            struct position at = {.x_m = draw_coordinate(&rng, range_m, centre_m, 2)};
            at.y_m = draw_coordinate(&rng, range_m, 0, 1);
            at.z_m = i % 4 ? 0 : range_m * rng_normal(&rng) / 2;
            if (i == 0)
                at = (struct position){own.x_m + CELL_GROUPS * range_m, own.y_m, 0};
            aliased += i == 0 && joins(&joined, group_to_send(&cells, at, 0));
            bursts[i] = (struct burst){.emitter = {i, at, 1}, .nonce = i, .counter = 1};
            bands[i] = (uint8_t)(101 + rng_below(&rng, 64));
        }
        const struct reading without = measure(&plain, bursts, bands), with = measure(&cells, bursts, bands);
        cr_assert_eq(without.delivered, SENDERS);
        cr_assert_eq(with.audible, without.audible, "seed %lu", (unsigned long)seed);
        for (size_t band = 0; band < BAND_NUMBERS; band++)
            cr_assert_eq(with.power_mw[band], without.power_mw[band], "seed %lu", (unsigned long)seed);
        audible += with.audible;
        spared += SENDERS - with.delivered;
    }
    cr_expect(audible > 1000 && aliased == 600 && spared > 5000, "%u %u %u", audible, aliased, spared);
}

Test(groups, a_cluster_joins_nine_different_groups_of_the_cells)
{
    for (int step = -4000; step < 4000; step += 7) {
        const struct config config = configured(10, true, (struct position){step * 10.0, step * -3.0, 0});
        const struct group_list groups = groups_to_join(&config);
        cr_assert_eq(groups.count, CELLS_AROUND);
        for (size_t i = 0; i < groups.count; i++) {
            cr_assert(groups.offsets[i] >= FIRST_CELL_GROUP && groups.offsets[i] < GROUPS_END);
            for (size_t j = 0; j < i; j++)
                cr_assert_neq(groups.offsets[i], groups.offsets[j]);
        }
    }
}

#include "tests/unit/node_world.h"

#include <assert.h>
#include <stdio.h>

#include "common/node/saved.h"
#include "common/units.h"

#define TODAY_S 1.8e9
#define INTERVAL_S 60.0
#define DELAY_S 300.0

static bool chance(struct world *world, double probability)
{
    return rng_uniform(&world->rng) < probability;
}

static uint8_t any_band(struct world *world)
{
    return (uint8_t)(1 + rng_below(&world->rng, WORLD_BANDS));
}

static uint8_t listed_band(struct world *world)
{
    return world->traits.bands.numbers[rng_below(&world->rng, world->traits.bands.count)];
}

static double microseconds(double time_s)
{
    return ceil(time_s * 1e6) / 1e6;
}

static struct moment moment(const struct world *world)
{
    const double uptime_s = microseconds(world->time_s - world->booted_s);
    return (struct moment){uptime_s, uptime_s, microseconds(TODAY_S + world->time_s + world->wall_error_s),
                           world->utc_offset_s};
}

static void save(struct world *world)
{
    if (world->node && !world->disk_fails && !saved_state_equal(&world->disk, &world->node->saved))
        world->disk = world->node->saved;
}

static void tell(struct world *world, struct node_input input)
{
    input.now = moment(world);
    if (world->watcher.before)
        world->watcher.before(world, &input);
    node_tell(world->node, &input);
    if (world->watcher.told)
        world->watcher.told(world, &input);
}

static void report(struct world *world, bool switched)
{
    const struct node *const node = world->node;
    const struct radio_traits *const traits = &world->traits;
    const uint8_t band = traits->tells_band || switched ? world->band : node->band;
    if (traits->ready ? (band && band != node->band) || !radio_traits_equal(traits, &node->radio) : node->radio.ready)
        tell(world, (struct node_input){.kind = INPUT_RADIO, .band = band, .traits = *traits});
}

static void put_on(struct world *world, uint8_t band, enum world_change change)
{
    if (band == world->band)
        return;
    /* To the node, a move that the owner undoes before it looks is a lost one. */
    world->failures += change == CHANGE_OWNER && world->time_s < world->coming_s + DELAY_S;
    world->band = band;
    world->change = change;
    world->traits.band_forced = change == CHANGE_RADAR;
    world->owner_band = change == CHANGE_OWNER ? band : world->owner_band;
}

static void pass(struct world *world, double span_s)
{
    world->time_s += span_s;
    if (world->coming_band && world->time_s >= world->coming_s) {
        put_on(world, world->coming_band, CHANGE_ORDERED);
        world->coming_band = 0;
    }
}

static void configure(struct world *world)
{
    struct config *const config = world->config == world->configs ? world->configs + 1 : world->configs;
    *config = *world->config;
    world->config = config;
    struct band_list *const bands = &config->cluster.bands;
    uint32_t left_out = 0;
    while (__builtin_popcount(left_out) < 2 && chance(world, 0.5))
        left_out |= 1U << any_band(world);
    bands->count = 0;
    for (uint8_t band = 1; band <= WORLD_BANDS; band++)
        if (!(left_out >> band & 1))
            bands->numbers[bands->count++] = band;
    world->traits.bands = *bands;
    config->cluster.initial_band = chance(world, 0.08) ? listed_band(world) : 0;
    config->cluster.fallback_band = chance(world, 0.3) ? listed_band(world) : 0;
    config->radio.dry_run = chance(world, 0.05);
    config->allocator.margin_db = chance(world, 0.2) ? 3 : 0;
    config->move_window = (struct window){0};
    if (chance(world, 0.15))
        config->move_window = (struct window){(uint16_t)rng_below(&world->rng, 1440), 700};
}

/* What is on the disk goes through the file's format, as it would. The history is slow to parse, and decides nothing.
 */
static void start(struct world *world)
{
    struct saved_state saved = world->disk;
    saved.history.count = world->seed % 64 == 0 ? saved.history.count : 0;
    json_t *const root = saved_state_json(&saved);
    struct error error;
    const bool read = saved_state_read(root, &saved, &error);
    assert(read && saved_state_equal(&saved, &world->disk));
    json_decref(root);

    char boot_id[16];
    snprintf(boot_id, sizeof boot_id, "b%u", world->boots);
    const struct moment now = moment(world);
    const uint64_t seed = rng_next(&world->rng);
    world->node = node_create(world->config, &saved, seed, boot_id, &now);
    world->steady_scans = 0;
    if (world->watcher.started)
        world->watcher.started(world, &saved, seed);
}

static void restart_radio(struct world *world)
{
    if (!world->traits.stores_band)
        put_on(world, world->owner_band, CHANGE_RESTART);
}

static void crash(struct world *world)
{
    world->disk_was_stale |= !saved_state_equal(&world->disk, &world->node->saved);
    node_destroy(world->node);
    world->node = NULL;
    if (world->radio == WORLD_EMULATED)
        world->band = 0;
    if (chance(world, 0.4)) {
        pass(world, 30);
        world->boots++;
        world->booted_s = world->time_s - 10;
        restart_radio(world);
    }
}

static void scan(struct world *world)
{
    struct scan *const scan = &world->scan;
    scan->result = chance(world, 0.03) ? (enum scan_result)(1 + rng_below(&world->rng, SCAN_RESULTS - 1)) : SCAN_VALID;
    scan->caveat = chance(world, 0.01) ? (enum scan_caveat)rng_below(&world->rng, CAVEATS) : CAVEAT_NONE;
    scan->exact = world->noise_db == 0;
    for (uint8_t band = 1; band <= WORLD_BANDS; band++) {
        const bool listed = band_list_index(&world->traits.bands, band) != NO_BAND;
        const double noise_db = world->noise_db * (rng_uniform(&world->rng) - rng_uniform(&world->rng));
        scan->cost[band] = scan->power_mw[band] =
            listed && !chance(world, 0.02) ? from_db(world->level_db[band] + noise_db) : NAN;
    }
    pass(world, 1);
    report(world, false);
    world->steady_scans += scan->result == SCAN_VALID;
    tell(world, (struct node_input){.kind = INPUT_SCAN, .scan = scan});
}

static void switch_to(struct world *world, const struct node_order *order)
{
    save(world);
    if (chance(world, 0.03)) {
        crash(world);
        return;
    }
    pass(world, 1);
    enum switch_result result = world->traits.stores_band ? SWITCH_PENDING : SWITCH_DONE;
    if (world->radio != WORLD_EMULATED && chance(world, 0.15))
        result = order->urgent || chance(world, 0.5) ? SWITCH_REFUSED : SWITCH_POSTPONED;
    world->failures += result == SWITCH_REFUSED;
    if (result == SWITCH_DONE) {
        put_on(world, order->band, CHANGE_ORDERED);
    } else if (result == SWITCH_PENDING) {
        /* Some come late, and some never. */
        const bool on_time = !world->traits.tells_band || chance(world, 0.7);
        world->failures += !on_time;
        world->announced_s = world->time_s;
        world->coming_s = world->time_s + DELAY_S * (on_time ? 0.99 : 1 + 3 * rng_uniform(&world->rng));
        world->coming_band = on_time || chance(world, 0.5) ? order->band : 0;
    }
    if (chance(world, 0.05)) {
        crash(world);
        return;
    }
    report(world, result == SWITCH_DONE);
    tell(world, (struct node_input){.kind = INPUT_SWITCH, .result = result});
}

static void obey(struct world *world)
{
    report(world, false);
    const struct moment now = moment(world);
    const struct node_order order = node_next(world->node, &now);
    if (world->watcher.ordered)
        world->watcher.ordered(world, &order);
    if (order.kind == ORDER_SWITCH) {
        switch_to(world, &order);
        return;
    }
    /* The radio is asked for its band at least this often while a move is announced. */
    if (order.kind == ORDER_WAIT)
        pass(world, fmin(order.until_s - now.clock_s, DELAY_S / 2));
    else
        scan(world);
}

static void disturb_radio(struct world *world)
{
    const uint32_t what = rng_below(&world->rng, 8);
    if (what < 2 && world->traits.tells_band && world->radio != WORLD_EMULATED)
        put_on(world, any_band(world), CHANGE_OWNER);
    else if (what < 4 && world->radio == WORLD_ACCESS_POINT)
        restart_radio(world);
    else if (what == 4 && world->radio == WORLD_ACCESS_POINT)
        put_on(world, any_band(world), CHANGE_RADAR);
    else if (what == 5 && world->radio != WORLD_EMULATED)
        world->traits.ready = false;
    else if (what == 6 && world->radio == WORLD_ACCESS_POINT)
        world->traits.movable = false;
}

static void command(struct world *world)
{
    const uint32_t what = rng_below(&world->rng, 8);
    const struct node *const node = world->node;
    if (what < 3) {
        configure(world);
        tell(world, (struct node_input){.kind = INPUT_RELOAD, .config = world->config});
    } else if (what < 5 && node->radio.ready && !node_only_measures(node)) {
        tell(world, (struct node_input){.kind = INPUT_PIN, .band = listed_band(world)});
    } else if (what == 5) {
        tell(world, (struct node_input){.kind = INPUT_SLEEP});
    }
}

/* What was broken or set aside comes back after a while. */
static void recover(struct world *world)
{
    world->traits.ready = world->traits.movable = true;
    world->disk_fails = false;
    if (world->node && world->node->asleep)
        tell(world, (struct node_input){.kind = INPUT_WAKE});
    if (world->node && world->node->saved.pin && chance(world, 0.4))
        tell(world, (struct node_input){.kind = INPUT_PIN});
}

static void step(struct world *world)
{
    const uint32_t what = rng_below(&world->rng, 1000);
    if (what < 25) {
        world->level_db[world->band && chance(world, 0.6) ? world->band : any_band(world)] =
            -90 + 50 * rng_uniform(&world->rng);
        world->steady_scans = 0;
    } else if (what < 55) {
        disturb_radio(world);
    } else if (what < 155) {
        recover(world);
    } else if (what < 157) {
        world->disk_fails = true;
    } else if (what < 159) {
        world->wall_error_s = chance(world, 0.5) ? 0 : 1e8 * (rng_uniform(&world->rng) - 0.5);
        world->clock_was_wrong = true;
    } else if (what < 161) {
        world->utc_offset_s = 3600 - world->utc_offset_s;
    } else if (!world->node) {
        pass(world, chance(world, 0.7) ? 1 : 3000 * rng_uniform(&world->rng));
        if (what < 300)
            disturb_radio(world);
        else if (what < 400)
            configure(world);
        else
            start(world);
    } else if (what < 185) {
        crash(world);
    } else if (what < 215) {
        command(world);
    } else {
        obey(world);
    }
    if (world->node && chance(world, 0.002))
        crash(world);
    save(world);
}

void world_run(struct world *world, uint64_t seed, unsigned steps, const struct world_watcher *watcher)
{
    static struct config defaults;
    struct error error;
    if (!defaults.cluster.bands.count)
        config_load_text(&defaults, "[allocator]\nscan_interval = 1min\nbackoff = 15s\n", &(struct config_source){0},
                         &error);
    *world = (struct world){.seed = seed, .rng = rng_seeded(seed, 1), .watcher = *watcher, .configs = {defaults}};
    world->config = world->configs;
    world->config->allocator.hold_s = (double[]){0, 10 * INTERVAL_S, 21 * 86400.0}[rng_below(&world->rng, 3)];
    world->booted_s = -2000 * rng_uniform(&world->rng);
    world->announced_s = world->coming_s = -INFINITY;
    world->radio = (enum world_radio)rng_below(&world->rng, WORLD_RADIOS);
    const bool tells = world->radio < WORLD_BLIND;
    const bool stores = world->radio == WORLD_NETWORK || world->radio == WORLD_BLIND_NETWORK;
    world->traits = (struct radio_traits){.ready = true,
                                          .kind = 1,
                                          .movable = true,
                                          .emulated = world->radio == WORLD_EMULATED,
                                          .tells_band = tells,
                                          .stores_band = stores,
                                          .announce_wait_s = stores ? DELAY_S * (tells ? 2 : 1) : 0};
    world->band = world->owner_band = world->radio == WORLD_EMULATED ? 0 : any_band(world);
    world->noise_db = world->radio == WORLD_EMULATED ? 0 : 4 * rng_uniform(&world->rng);
    for (uint8_t band = 1; band <= WORLD_BANDS; band++)
        world->level_db[band] = -90 + 40 * rng_uniform(&world->rng);
    scan_init(&world->scan, SCAN_VALID);
    configure(world);
    for (unsigned i = 0; i < steps; i++)
        step(world);
    node_destroy(world->node);
    world->node = NULL;
}

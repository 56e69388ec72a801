/* The node's promises, asserted after every step of many seeded histories. DDFA_SEED=N runs and prints one of them. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/units.h"
#include "tests/unit/node_world.h"

TestSuite(node_histories, .timeout = 240);

#define HISTORIES 10000
#define STEPS 200

/* Faults that a release had, which must not go unnoticed if they come back. */
enum fault {
    FAULT_NONE,
    FAULT_START_RESTORES_SAVED_BAND,
    FAULT_ANNOUNCEMENT_STARTS_HOLD,
    FAULT_HOLD_KEEPS_UNLISTED_BAND,
};

/* What an onlooker knows, who sees the radio and the node's orders. */
struct onlooker {
    enum fault fault;
    bool verbose;
    const char *broken; /* the first promise */

    uint8_t known_band, known_owner_band, saved_band; /* to the node, before this input */
    uint8_t asked_band;
    struct timestamp last_move;
    bool scanned;         /* validly, in this run */
    bool fresh_scan;      /* the last input was a valid scan, without a caveat */
    bool window_was_open; /* at the last scan */
    bool awaits_return;   /* in this run, the radio was seen to have forgotten a move */
    uint32_t failures;    /* the radio's, when this run began */
    bool disturbed;       /* this run began with a move announced, or has had a return, so a retry may be waiting */
    double moved_s;       /* our last move that began a hold */
    uint64_t moves[CAUSES];
};

static void promise(struct world *world, bool kept, const char *text)
{
    struct onlooker *const onlooker = world->watcher.context;
    if (!kept && onlooker->verbose)
        fprintf(stderr, "BROKEN: %s\n", text);
    if (!kept && !onlooker->broken)
        onlooker->broken = text;
}

static bool listed(const struct world *world, uint8_t band)
{
    return band_list_index(&world->traits.bands, band) != NO_BAND;
}

static bool window_is_open(const struct world *world)
{
    const struct window *const window = &world->config->move_window;
    const struct moment *const now = &world->node->now;
    const int64_t minute = (int64_t)(now->wall_s + now->utc_offset_s) / 60;
    return !window->length_min || (now->uptime_s >= 600 && (minute - window->opens_min) % 1440 < window->length_min);
}

static void on_start(struct world *world, const struct saved_state *saved, uint64_t seed)
{
    (void)seed;
    struct onlooker *const onlooker = world->watcher.context;
    onlooker->scanned = onlooker->fresh_scan = onlooker->awaits_return = false;
    onlooker->failures = world->failures;
    onlooker->disturbed = saved->pending.since.set;
    onlooker->asked_band = saved->pending.move.to;
    onlooker->last_move = saved->last_move;
    if (onlooker->verbose)
        fprintf(stderr, "%9.1f start: radio %d on %u, saved %u, owner %u, pin %u, pending %u\n", world->time_s,
                world->radio, world->band, saved->band, saved->owner_band, saved->pin, saved->pending.move.to);
}

static void before_input(struct world *world, const struct node_input *input)
{
    (void)input;
    struct onlooker *const onlooker = world->watcher.context;
    const struct node *const node = world->node;
    onlooker->known_band = node->started ? node->band : node->saved.band;
    onlooker->known_owner_band = node_owner_band(node);
    onlooker->saved_band = node->saved.band;
}

static void put_fault_back(struct world *world, const struct node_input *input)
{
    const struct onlooker *const onlooker = world->watcher.context;
    struct node *const node = world->node;
    struct pending_move *const pending = &node->saved.pending;
    const uint8_t saved_band = onlooker->saved_band;
    if (onlooker->fault == FAULT_START_RESTORES_SAVED_BAND && input->kind == INPUT_RADIO && !onlooker->scanned &&
        saved_band && saved_band != node->band && pending->phase == PHASE_NONE)
        *pending = (struct pending_move){.phase = PHASE_WANTED, .move = move_to(saved_band, CAUSE_START)};
    if (onlooker->fault == FAULT_ANNOUNCEMENT_STARTS_HOLD && input->kind == INPUT_SWITCH && node_announced_band(node))
        node->saved.last_move = timestamp_at(&node->now, node->boot_id);
    if (onlooker->fault == FAULT_HOLD_KEEPS_UNLISTED_BAND && pending->phase == PHASE_WANTED &&
        pending->move.cause == CAUSE_UNLISTED && node_view(node).held_until_s > node->now.clock_s)
        *pending = (struct pending_move){0};
}

/* Whether the hold began anew, as opposed to being dated better. */
static bool hold_restarted(struct world *world)
{
    struct onlooker *const onlooker = world->watcher.context;
    const struct timestamp *const stamp = &world->node->saved.last_move;
    const bool restarted = stamp->set && stamp->uptime_s > 0 && stamp->uptime_s != onlooker->last_move.uptime_s;
    onlooker->last_move = *stamp;
    return restarted;
}

static void after_input(struct world *world, const struct node_input *input)
{
    struct onlooker *const onlooker = world->watcher.context;
    const struct node *const node = world->node;
    put_fault_back(world, input);
    if (onlooker->verbose)
        fprintf(stderr, "%9.1f input %d (band %u, result %d): on %u, believes %u, saved %u, owner %u, phase %d\n",
                world->time_s, input->kind, input->band, input->result, world->band, node->band, node->saved.band,
                node->saved.owner_band, node->saved.pending.phase);
    onlooker->fresh_scan = input->kind == INPUT_SCAN && input->scan->result == SCAN_VALID && !input->scan->caveat;
    onlooker->scanned |= input->kind == INPUT_SCAN && input->scan->result == SCAN_VALID;
    onlooker->window_was_open = input->kind == INPUT_SCAN ? window_is_open(world) : onlooker->window_was_open;
    const bool restarted = hold_restarted(world);
    if (!world->traits.tells_band)
        return;

    const bool reported = input->kind == INPUT_RADIO && input->traits.ready;
    const bool changed = reported && onlooker->known_band && world->band && world->band != onlooker->known_band;
    const bool asked = world->band == onlooker->asked_band;
    const bool forgot = changed && !asked && !world->traits.stores_band && !world->traits.band_forced &&
                        world->band == onlooker->known_owner_band && world->band != onlooker->saved_band;
    promise(world, !reported || node->band == world->band, "it knows the band that the radio tells");
    promise(world, !restarted || changed, "only a move that happened starts the hold");
    promise(world, !restarted || !forgot, "a radio that forgets its band starts no hold");
    if (changed && world->change == CHANGE_OWNER && !asked)
        promise(world, node_owner_band(node) == world->band, "it remembers the owner's choice");
    if (changed &&
        (world->change == CHANGE_RADAR || (world->change == CHANGE_ORDERED && asked && !world->traits.stores_band)) &&
        onlooker->known_owner_band)
        promise(world, node_owner_band(node) == onlooker->known_owner_band, "only the owner changes the owner's band");
    if (changed)
        onlooker->awaits_return = forgot;
    if (restarted)
        onlooker->moved_s = world->time_s;
    if (changed || (input->kind == INPUT_SWITCH && input->result != SWITCH_PENDING))
        onlooker->asked_band = 0;
}

static double gain_db(const struct world *world, uint8_t to)
{
    return to_db(world->scan.cost[world->node->band] / world->scan.cost[to]) - world->config->allocator.margin_db;
}

static void check_switch(struct world *world, uint8_t to)
{
    struct onlooker *const onlooker = world->watcher.context;
    const struct node *const node = world->node;
    const struct config *const config = world->config;
    const enum move_cause cause = node->saved.pending.move.cause;
    const bool operators = to == node->saved.pin || (cause == CAUSE_START && !onlooker->scanned);
    const bool trustworthy = !world->disk_was_stale && !world->clock_was_wrong;
    onlooker->moves[cause]++;
    onlooker->asked_band = to;
    onlooker->disturbed |= cause == CAUSE_RETURN;
    promise(world, listed(world, to) && world->traits.ready, "it orders only listed bands, of a radio that is ready");
    promise(world, (!config->radio.dry_run && world->traits.movable) || (world->traits.emulated && !world->band),
            "a dry run moves nothing");
    if (world->traits.tells_band && world->band && cause == CAUSE_START)
        promise(world, to == node->saved.pin || to == node->config->cluster.initial_band,
                "a radio that tells its band is moved before a scan only by a pin or initial_band");
    if (world->radio == WORLD_NETWORK && !world->disk_was_stale && world->change != CHANGE_OWNER)
        promise(world, world->coming_band != to || world->time_s > world->announced_s + 300,
                "a move is announced once");
    if (operators)
        return;
    promise(world, onlooker->fresh_scan || (onlooker->scanned && !listed(world, node->band)),
            "any other move follows a sound scan");
    promise(world, !node->saved.pin && !node->asleep, "it does not choose while pinned or asleep");
    if (!listed(world, node->band) && cause != CAUSE_RETURN)
        return;
    promise(world, onlooker->window_was_open, "moves wait for the window");
    if (cause == CAUSE_RETURN) {
        promise(world, onlooker->awaits_return && to == node->saved.band && gain_db(world, to) >= 3,
                "it returns only after the radio forgot, and to a band that is clearly better");
        return;
    }
    if (trustworthy && world->traits.tells_band)
        promise(world, world->time_s >= onlooker->moved_s + config->allocator.hold_s - 2, "the hold is kept");
    if (world->steady_scans >= 5)
        promise(world, world->level_db[to] < world->level_db[node->band] + 2 * world->noise_db,
                "it does not move to a louder band");
}

static void check_stay(struct world *world, const struct node_order *order)
{
    const struct onlooker *const onlooker = world->watcher.context;
    const struct node *const node = world->node;
    if (!world->traits.ready)
        return;
    promise(world, order->kind == ORDER_SCAN || order->until_s > node->now.clock_s, "a wait lies ahead");
    promise(world, node->asleep || order->until_s <= node->now.clock_s + 16 * 1.5 * 60, "scans go on");
    if (node_only_measures(node) || world->failures > onlooker->failures || onlooker->disturbed ||
        node->saved.pending.phase != PHASE_NONE)
        return;
    promise(world, !node->saved.pin || node->saved.pin == node->band, "a pin is followed at once");
    if (!onlooker->fresh_scan || node->asleep || node->saved.pin)
        return;
    bool measured = false;
    for (uint8_t band = 1; band <= WORLD_BANDS; band++)
        measured |= !isnan(world->scan.cost[band]);
    promise(world, !measured || listed(world, node->band), "no hold keeps it off its list, or without a band");
    if (onlooker->awaits_return && onlooker->window_was_open)
        promise(world, !(gain_db(world, node->saved.band) >= 3), "it returns as soon as one scan shows a clear gain");
}

static void on_order(struct world *world, const struct node_order *order)
{
    struct onlooker *const onlooker = world->watcher.context;
    if (onlooker->verbose && order->kind == ORDER_SWITCH)
        fprintf(stderr, "%9.1f order: to %u, %s; truly %.1f dB quieter for %u scans, with %.1f dB of noise\n",
                world->time_s, order->band, move_cause_name(world->node->saved.pending.move.cause),
                world->level_db[world->band] - world->level_db[order->band], world->steady_scans, world->noise_db);
    promise(world, !hold_restarted(world) || !world->traits.tells_band, "only a move that happened starts the hold");
    if (order->kind == ORDER_SWITCH)
        check_switch(world, order->band);
    else
        check_stay(world, order);
    /* An announced move that it has given up on is no longer its own. */
    if (world->node->started && world->node->saved.pending.phase == PHASE_NONE)
        onlooker->asked_band = 0;
    onlooker->fresh_scan = false;
}

static struct onlooker watch(uint64_t seed, enum fault fault, bool verbose)
{
    static struct world world;
    struct onlooker onlooker = {.fault = fault, .verbose = verbose, .moved_s = -INFINITY};
    world_run(&world, seed, STEPS, &(struct world_watcher){on_start, before_input, after_input, on_order, &onlooker});
    return onlooker;
}

Test(node_histories, keep_every_promise)
{
    const char *const chosen = getenv("DDFA_SEED");
    const uint64_t first = chosen ? strtoull(chosen, NULL, 10) : 1, count = chosen ? 1 : HISTORIES;
    uint64_t moves[CAUSE_OUTSIDE] = {0};
    for (uint64_t seed = first; seed < first + count; seed++) {
        const struct onlooker onlooker = watch(seed, FAULT_NONE, chosen);
        if (onlooker.broken)
            cr_assert_fail("broken: %s; DDFA_SEED=%llu shows the history", onlooker.broken, (unsigned long long)seed);
        for (size_t cause = 0; cause < CAUSE_OUTSIDE; cause++)
            moves[cause] += onlooker.moves[cause];
    }
    for (enum move_cause cause = 0; cause < CAUSE_OUTSIDE && !chosen; cause++)
        cr_expect(moves[cause] >= 100 || cause == CAUSE_EXPLORING, "only %d moves for \"%s\"", (int)moves[cause],
                  move_cause_name(cause));
}

static void expect_found(enum fault fault, const char *promise_text)
{
    for (uint64_t seed = 1; seed <= 200; seed++) {
        const char *const broken = watch(seed, fault, false).broken;
        if (broken && strstr(broken, promise_text))
            return;
    }
    cr_expect_fail("200 histories did not show that \"%s\" is broken", promise_text);
}

Test(node_histories, find_the_faults_of_earlier_releases)
{
    expect_found(FAULT_START_RESTORES_SAVED_BAND, "moved before a scan");
    expect_found(FAULT_ANNOUNCEMENT_STARTS_HOLD, "only a move that happened");
    expect_found(FAULT_HOLD_KEEPS_UNLISTED_BAND, "off its list");
}

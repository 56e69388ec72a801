/* What the node is told, and what it orders. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/node/internal.h"
#include "common/text.h"

/* A larger change in the time of boot means that the wall clock was set. */
#define CLOCK_STEP_S 2.0
/* While a move waits for its window, local time is looked at this often, since it may jump. */
#define WINDOW_CHECK_S 60.0

struct node *node_create(const struct config *config, const struct saved_state *saved, uint64_t seed,
                         const char *boot_id, const struct moment *now)
{
    struct node *const node = xcalloc(1, sizeof *node);
    node->config = config;
    node->rule = config->allocator;
    node->allocator = xcalloc(1, allocator_size(BANDS_MAX));
    node->saved = *saved;
    node->rng = rng_seeded(seed, 0);
    node->window_delay = rng_uniform(&node->rng);
    node->now = *now;
    node->unit = COST_UNITS;
    text_copy(node->boot_id, sizeof node->boot_id, boot_id);
    return node;
}

void node_destroy(struct node *node)
{
    if (node)
        free(node->allocator);
    free(node);
}

void node_advance(struct node *node, const struct moment *now)
{
    /* It ends at its own time, so that the result does not depend on when the node is called. */
    if (node->started && node_announced_band(node) && now->clock_s >= node->announced_until_s) {
        const double early_s = now->clock_s - node->announced_until_s;
        node->now = (struct moment){node->announced_until_s, now->uptime_s - early_s, now->wall_s - early_s, 0};
        node->notices.lost = node->radio.tells_band ? node_announced_band(node) : 0;
        move_end(node, node->radio.tells_band ? OUTCOME_FAILED : OUTCOME_MADE);
    }
    const double step_s = (now->wall_s - now->uptime_s) - (node->now.wall_s - node->now.uptime_s);
    if (fabs(step_s) > CLOCK_STEP_S)
        history_shift(&node->saved.history, step_s);
    node->now = *now;
    const struct timestamp stamp = node_timestamp(node);
    timestamp_correct(&node->saved.last_move, &stamp);
}

static void change_bands(struct node *node, const struct band_list *old)
{
    const struct band_list *const bands = &node->radio.bands;
    uint8_t old_index[BANDS_MAX];
    for (size_t i = 0; i < bands->count; i++)
        old_index[i] = band_list_index(old, bands->numbers[i]);
    node->rule = config_allocator(node->config, bands);
    allocator_change_bands(node->allocator, bands->count, old_index, node_index(node, node->band), node->now.clock_s);
    node_drop_unlisted_pin(node);
    allocator_on_reconfigured(node->allocator, node->now.clock_s);
    node->advised_band = 0;
}

static void on_radio(struct node *node, const struct radio_traits *traits, uint8_t band)
{
    const struct radio_traits old = node->radio;
    node->radio.ready = false;
    if (!traits->ready)
        return;
    node->radio = *traits;
    if (!node->started || old.kind != traits->kind || old.spectrum_ghz != traits->spectrum_ghz) {
        node_start(node, band);
        return;
    }
    if (!band_list_equal(&old.bands, &traits->bands))
        change_bands(node, &old.bands);
    if (band && (traits->tells_band || node->saved.pending.phase == PHASE_ASKED))
        move_follow(node, band);
}

/* A switch that succeeded has already been seen in the radio's band. */
static void on_switch(struct node *node, enum switch_result result)
{
    if (node->saved.pending.phase < PHASE_ASKED)
        return;
    if (result == SWITCH_PENDING)
        move_announce(node);
    else
        move_end(node, result == SWITCH_POSTPONED ? OUTCOME_DROPPED : OUTCOME_FAILED);
}

static void on_command(struct node *node, const struct node_input *input)
{
    const bool was_pinned = node->saved.pin, was_asleep = node->asleep;
    if (input->kind == INPUT_PIN) {
        node->saved.pin = input->band;
        node->failures = 0;
        node->retry_s = -INFINITY;
        if (input->band)
            node_sign_saved(node);
    } else if (input->kind == INPUT_RELOAD) {
        node->config = input->config;
        node->rule = config_allocator(node->config, &node->radio.bands);
        node->advised_band = node_only_measures(node) ? node->advised_band : 0;
    } else {
        node->asleep = input->kind == INPUT_SLEEP;
    }
    node->waits_for_window = false;
    if (!node->started)
        return;
    if (node->asleep != was_asleep)
        node_reset_allocator(node, true);
    else if (input->kind == INPUT_RELOAD || was_pinned != (node->saved.pin != 0))
        allocator_on_reconfigured(node->allocator, node->now.clock_s);
}

void node_tell(struct node *node, const struct node_input *input)
{
    node_advance(node, &input->now);
    /* A wish that has not been acted on is out of date, and the next scan repeats it if it holds. */
    const struct pending_move *const pending = &node->saved.pending;
    const bool wanted = pending->phase == PHASE_WANTED;
    if (wanted && (pending->move.cause != CAUSE_START || input->kind == INPUT_PIN))
        move_end(node, OUTCOME_DROPPED);
    if (input->kind == INPUT_RADIO)
        on_radio(node, &input->traits, input->band);
    else if (input->kind == INPUT_SWITCH)
        on_switch(node, input->result);
    else if (input->kind != INPUT_SCAN)
        on_command(node, input);
    else if (node->started && !node->asleep)
        node_decide(node, input->scan);
}

struct node_order node_next(struct node *node, const struct moment *now)
{
    node_advance(node, now);
    const struct pending_move *const pending = &node->saved.pending;
    double until_s = node->started && node_announced_band(node) ? node->announced_until_s : INFINITY;
    if (!node->radio.ready)
        return (struct node_order){.kind = ORDER_WAIT, .until_s = until_s};

    const uint8_t pin = node->saved.pin;
    if (pin && pin != node->band && pending->phase == PHASE_NONE && !node_only_measures(node)) {
        until_s = node->retry_s;
        if (now->clock_s >= node->retry_s)
            move_want(node, move_to(pin, CAUSE_PIN));
    }
    if (pending->phase == PHASE_WANTED &&
        (node_index(node, pending->move.to) == NO_BAND || (node_only_measures(node) && !node->radio.emulated)))
        move_end(node, OUTCOME_DROPPED);
    if (pending->phase == PHASE_WANTED) {
        move_ask(node);
        const bool urgent = pending->move.cause == CAUSE_PIN || pending->move.cause == CAUSE_START;
        return (struct node_order){.kind = ORDER_SWITCH, .band = pending->move.to, .urgent = urgent};
    }

    double scan_s = node->asleep ? INFINITY : allocator_next_scan_s(node->allocator);
    if (node->waits_for_window) {
        const double spread_s = fmin(node->rule.scan_interval_s, 60.0 * node->config->move_window.length_min / 4);
        scan_s = fmin(scan_s, now->clock_s + node_free_in_s(node, node->window_delay * spread_s));
        until_s = fmin(until_s, now->clock_s + WINDOW_CHECK_S);
    }
    return (struct node_order){.kind = now->clock_s >= scan_s ? ORDER_SCAN : ORDER_WAIT,
                               .until_s = fmin(until_s, scan_s)};
}

struct allocator_view node_view(const struct node *node)
{
    struct allocator_view view = {.reason = REASON_STARTING,
                                  .rival = NO_BAND,
                                  .favoured = NO_BAND,
                                  .scan_interval_s = node->rule.scan_interval_s};
    if (node->started)
        view = allocator_view(node->allocator);
    const enum move_phase phase = node->saved.pending.phase;
    view.held_until_s = node->now.clock_s + node_hold_left_s(node);
    view.settled &= node->radio.ready && phase == PHASE_NONE;
    if (node->saved.pin) {
        view.exploring = false;
        view.favoured = NO_BAND;
        view.evidence = 0;
    }
    if (node->asleep)
        view.reason = REASON_ASLEEP;
    else if (node->saved.pin && node->started)
        view.reason = REASON_PINNED;
    else if (phase != PHASE_NONE)
        view.reason = REASON_MOVING;
    else if (node->caveat)
        view.reason = REASON_UNMEASURED;
    else if (node->failures && node->now.clock_s < node->retry_s && view.evidence >= 1)
        view.reason = REASON_REFUSED;
    return view;
}

double node_estimate(const struct node *node, uint8_t band)
{
    const uint8_t index = node_index(node, band);
    return index == NO_BAND ? NAN : allocator_estimate(node->allocator, index);
}

bool radio_traits_equal(const struct radio_traits *a, const struct radio_traits *b)
{
    return a->ready == b->ready && band_list_equal(&a->bands, &b->bands) && a->kind == b->kind &&
           a->spectrum_ghz == b->spectrum_ghz && a->movable == b->movable && a->emulated == b->emulated &&
           a->tells_band == b->tells_band && a->stores_band == b->stores_band && a->band_forced == b->band_forced &&
           a->announce_wait_s == b->announce_wait_s;
}

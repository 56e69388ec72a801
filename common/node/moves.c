#include "common/node/internal.h"

#define PIN_RETRY_S 5.0
#define RETRY_DOUBLINGS_MAX 8
/* A radio that forgets its band again within so many scans of a return is taken to refuse it. */
#define RELAPSE_SCANS 3

void node_sign_saved(struct node *node)
{
    node->saved.radio_kind = node->radio.kind;
    node->saved.spectrum_ghz = node->radio.spectrum_ghz;
}

void node_reset_allocator(struct node *node, bool resumed)
{
    node->rule = config_allocator(node->config, &node->radio.bands);
    allocator_init(node->allocator, &node->rule, node->radio.bands.count, rng_next(&node->rng),
                   node_index(node, node->band), resumed, node->now.clock_s);
    node->advised_band = 0;
}

/* Until the first move, the band is the owner's, and is not worth a write to flash. */
static void save_origin(struct node *node)
{
    if (!node->saved.band)
        node->saved.band = node->saved.owner_band = node->band;
    node_sign_saved(node);
}

static void wait_to_retry(struct node *node, double first_wait_s)
{
    node->retry_s = node->now.clock_s + first_wait_s * (1 << node->failures);
    if (node->failures < RETRY_DOUBLINGS_MAX)
        node->failures++;
}

static void commit(struct node *node, struct move move)
{
    struct saved_state *const saved = &node->saved;
    const bool ours = move.cause < CAUSE_OUTSIDE;
    save_origin(node);
    /* A first band interrupts nobody, and restoring the saved band is part of the move that is already being held. */
    const bool restores = move.to == saved->band && ours, held = node->band && move.cause != CAUSE_START && !restores;
    if (move.cause != CAUSE_FORGOTTEN) {
        saved->band = move.to;
        saved->last_move = held ? node_timestamp(node) : saved->last_move;
    }
    if (move.cause == CAUSE_OUTSIDE)
        saved->owner_band = move.to;
    if (move.cause == CAUSE_FORGOTTEN && node->has_returned && node->scans_on_band < RELAPSE_SCANS) {
        wait_to_retry(node, node->rule.scan_interval_s);
    } else {
        node->failures = move.cause == CAUSE_RETURN ? node->failures : 0;
        node->retry_s = -INFINITY;
    }

    move.from = node->band;
    move.wall_s = node->now.wall_s;
    move.uptime_s = node->now.uptime_s;
    history_add(&saved->history, &move);
    node->switches += move.from && ours && move.cause != CAUSE_START;
    node->band = move.to;
    node->has_returned = move.cause == CAUSE_RETURN;
    node->advised_band = 0;
    node->scans_on_band = 0;
    if (move.cause == CAUSE_START)
        node_reset_allocator(node, restores);
    else
        allocator_on_band(node->allocator, node_index(node, move.to), ours && move.cause < CAUSE_PIN,
                          node->now.clock_s);
}

void move_want(struct node *node, struct move move)
{
    move.from = node->band;
    node->saved.pending = (struct pending_move){.phase = PHASE_WANTED, .move = move};
}

static void save_pending(struct node *node)
{
    save_origin(node);
    if (!node->saved.pending.since.set)
        node->saved.pending.since = node_timestamp(node);
}

void move_ask(struct node *node)
{
    node->saved.pending.phase = PHASE_ASKED;
    /* Saved before the network hears of it, so that no crash can make it announce the move twice. */
    if (node->radio.stores_band && node->radio.tells_band)
        save_pending(node);
}

void move_announce(struct node *node)
{
    node->saved.pending.phase = PHASE_ANNOUNCED;
    node->announced_until_s = node->now.clock_s + node->radio.announce_wait_s;
    save_pending(node);
}

void move_end(struct node *node, enum move_outcome outcome)
{
    const struct move move = node->saved.pending.move;
    node->saved.pending = (struct pending_move){0};
    if (outcome == OUTCOME_MADE) {
        commit(node, move);
    } else if (outcome == OUTCOME_FAILED) {
        node->pin_refusals += move.to == node->saved.pin;
        wait_to_retry(node, move.to == node->saved.pin ? PIN_RETRY_S : node->rule.scan_interval_s);
    }
}

void move_follow(struct node *node, uint8_t band)
{
    const struct saved_state *const saved = &node->saved;
    if (band == node->band)
        return;
    if (saved->pending.phase >= PHASE_ASKED && band == saved->pending.move.to) {
        move_end(node, OUTCOME_MADE);
        return;
    }
    /* A switch that is being made may still arrive. */
    if (saved->pending.phase != PHASE_ASKED)
        move_end(node, OUTCOME_DROPPED);
    const bool forgot = band == saved->owner_band && band != saved->band && !node->radio.stores_band;
    commit(node, move_to(band, node->radio.band_forced ? CAUSE_FORCED : forgot ? CAUSE_FORGOTTEN : CAUSE_OUTSIDE));
}

#include "common/node/internal.h"

/* A file without a spectrum comes from a radio that had only one, or from a release that did not serve 6 GHz. */
static void drop_foreign(struct node *node)
{
    struct saved_state *const saved = &node->saved;
    const uint8_t spectrum_ghz = node->radio.spectrum_ghz;
    const bool same_kind = !saved->radio_kind || saved->radio_kind == node->radio.kind;
    if (same_kind && (saved->spectrum_ghz ? saved->spectrum_ghz == spectrum_ghz : spectrum_ghz != 6))
        return;
    node->notices.foreign = saved->pin ? saved->pin : saved->band;
    *saved = (struct saved_state){.history = saved->history};
}

void node_drop_unlisted_pin(struct node *node)
{
    if (!node->saved.pin || node_index(node, node->saved.pin) != NO_BAND)
        return;
    node->notices.unlisted_pin = node->saved.pin;
    node->saved.pin = 0;
}

/* Where to put the radio before any scan, or 0. One that is on a band is moved only at the operator's word. */
static uint8_t first_band(struct node *node, bool has_band)
{
    const struct cluster_config *const cluster = &node->config->cluster;
    if (node->saved.pin && !node_only_measures(node))
        return node->saved.pin;
    if (has_band && (node->started || !cluster->initial_band))
        return 0;
    const uint8_t unless_told = node->saved.band ? node->saved.band : cluster->fallback_band;
    const uint8_t band = cluster->initial_band ? cluster->initial_band : unless_told;
    if (!band || node_index(node, band) != NO_BAND)
        return band;
    node->notices.unlisted_start = band;
    return 0;
}

void node_start(struct node *node, uint8_t band)
{
    struct saved_state *const saved = &node->saved;
    drop_foreign(node);
    node_drop_unlisted_pin(node);
    if (saved->pending.since.set) {
        saved->pending.phase = PHASE_ANNOUNCED;
        node->announced_until_s =
            node->now.clock_s + fmax(node->radio.announce_wait_s - node_age_s(node, &saved->pending.since), 0);
    } else {
        move_end(node, OUTCOME_DROPPED);
    }

    /* A radio that cannot tell its band is on the saved one if it stores that. If it must not be touched, we take the
     * operator's word. */
    const bool may_tune = node->radio.emulated || !node_only_measures(node);
    if (!band && node->radio.stores_band)
        band = saved->band;
    const uint8_t wanted = first_band(node, band != 0);
    if (!band && !may_tune)
        band = wanted;
    /* Without the owner's band, as in the files of 0.1.0, a change cannot be told from a reboot. */
    const bool comparable = node->radio.tells_band && saved->owner_band;
    if (band && saved->band && band != saved->band && !comparable && band != saved->pending.move.to)
        saved->band = saved->owner_band = band;

    /* It starts from where it left the radio, and then sees what has happened since. */
    node->band = band && saved->band ? saved->band : band;
    node->failures = 0;
    node->retry_s = -INFINITY;
    node->started = true;
    node_reset_allocator(node, saved->band != 0);
    if (band)
        move_follow(node, band);
    if (wanted && wanted != band && may_tune && saved->pending.phase == PHASE_NONE)
        move_want(node, move_to(wanted, CAUSE_START));
}

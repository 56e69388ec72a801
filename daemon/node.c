#include "daemon/node.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/memory.h"
#include "daemon/node_answers.h"
#include "daemon/radio/registry.h"

/* Beyond what a radio's own timeouts allow. */
#define STUCK_AFTER_S 300.0

static void begin(struct node *node, enum node_activity activity, double now_s)
{
    node->activity = activity;
    node->activity_since_s = now_s;
}

static void begin_switch(struct node *node, double now_s)
{
    const bool urgent = node->move.cause == CAUSE_PIN || node->move.cause == CAUSE_START;
    begin(node, NODE_SWITCHING, now_s);
    node->radio->ops->switch_band(node->radio, node->move.to, urgent);
}

static void order_switch(struct node *node, enum move_cause cause, uint8_t band, double now_s)
{
    node->move = (struct move){.cause = cause, .from = node->band, .to = band, .from_mw = NAN, .to_mw = NAN};
    begin_switch(node, now_s);
}

static void drop_disallowed(struct node *node, uint8_t *band, const char *what)
{
    if (!*band || band_list_index(&node->radio->bands, *band) != NO_BAND)
        return;
    warnings_raise(&node->warnings, "band_not_allowed",
                   "%s, %u, is no longer allowed; choosing among %s instead, so restore cluster.bands if you want it",
                   what, *band, band_list_format(&node->radio->bands).text);
    *band = 0;
}

/* A file without a spectrum comes from a radio that had only one, or from a release that did not serve 6 GHz. */
static void drop_foreign(struct node *node)
{
    struct saved_state *const saved = &node->saved;
    const uint8_t spectrum_ghz = node->radio->spectrum_ghz;
    const bool foreign = saved->spectrum_ghz ? saved->spectrum_ghz != spectrum_ghz : spectrum_ghz == 6;
    if (!foreign || (!saved->band && !saved->pin))
        return;
    warnings_raise(&node->warnings, "band_not_allowed",
                   "the %s band, %u, belongs to another part of the spectrum than the radio is in now, so it is "
                   "forgotten; pin a band again if you want one",
                   saved->pin ? "pinned" : "saved", saved->pin ? saved->pin : saved->band);
    if (node->start_band == saved->band && node->start_band != node->config->cluster.initial_band)
        node->start_band = 0;
    saved->band = saved->pin = 0;
}

/* Brings the radio to its starting band, and then starts the allocator. Returns whether that is done. */
static bool start(struct node *node, double now_s)
{
    const struct radio *const radio = node->radio;
    const bool only_measures = node_only_measures(node);
    drop_foreign(node);
    drop_disallowed(node, &node->saved.pin, "the pinned band");
    drop_disallowed(node, &node->start_band,
                    node->start_band == node->resumed_band ? "the saved band" : "the first band");
    const uint8_t wanted = node->saved.pin && !only_measures ? node->saved.pin : node->start_band;
    node->start_band = 0;
    node->band = radio->band;
    /* A dry run never touches a real transmitter. If that cannot tell its band, we take the operator's word. */
    if (only_measures && !radio->ops->mute) {
        node->band = radio->band ? radio->band : wanted;
    } else if (wanted && wanted != radio->band && !node->start_tried && !radio->pending_band) {
        node->start_tried = true;
        order_switch(node, CAUSE_START, wanted, now_s);
        return false;
    }
    /* The band that a radio is found on is not worth a write to flash, unless the file says otherwise. */
    if (node->saved.band && node->band && !node->pending.to)
        node->saved.band = node->band;

    uint64_t seed;
    randombytes_buf(&seed, sizeof seed);
    node->bands = radio->bands;
    node->spectrum_ghz = radio->spectrum_ghz;
    node->rule = config_allocator(node->config, &node->bands);
    node->allocator = allocator_init(xcalloc(1, allocator_size(node->bands.count)), &node->rule, node->bands.count,
                                     seed, band_list_index(&node->bands, node->band),
                                     node->band && node->band == node->resumed_band, now_s);
    node_recall_last_move(node, now_s);
    allocator_set_asleep(node->allocator, node->asleep, now_s);
    allocator_set_pinned(node->allocator, node->saved.pin != 0, now_s);
    node->on_change(node->context);
    return true;
}

/* The allocator is made anew, since its figures belong to other bands or another radio. */
static void restart(struct node *node)
{
    if (node->allocator) {
        node->start_band = node->radio->band ? 0 : node->band;
        node->resumed_band = node->band;
        node->start_tried = false;
    }
    free(node->allocator);
    node->allocator = NULL;
    node->move_wanted = false;
    node->advised_band = 0;
}

static void step(void *context)
{
    struct node *const node = context;
    const double now_s = clock_now_s();
    if (node->activity != NODE_IDLE || !node->radio->ready)
        return;
    node_follow_radio(node, now_s);
    if (node->allocator &&
        (!band_list_equal(&node->bands, &node->radio->bands) || node->spectrum_ghz != node->radio->spectrum_ghz))
        restart(node);
    if (!node->allocator && !start(node, now_s))
        return;

    const bool may_switch = !node_only_measures(node) && !node->radio->pending_band;
    if (node->move_wanted) {
        node->move_wanted = false;
        if (may_switch && !node->asleep && !node->saved.pin) {
            begin_switch(node, now_s);
            return;
        }
    }
    const bool off_pin = node->saved.pin && node->saved.pin != node->band && may_switch;
    const double scan_s = node->scan_wanted && !node->asleep ? now_s : allocator_next_scan_s(node->allocator);
    if (off_pin && now_s >= node->pin_retry_s) {
        order_switch(node, CAUSE_PIN, node->saved.pin, now_s);
    } else if (now_s >= scan_s) {
        node->scan_wanted = false;
        node->scans_begun++;
        begin(node, NODE_SCANNING, now_s);
        node->radio->ops->scan(node->radio);
    } else {
        timer_set(&node->timer, off_pin ? fmin(scan_s, node->pin_retry_s) : scan_s);
    }
}

static struct radio *create_radio(struct node *node, const struct config *config, const struct radio *previous,
                                  struct error *error)
{
    const struct radio_ops *const ops = radio_ops_for(config->radio.type, error);
    const struct radio_events events = node_radio_events(node);
    return ops ? ops->create(node->base, config, &events, previous, error) : NULL;
}

struct node *node_create(struct event_base *base, const struct config *config, struct saved_state saved,
                         void (*on_change)(void *context), void *context, struct error *error)
{
    struct node *const node = xcalloc(1, sizeof *node);
    node->base = base;
    node->config = config;
    node->on_change = on_change;
    node->context = context;
    node->rule = config->allocator;
    const struct cluster_config *const cluster = &config->cluster;
    node->start_band = cluster->initial_band ? cluster->initial_band : saved.band ? saved.band : cluster->fallback_band;
    node->saved = saved;
    node->resumed_band = saved.band;
    scan_init(&node->scan.figures, SCAN_VALID);
    node->started_s = clock_now_s();
    node->radio = create_radio(node, config, NULL, error);
    if (!node->radio) {
        free(node);
        return NULL;
    }
    timer_open(&node->timer, base, step, node);
    step(node);
    return node;
}

void node_destroy(struct node *node)
{
    if (!node)
        return;
    node->radio->ops->destroy(node->radio);
    timer_close(&node->timer);
    free(node->allocator);
    free(node);
}

bool node_reconfigure(struct node *node, const struct config *config, struct error *error)
{
    const bool same_type = config->radio.type == node->config->radio.type;
    struct radio *const radio = create_radio(node, config, same_type ? node->radio : NULL, error);
    if (!radio)
        return false;
    node->radio->ops->destroy(node->radio);
    node->radio = radio;
    if (!same_type && node->asleep && radio->ops->mute)
        radio->ops->mute(radio, true);
    if (!same_type || config->radio.dry_run != node->config->radio.dry_run ||
        config->wifi.cost != node->config->wifi.cost)
        restart(node);
    node->config = config;
    node->rule = config_allocator(config, &node->bands);
    node->scan_wanted |= node->activity == NODE_SCANNING;
    node->activity = NODE_IDLE;
    warnings_clear(&node->warnings, "band_not_allowed");
    if (node->allocator)
        allocator_on_reconfigured(node->allocator, clock_now_s());
    step(node);
    node_changed(node);
    return true;
}

void node_request_scan(struct node *node)
{
    node->scan_wanted = true;
    timer_set(&node->timer, 0);
}

void node_set_asleep(struct node *node, bool asleep)
{
    if (asleep == node->asleep)
        return;
    node->asleep = asleep;
    if (node->radio->ops->mute)
        node->radio->ops->mute(node->radio, asleep);
    if (node->allocator)
        allocator_set_asleep(node->allocator, asleep, clock_now_s());
    log_info("%s", asleep ? "asleep" : "awake");
    node_changed(node);
}

bool node_pin(struct node *node, uint8_t band, struct error *error)
{
    if (band && node->config->radio.dry_run)
        return fail(error, "a dry run never moves the radio; set radio.dry_run = no and reload first");
    if (band && !node->radio->ready)
        return fail(error, "the radio is not ready; \"ddfactl status\" says why");
    if (band && node->radio->cannot_move)
        return fail(error, "ddfad only measures, as %s", node->radio->cannot_move);
    if (band && band_list_index(&node->radio->bands, band) == NO_BAND)
        return fail(error, "band %u is not among this cluster's bands; give one of %s", band,
                    band_list_format(&node->radio->bands).text);
    if (band && band != node->saved.pin)
        log_info("pinned to band %u", band);
    else if (band != node->saved.pin)
        log_info("unpinned");
    node->saved.pin = band;
    if (band)
        node->saved.spectrum_ghz = node->radio->spectrum_ghz;
    node->pin_retry_s = node->pin_wait_s = 0;
    warnings_clear(&node->warnings, "band_not_allowed");
    if (node->allocator)
        allocator_set_pinned(node->allocator, band != 0, clock_now_s());
    node_changed(node);
    return true;
}

struct allocator_view node_view(const struct node *node)
{
    struct allocator_view view = {.reason = REASON_STARTING, .rival = NO_BAND};
    view.scan_interval_s = node->rule.scan_interval_s;
    if (node->allocator)
        view = allocator_view(node->allocator);
    if (node->activity == NODE_SWITCHING && !node->saved.pin)
        view.reason = REASON_MOVING;
    else if (node->refusals > 0 && (view.reason == REASON_HOLDING || clock_now_s() < node->retry_s) && !node->saved.pin)
        view.reason = REASON_REFUSED;
    /* The allocator takes a band outside its list for none, and knows nothing of a radio that has gone. */
    view.state = node->band ? ALLOCATOR_ACTIVE : ALLOCATOR_LISTENING;
    view.settled &= node->radio->ready && !node->radio->pending_band;
    if (node->asleep) {
        view.state = ALLOCATOR_ASLEEP;
        view.reason = REASON_ASLEEP;
    }
    return view;
}

double node_estimate(const struct node *node, uint8_t band)
{
    const uint8_t index = node->allocator ? band_list_index(&node->bands, band) : NO_BAND;
    return index == NO_BAND ? NAN : allocator_estimate(node->allocator, index);
}

bool node_is_stuck(const struct node *node, double now_s)
{
    const struct config *const config = node->config;
    const double allowed_s = STUCK_AFTER_S + 20 * config->multicast.dwell_s + 3 * config->exec.timeout_s;
    if (node->activity != NODE_IDLE)
        return now_s > node->activity_since_s + allowed_s;
    /* Waiting for absent hardware is no fault that a restart would cure. */
    return node->radio->ready && node->allocator &&
           now_s > fmax(allocator_next_scan_s(node->allocator), node->activity_since_s) + allowed_s;
}

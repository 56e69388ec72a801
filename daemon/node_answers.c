#include "daemon/node_answers.h"

#include "common/clock.h"
#include "common/units.h"
#include "daemon/scan.h"

#define OVERLOAD_WARNED 3.0
#define OVERLOAD_MAX 5.0
#define OVERLOAD_RELIEF 0.5

#define REFUSAL_DOUBLINGS_MAX 8
#define PIN_WAIT_MIN_S 5.0
#define PIN_WAIT_MAX_S 3600.0

/* A saved band that was refused stays in status for this many scans. */
#define NOTICE_SCANS 100

void node_changed(struct node *node)
{
    timer_set(&node->timer, 0);
    node->on_change(node->context);
}

void node_recall_last_move(struct node *node, double now_s)
{
    allocator_hold_until(node->allocator, node->retry_s);
    if (!node->saved.last_move.set)
        return;
    const struct moment moment = moment_now();
    const struct timestamp now = timestamp_at(&moment, host_boot_id());
    timestamp_correct(&node->saved.last_move, &now);
    const double moved_s = now_s - timestamp_age_s(&node->saved.last_move, &now);
    allocator_hold_until(node->allocator, fmax(moved_s + node->rule.hold_s, node->retry_s));
}

/* A first band interrupts nobody, so it starts no hold; nor does the band that a start restores. */
static void remember(struct node *node, const struct move *move)
{
    node->saved.band = move->to;
    node->saved.spectrum_ghz = node->radio->spectrum_ghz;
    const struct moment moment = moment_now();
    if (move->from && move->cause != CAUSE_START)
        node->saved.last_move = timestamp_at(&moment, host_boot_id());
}

static void record_band(struct node *node, struct move move, double now_s)
{
    move.from = node->band;
    move.to = node->band = node->radio->band;
    move.time_s = now_s;
    node->switches += move.from && move.cause != CAUSE_START && move.cause != CAUSE_OUTSIDE;
    node->advised_band = 0;
    remember(node, &move);
    history_record(&node->history, &move);
    node->retry_s = node->refusals = 0;
    if (!node->allocator)
        return;
    const bool wished = move.cause != CAUSE_START && move.cause != CAUSE_OUTSIDE && move.cause != CAUSE_PIN;
    allocator_on_band(node->allocator, band_list_index(&node->bands, node->band), wished, now_s);
    node_recall_last_move(node, now_s);
}

static void on_switch_undone(struct node *node, const struct move *move, enum switch_result result, double now_s)
{
    if (move->cause == CAUSE_PIN) {
        node->pin_refusals += move->to == node->saved.pin;
        node->pin_wait_s = fmin(fmax(2 * node->pin_wait_s, PIN_WAIT_MIN_S), PIN_WAIT_MAX_S);
        node->pin_retry_s = now_s + node->pin_wait_s;
    } else if (node->allocator && result == SWITCH_REFUSED) {
        node->retry_s = now_s + node->rule.scan_interval_s * (1 << node->refusals);
        node->refusals += node->refusals < REFUSAL_DOUBLINGS_MAX;
        node_recall_last_move(node, now_s);
    }
}

void node_follow_radio(struct node *node, double now_s)
{
    const struct radio *const radio = node->radio;
    if (!node->allocator || !radio->ready || !radio->band)
        return;
    struct move move = {.cause = CAUSE_OUTSIDE, .from_mw = NAN, .to_mw = NAN};
    const bool concluded = node->pending.to && (!radio->pending_band || radio->band == node->pending.to);
    if (concluded && radio->band == node->pending.to) {
        move = node->pending;
    } else if (concluded) {
        node->saved.band = node->band;
        on_switch_undone(node, &node->pending, SWITCH_REFUSED, now_s);
    }
    if (concluded)
        node->pending.to = 0;
    const bool moved = radio->band != node->band;
    if (moved) {
        node->move_wanted = false;
        record_band(node, move, now_s);
    }
    if (concluded || moved)
        node->on_change(node->context);
}

static void track_overload(struct node *node, enum scan_result result)
{
    if (result == SCAN_VALID)
        node->overload = fmax(node->overload - OVERLOAD_RELIEF, 0);
    else if (scan_overloaded(result))
        node->overload = fmin(node->overload + 1, OVERLOAD_MAX);

    if (node->overload == 0)
        warnings_clear(&node->warnings, "overloaded");
    else if (node->overload >= OVERLOAD_WARNED && scan_overloaded(result))
        warnings_raise(&node->warnings, "overloaded",
                       "this host is overloaded, so scans are discarded and slowed; %s; run fewer daemons, lengthen "
                       "multicast.burst_interval and multicast.dwell, or look for a flood",
                       result == SCAN_OVERFLOWED ? "datagrams arrive faster than it reads them"
                                                 : "processes do not run in time");
}

static void track_pushes(struct node *node)
{
    const uint32_t patience_scans = allocator_view(node->allocator).patience_scans;
    if (patience_scans == 0)
        warnings_clear(&node->warnings, "pushed");
    else
        warnings_raise(&node->warnings, "pushed",
                       "pushed about, and backing off; a band must now stay better for %u scans; look for a hopping "
                       "interferer, or a neighbour that cannot hear this cluster",
                       patience_scans);
}

static void decide(struct node *node, double now_s)
{
    const struct scan *const scan = &node->scan.figures;
    if (scan->caveat && band_list_index(&node->bands, node->band) != NO_BAND) {
        node->advised_band = 0;
        allocator_on_failed_scan(node->allocator, false, now_s);
        return;
    }
    double figures[BANDS_MAX];
    scan_figures(scan, node->config, &node->bands, node->band, &node->rule, figures);
    node->rule.exact = scan->exact;
    node_recall_last_move(node, now_s);
    const struct allocator_move move = allocator_on_scan(node->allocator, figures, now_s);
    track_pushes(node);
    if (move.band == NO_BAND) {
        /* Half way down, so that advice does not come and go with the noise. */
        if (allocator_view(node->allocator).evidence < 0.5)
            node->advised_band = 0;
        return;
    }
    const enum move_cause cause = !isnan(move.from_cost) ? CAUSE_QUIETER : node->band ? CAUSE_UNLISTED : CAUSE_LISTENED;
    node->move = (struct move){.cause = move.exploring ? CAUSE_EXPLORING : cause,
                               .from = node->band,
                               .to = node->bands.numbers[move.band],
                               .from_mw = move.from_cost,
                               .to_mw = move.to_cost};
    /* The history holds powers, whatever decided. */
    if (scan->unit != COST_POWER) {
        node->move.by_airtime = scan->unit == COST_AIRTIME;
        node->move.from_mw = scan->power_mw[node->move.from];
        node->move.to_mw = scan->power_mw[node->move.to];
    }
    node->move_wanted = true;
    /* Advice stands while its band is as good as any, or equally quiet bands would take turns in the log. */
    const double *const bias_db = node->config->bias_db;
    const uint8_t advised = node->advised_band, best = node->move.to;
    const bool stands =
        advised && to_db(node_estimate(node, advised) / node_estimate(node, best)) + bias_db[advised] - bias_db[best] <=
                       allocator_view(node->allocator).noise_db;
    if (node_only_measures(node) && !stands) {
        node->advised_band = node->move.to;
        log_info("%s: would move %s", node->config->radio.dry_run ? "dry run" : "only measures",
                 move_format(&node->move).text);
    }
}

static void on_scan_done(void *owner, const struct scan *scan)
{
    struct node *const node = owner;
    const double now_s = clock_now_s();
    node->activity = NODE_IDLE;
    node->scans_ended = node->scans_begun;
    node->last_result = scan->result;
    node->scans[scan->result]++;
    track_overload(node, scan->result);
    node_follow_radio(node, now_s);
    if (scan->result == SCAN_VALID) {
        node->scan.attempt = node->scans_begun;
        node->scan.began_s = node->activity_since_s;
        node->scan.ended_s = now_s;
        node->scan.figures = *scan;
        if (node->scans[SCAN_VALID] % NOTICE_SCANS == 0)
            warnings_clear(&node->warnings, "band_not_allowed");
        decide(node, now_s);
    } else {
        allocator_on_failed_scan(node->allocator, scan_overloaded(scan->result), now_s);
    }
    node_changed(node);
}

static void on_switch_done(void *owner, enum switch_result result)
{
    struct node *const node = owner;
    const double now_s = clock_now_s();
    node->activity = NODE_IDLE;
    if (result == SWITCH_DONE) {
        record_band(node, node->move, now_s);
    } else if (result == SWITCH_PENDING) {
        /* Saved now, so that a restart neither asks for another move nor drags the network back. */
        node->pending = node->move;
        remember(node, &node->move);
        log_info("announced a move %s", move_format(&node->move).text);
    } else {
        on_switch_undone(node, &node->move, result, now_s);
    }
    node_changed(node);
}

static void on_radio_changed(void *owner)
{
    node_changed(owner);
}

struct radio_events node_radio_events(struct node *node)
{
    return (struct radio_events){on_scan_done, on_switch_done, on_radio_changed, node};
}

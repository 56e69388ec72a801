#include "common/node/internal.h"
#include "common/units.h"

/* After so many scans the allocator knows the bands better than one scan does. */
#define RETURN_SCANS 16

double node_hold_left_s(const struct node *node)
{
    const double hold_s = node->rule.hold_s - node_age_s(node, &node->saved.last_move);
    return fmax(fmax(hold_s, node->retry_s - node->now.clock_s), 0);
}

static double wait_for_window_s(const struct node *node, double from_s, double late_s)
{
    const struct window *const window = &node->config->move_window;
    if (!window->length_min)
        return from_s;
    from_s = fmax(from_s, WALL_CLOCK_TRUSTED_S - node->now.uptime_s);
    return from_s + window_wait_s(window, node->now.wall_s + node->now.utc_offset_s + from_s, late_s);
}

double node_free_in_s(const struct node *node, double late_s)
{
    return wait_for_window_s(node, node_hold_left_s(node), late_s);
}

static double gain_db(const struct node *node, uint8_t from, double from_cost, uint8_t to, double to_cost)
{
    return to_db(from_cost / to_cost) + node->config->bias_db[from] - node->config->bias_db[to];
}

/* A radio that has forgotten our move goes back as soon as one scan shows that to be clearly better. */
static bool should_return(struct node *node, const struct scan *scan)
{
    const uint8_t own = node->band, home = node->saved.band;
    if (!own || !home || home == own)
        return false;
    if (node->scans_on_band > RETURN_SCANS && node_hold_left_s(node) == 0 && !node->waits_for_window) {
        node->saved.band = own;
        return false;
    }
    return !node->saved.pin && node_index(node, home) != NO_BAND && scan->cost[own] > node->rule.good_enough &&
           gain_db(node, own, scan->cost[own], home, scan->cost[home]) >=
               node->rule.margin_db + scan_clear_gain_db(scan);
}

static struct move move_for(const struct node *node, const struct scan *scan, uint8_t band, enum move_cause cause,
                            double from_cost, double to_cost)
{
    struct move move = move_to(band, cause);
    move.from = node->band;
    move.unit = scan->unit;
    move.from_cost = from_cost;
    move.to_cost = to_cost;
    move.from_mw = scan_power_for(scan, node->band, from_cost);
    move.to_mw = scan_power_for(scan, band, to_cost);
    return move;
}

/* Advice stands while its band is as good as any, or equally quiet bands would take turns in the log. */
static void advise(struct node *node, const struct move *move)
{
    const uint8_t old = node->advised_band;
    if (old && gain_db(node, old, node_estimate(node, old), move->to, node_estimate(node, move->to)) <=
                   allocator_view(node->allocator).noise_db)
        return;
    node->advised_band = move->to;
    node->notices.advice = *move;
}

/* Even a scan with a caveat is good enough to get onto the list of bands, and even a stuck sensor to take any band. */
static enum scan_caveat caveat_that_counts(const struct node *node, const struct scan *scan)
{
    const bool listed = node_index(node, node->band) != NO_BAND;
    return listed || (node->band && scan->caveat == CAVEAT_STUCK) ? scan->caveat : CAVEAT_NONE;
}

void node_decide(struct node *node, const struct scan *scan)
{
    const double now_s = node->now.clock_s;
    node->caveat = scan->result == SCAN_VALID ? caveat_that_counts(node, scan) : CAVEAT_NONE;
    if (scan->result != SCAN_VALID || node->caveat) {
        node->waits_for_window = false;
        node->advised_band = node->caveat ? 0 : node->advised_band;
        allocator_on_failed_scan(node->allocator, scan_overloaded(scan->result), now_s);
        return;
    }
    if (node->unit != scan->unit && node->unit != COST_UNITS)
        node_reset_allocator(node, true);
    node->unit = scan->unit;
    node->scans_on_band++;
    node->rule.exact = scan->exact;
    node->rule.good_enough = node->saved.pin ? INFINITY : scan_good_enough(scan, node->config, node->band);

    double cost[BANDS_MAX];
    for (size_t i = 0; i < node->radio.bands.count; i++)
        cost[i] = scan->cost[node->radio.bands.numbers[i]];
    const bool busy = node->saved.pending.phase != PHASE_NONE || now_s < node->retry_s;
    const double wait_s = node_free_in_s(node, 0);
    allocator_hold_until(node->allocator, busy || wait_s > 0 ? INFINITY : -INFINITY);
    const struct allocator_move wish = allocator_on_scan(node->allocator, cost, now_s);
    const struct allocator_view view = allocator_view(node->allocator);
    const bool returns = should_return(node, scan), shut = wait_for_window_s(node, 0, 0) > 0;
    node->waits_for_window =
        node->config->move_window.length_min && (returns ? shut : view.reason == REASON_HOLDING && wait_s > 0);

    struct move move;
    if (returns && !shut) {
        move =
            move_for(node, scan, node->saved.band, CAUSE_RETURN, scan->cost[node->band], scan->cost[node->saved.band]);
    } else if (wish.band != NO_BAND && !node->saved.pin) {
        const enum move_cause cause = view.band != NO_BAND ? CAUSE_QUIETER
                                      : node->band         ? CAUSE_UNLISTED
                                                           : CAUSE_LISTENED;
        move = move_for(node, scan, node->radio.bands.numbers[wish.band], wish.exploring ? CAUSE_EXPLORING : cause,
                        wish.from_cost, wish.to_cost);
    } else {
        /* Half way down, so that advice does not come and go with the noise. */
        node->advised_band = view.evidence < 0.5 ? 0 : node->advised_band;
        return;
    }
    if (node_only_measures(node))
        advise(node, &move);
    else if (!busy)
        move_want(node, move);
}

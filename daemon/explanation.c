#include "daemon/explanation.h"

#include <stdarg.h>
#include <stdio.h>

#include "common/units.h"
#include "daemon/scan.h"

__attribute__((format(printf, 1, 2))) static struct explanation say(const char *format, ...)
{
    struct explanation out;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out.text, sizeof out.text, format, arguments);
    va_end(arguments);
    return out;
}

/* How another band compares with the current one, by the estimates that the allocator acts on. */
static struct scan_words compare(const struct head *head, uint8_t other)
{
    const struct node *const node = head->node;
    return scan_compare(&head->scan.figures, node->config, node->band, node_estimate(node, node->band), other,
                        node_estimate(node, other));
}

double window_opening_s(const struct node *node, const struct moment *now)
{
    if (!node->waits_for_window || now->uptime_s < WALL_CLOCK_TRUSTED_S)
        return NAN;
    const double held_s = fmax(node_view(node).held_until_s - now->clock_s, 0);
    return window_next_s(&node->config->move_window, now->wall_s + held_s);
}

static struct explanation explain_window(const struct node *node, const char *rival, const struct moment *now)
{
    const struct window_text window = window_format(&node->config->move_window);
    const double opening_s = window_opening_s(node, now);
    if (isnan(opening_s))
        return say("%s, but moves wait for %s, and the clock is not trusted for another %s", rival, window.text,
                   format_duration(WALL_CLOCK_TRUSTED_S - now->uptime_s).text);
    return say("%s, but moves wait for %s, so it moves soon after %.16s", rival, window.text,
               format_date(opening_s).text);
}

static struct explanation explain_reason(const struct head *head, const struct allocator_view *view,
                                         const struct moment *now)
{
    const struct node *const node = head->node;
    const uint8_t other = view->favoured != NO_BAND ? view->favoured : view->rival;
    const struct scan_words rival = compare(head, other == NO_BAND ? 0 : node->radio.bands.numbers[other]);
    const struct duration_text held = format_duration(fmax(view->held_until_s - now->clock_s, 0));
    if (node->waits_for_window)
        return explain_window(node, rival.text, now);
    switch (view->reason) {
    case REASON_STARTING:
        return say("waits for its next scan");
    case REASON_LISTENING:
        return node->band ? say("band %u is not among its bands, so it scans for another", node->band)
                          : say("listens before it takes a band");
    case REASON_QUIETEST:
        return say("stays, as no band is better: %s", rival.text);
    case REASON_WITHIN_MARGIN:
        return say("stays: %s, which is within the margin of %g dB", rival.text, node->rule.margin_db);
    case REASON_GOOD_ENOUGH:
        if (node->unit == COST_BUSY)
            return say("stays, as its band is at or below allocator.good_enough_busy, %g %%",
                       node->config->good_enough_busy_percent);
        return say("stays, as its band is at or below allocator.good_enough, %g dBm",
                   to_db(node->config->allocator.good_enough));
    case REASON_AVERAGING:
        return say("stays for now: %s, and it has %.0f %% of the evidence that a move needs", rival.text,
                   100 * view->evidence);
    case REASON_CONFIRMING:
        return say("%s; it moves if a second scan agrees", rival.text);
    case REASON_HOLDING:
        return say("%s, but it holds its band for another %s", rival.text, held.text);
    case REASON_BACKING_OFF:
        return say("%s, but it has moved often, so a band must now stay better for %u scans", rival.text,
                   view->patience_scans);
    case REASON_EXPLORING:
        return say("still explores, so it may try a slightly louder band: %s", rival.text);
    case REASON_MOVING:
        return say("moving to band %u", node->saved.pending.move.to);
    case REASON_MOVED:
        return say("has just moved, and waits for its next scan");
    case REASON_REFUSED:
        return say("%s, but the radio refused to move; it may try again in %s", rival.text, held.text);
    case REASON_UNMEASURED:
        return say("stays, as %s",
                   node->caveat ? scan_caveat_words(node->caveat) : "the last scan had no figure for its band");
    case REASON_PINNED:
        return say("%s band %u until \"ddfactl unpin\"",
                   node->saved.pin == node->band ? "pinned to" : "pinned, but not yet on", node->saved.pin);
    case REASON_ASLEEP:
        break;
    }
    return say("%s until \"ddfactl wake\"",
               head->radio->ops->mute ? "neither sends nor scans" : "does not scan or move");
}

struct explanation explain(const struct head *head, const struct moment *now)
{
    const struct node *const node = head->node;
    const struct allocator_view view = node_view(node);
    const struct radio *const radio = head->radio;
    if (node->asleep)
        return explain_reason(head, &view, now);
    if (!radio->ready)
        return radio->occupied ? say("waits while %s", radio->occupied) : say("waits for the radio");
    if (node_announced_band(node))
        return say("has announced a move to band %u, and gives the network another %s to make it",
                   node_announced_band(node), format_duration(fmax(node->announced_until_s - now->clock_s, 0)).text);
    if (!node->saved.pin && head->last_result == SCAN_POSTPONED)
        return say("stays, and puts off its scans while clients are busy");
    if (!node->saved.pin && head->last_result != SCAN_VALID)
        return say("stays, as its last scan %s", head->last_result == SCAN_FAILED ? "failed" : "was discarded");
    if (radio->cannot_move && node->advised_band)
        return say("only measures, as %s; %s", radio->cannot_move, compare(head, node->advised_band).text);
    if (radio->cannot_move)
        return say("only measures, as %s", radio->cannot_move);
    if (node->advised_band)
        return say("dry run: would move to band %u; %s", node->advised_band, compare(head, node->advised_band).text);
    return explain_reason(head, &view, now);
}

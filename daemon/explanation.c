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
static struct scan_words compare(const struct node *node, uint8_t other)
{
    return scan_compare(&node->scan.figures, node->config, node->band, node_estimate(node, node->band), other,
                        node_estimate(node, other));
}

static struct explanation explain_reason(const struct node *node, const struct allocator_view *view, double now_s)
{
    const struct scan_words rival = compare(node, view->rival == NO_BAND ? 0 : node->bands.numbers[view->rival]);
    const struct duration_text held = format_duration(fmax(view->held_until_s - now_s, 0));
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
        return say("%s, but it has been pushed about, and backs off for %u scans", rival.text, view->patience_scans);
    case REASON_EXPLORING:
        return say("still explores, so it may try a slightly louder band: %s", rival.text);
    case REASON_MOVING:
        return say("moving to band %u", node->move.to);
    case REASON_MOVED:
        return say("has just moved, and waits for its next scan");
    case REASON_REFUSED:
        return say("%s, but the radio refused to move; it may try again in %s", rival.text, held.text);
    case REASON_UNMEASURED:
        return say("stays, as the last scan had no figure for its band");
    case REASON_PINNED:
        return say("%s band %u until \"ddfactl unpin\"",
                   node->saved.pin == node->band ? "pinned to" : "pinned, but not yet on", node->saved.pin);
    case REASON_ASLEEP:
        break;
    }
    return say("%s until \"ddfactl wake\"",
               node->radio->ops->mute ? "neither sends nor scans" : "does not scan or move");
}

struct explanation explain(const struct node *node, double now_s)
{
    const struct allocator_view view = node_view(node);
    const struct radio *const radio = node->radio;
    if (node->asleep)
        return explain_reason(node, &view, now_s);
    if (!radio->ready)
        return radio->occupied ? say("waits while %s", radio->occupied) : say("waits for the radio");
    if (radio->pending_band)
        return say("has announced a move to band %u, and gives the network another %s to make it", radio->pending_band,
                   format_duration(fmax(radio->pending_until_s - now_s, 0)).text);
    if (!node->saved.pin && node->last_result == SCAN_POSTPONED)
        return say("stays, and puts off its scans while clients are busy");
    if (!node->saved.pin && node->last_result != SCAN_VALID)
        return say("stays, as its last scan %s", node->last_result == SCAN_FAILED ? "failed" : "was discarded");
    if (radio->cannot_move && node->advised_band)
        return say("only measures, as %s; %s", radio->cannot_move, compare(node, node->advised_band).text);
    if (radio->cannot_move)
        return say("only measures, as %s", radio->cannot_move);
    if (node->advised_band)
        return say("dry run: would move to band %u; %s", node->advised_band, compare(node, node->advised_band).text);
    return explain_reason(node, &view, now_s);
}

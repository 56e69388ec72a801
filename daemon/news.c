#include "daemon/news.h"

#include "common/link_quality.h"
#include "common/units.h"

#define OVERLOAD_WARNED 3.0
#define OVERLOAD_MAX 5.0
#define OVERLOAD_RELIEF 0.5

/* A band that was dropped stays in the status for up to this many scans. */
#define NOTICE_SCANS 100

struct hook_figures news_figures(const struct head *head, uint8_t band)
{
    const struct scan *const scan = &head->scan.figures;
    const struct link_quality quality = link_quality(head->radio->signal_mw, scan->power_mw[band]);
    const double busy = scan->unit == COST_BUSY ? busy_percent(scan->cost[band]) : 100 * scan->airtime[band].busy;
    return (struct hook_figures){to_db(scan->power_mw[band]), busy, quality.sinr_db, quality.capacity};
}

static void warn_unlisted(struct head *head, uint8_t band, const char *what)
{
    if (band)
        warnings_raise(
            &head->warnings, "band_not_allowed",
            "%s, %u, is no longer allowed; choosing among %s instead, so restore cluster.bands if you want it", what,
            band, band_list_format(&head->node->radio.bands).text);
}

static bool tell_notices(struct head *head)
{
    const struct node_notices notices = head->node->notices;
    head->node->notices = (struct node_notices){0};
    if (notices.foreign)
        warnings_raise(&head->warnings, "band_not_allowed",
                       "the saved band, %u, belongs to another radio or another part of the spectrum, so it is "
                       "forgotten; pin a band again if you want one",
                       notices.foreign);
    warn_unlisted(head, notices.unlisted_pin, "the pinned band");
    warn_unlisted(head, notices.unlisted_start,
                  notices.unlisted_start == head->node->saved.band ? "the saved band" : "the first band");
    /* It is the radio's warning, so that the next switch that succeeds clears it. */
    if (notices.lost)
        warnings_raise(&head->radio->warnings, "switch_failed",
                       "the move to band %u was announced, but the radio has not made it in %s; look in its own log, "
                       "or allow it more time%s",
                       notices.lost, format_duration(head->radio->announce_wait_s).text,
                       head->radio->stores_band ? " with exec.switch_delay" : "");
    if (notices.advice.to)
        log_info("%s: would move %s", head->config->radio.dry_run ? "dry run" : "only measures",
                 move_format(&notices.advice).text);
    return notices.lost;
}

bool news_of_node(struct head *head)
{
    const struct history *const history = &head->node->saved.history;
    const bool any = tell_notices(head) || head->moves_told < history->count;
    for (; head->moves_told < history->count; head->moves_told++) {
        const struct move *const move = history_at(history, head->moves_told);
        const struct hook_figures figures = news_figures(head, move->to);
        log_info("%s %s, %s", move->from ? "moved" : "tuned", move_format(move).text, move_because(move));
        hook_moved(head->hook, move->from, move->to, &figures);
    }
    return any;
}

static void track_overload(struct head *head, enum scan_result result)
{
    if (result == SCAN_VALID)
        head->overload = fmax(head->overload - OVERLOAD_RELIEF, 0);
    else if (scan_overloaded(result))
        head->overload = fmin(head->overload + 1, OVERLOAD_MAX);

    if (head->overload == 0)
        warnings_clear(&head->warnings, "overloaded");
    else if (head->overload >= OVERLOAD_WARNED && scan_overloaded(result))
        warnings_raise(&head->warnings, "overloaded",
                       "this host is overloaded, so scans are discarded and slowed; %s; run fewer daemons, lengthen "
                       "multicast.burst_interval and multicast.dwell, or look for a flood",
                       result == SCAN_OVERFLOWED ? "datagrams arrive faster than it reads them"
                                                 : "processes do not run in time");
}

void news_of_scan(struct head *head, enum scan_result result)
{
    track_overload(head, result);
    if (result != SCAN_VALID)
        return;
    if (head->scans[SCAN_VALID] % NOTICE_SCANS == 0)
        warnings_clear(&head->warnings, "band_not_allowed");
    const uint32_t patience_scans = node_view(head->node).patience_scans;
    if (patience_scans == 0)
        warnings_clear(&head->warnings, "pushed");
    else
        warnings_raise(&head->warnings, "pushed",
                       "this cluster has moved often; a band must now stay better for %u scans; look for a hopping "
                       "interferer, or a neighbour that cannot hear this cluster",
                       patience_scans);
    const struct hook_figures figures = news_figures(head, head->node->band);
    hook_scanned(head->hook, head->node->band, &figures);
}

/* One cluster head: it gives the radio's scans to the allocator, and the allocator's moves to the radio. Bands here
 * are numbers, with 0 for none. Others may read the struct, and change it only through these calls. */
#pragma once

#include "daemon/history.h"
#include "daemon/radio/radio.h"
#include "daemon/state/file.h"
#include "daemon/timer.h"

enum node_activity {
    NODE_IDLE,
    NODE_SCANNING,
    NODE_SWITCHING,
};

struct node_scan {
    uint64_t attempt; /* its number among all scans begun; 0 before the first valid one */
    double began_s, ended_s;
    struct scan figures;
};

struct node {
    struct event_base *base;
    const struct config *config;
    struct radio *radio;
    struct warnings warnings;
    void (*on_change)(void *context); /* must not call the node */
    void *context;

    struct allocator *allocator; /* NULL until the radio is ready and on its starting band */
    struct allocator_config rule;
    struct band_list bands; /* the allocator's */
    uint8_t spectrum_ghz;   /* and what their numbers belong to */

    uint8_t band;
    uint8_t start_band;       /* where to put the radio once it is ready */
    uint8_t resumed_band;     /* that of an earlier run, from which it does not explore again */
    struct saved_state saved; /* what a restart must know; it changes only by a move or a command */
    uint8_t advised_band;     /* while it only measures */
    bool start_tried;
    bool asleep;
    bool scan_wanted;
    bool move_wanted;

    struct timer timer;
    enum node_activity activity;
    double activity_since_s;
    struct move move;    /* wanted, or under way */
    struct move pending; /* announced by the radio, and not yet made; none if its "to" is 0 */
    double retry_s;      /* after a refusal, no move before this */
    unsigned refusals;
    double pin_retry_s, pin_wait_s;
    double overload; /* rises with each scan that this host spoils, and falls with each valid one */

    double started_s;
    uint64_t scans_begun, scans_ended;
    uint64_t scans[SCAN_RESULTS];
    uint64_t switches, pin_refusals;
    enum scan_result last_result;
    struct node_scan scan; /* the last valid one */
    struct history history;
};

/* config must last until the next node_reconfigure has succeeded. on_change is called after every scan and change. */
struct node *node_create(struct event_base *base, const struct config *config, struct saved_state saved,
                         void (*on_change)(void *context), void *context, struct error *error);
void node_destroy(struct node *node);

/* All or nothing. Call it only while the node is not switching. A scan under way is abandoned. */
bool node_reconfigure(struct node *node, const struct config *config, struct error *error);

/* The next scan begins as soon as the radio is free. */
void node_request_scan(struct node *node);
void node_set_asleep(struct node *node, bool asleep);

/* 0 unpins. The radio follows later; pin_refusals grows if it will not. */
bool node_pin(struct node *node, uint8_t band, struct error *error);

/* In a dry run, or with a radio that must not be moved. */
static inline bool node_only_measures(const struct node *node)
{
    return node->config->radio.dry_run || node->radio->cannot_move;
}

/* The allocator's view, or its like while there is no allocator yet. */
struct allocator_view node_view(const struct node *node);

/* The figure that the allocator acts on for a band, or NAN. */
double node_estimate(const struct node *node, uint8_t band);

/* Whether a scan or a switch should have begun or ended long ago. */
bool node_is_stuck(const struct node *node, double now_s);

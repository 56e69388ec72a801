/* A cluster head at work: the shell that carries the node's orders to the radio and the radio's answers back, and that
 * tells the log, the hook and the recorder. It decides nothing. Others may read the struct, and change it only through
 * these calls.
 */
#pragma once

#include "common/node.h"
#include "daemon/hook.h"
#include "daemon/radio/radio.h"
#include "daemon/recorder.h"
#include "daemon/timer.h"

enum head_activity {
    HEAD_IDLE,
    HEAD_SCANNING,
    HEAD_PREPARING, /* a switch waits for the hook, and for the state to be saved */
    HEAD_SWITCHING,
};

struct head;

struct head_events {
    void (*changed)(void *owner); /* after every scan and change; it must not call the head */
    bool (*save)(void *owner,
                 struct head *head); /* has the node's state written, and says whether no write is still under way */
    void *owner;
};

struct head_scan {
    uint64_t attempt; /* its number among all scans begun; 0 before the first valid one */
    double began_s, ended_s;
    struct scan figures;
};

struct head {
    struct event_base *base;
    const struct config *config;
    struct head_events events;
    struct node *node;
    struct radio *radio;
    struct hook *hook;
    struct recorder *recorder;
    struct warnings warnings;

    struct timer timer;
    double poll_s; /* when to ask the radio again whether an announced move is made */
    enum head_activity activity;
    double activity_since_s;
    struct node_order order; /* the last one */
    bool hook_busy;          /* with "moving" */
    bool scan_wanted;
    bool scan_cut_short; /* the last one, by a reload */
    uint64_t moves_told; /* of the node's history */
    double overload;     /* rises with each scan that this host spoils, and falls with each valid one */

    double started_s;
    uint64_t scans_begun, scans_ended;
    uint64_t scans[SCAN_RESULTS];
    enum scan_result last_result;
    struct head_scan scan; /* the last valid one */
};

/* config must last until the next head_reconfigure has succeeded. */
struct head *head_create(struct event_base *base, const struct config *config, const struct saved_state *saved,
                         const struct head_events *events, struct error *error);
void head_destroy(struct head *head);

/* A reload cuts a scan short, but never two in a row, and never a move. */
bool head_may_reconfigure(const struct head *head);

/* All or nothing. */
bool head_reconfigure(struct head *head, const struct config *config, struct error *error);

/* The next scan begins as soon as the radio is free. */
void head_request_scan(struct head *head);
void head_set_asleep(struct head *head, bool asleep);

/* 0 unpins. The radio follows later; the node's pin_refusals grows if it will not. */
bool head_pin(struct head *head, uint8_t band, struct error *error);

/* Whether a scan or a switch should have begun or ended long ago. */
bool head_is_stuck(const struct head *head, double now_s);

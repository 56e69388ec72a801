/* The networks that scans have heard, and what they put on a channel. Zero the struct to start. */
#pragma once

#include "common/wifi/airtime.h"
#include "daemon/radio/wifi/messages.h"

/* Beyond this, the faintest give way. */
#define NEIGHBOURS_MAX 512

struct neighbour {
    /* Its signal is always a number. After neighbours_settle, one that counts has the highest load of its radio's
     * networks, and a name if any of them has one. */
    struct network network;
    double heard_at_s;
    unsigned misses; /* scans in a row that did not hear it */
    bool counts;     /* it speaks for its radio */
};

struct neighbours {
    struct neighbour entries[NEIGHBOURS_MAX]; /* after neighbours_settle, the loudest first */
    size_t count;
    uint32_t slow_finds; /* how often a network with rare beacons was heard for the first time */
};

/* Whether its beacons are so rare that a visit to its channel may well fall between two. */
bool network_is_slow(const struct network *network);

/* The newest word on an address replaces the older. */
void neighbours_note(struct neighbours *neighbours, const struct network *network, double now_s);

/* Ends a scan, and returns how many other radios count. Our own networks are dropped, with all others of their radio.
 * A network outlasts one scan that missed it, since a single beacon is easily lost, and a slow one outlasts as many as
 * chance can explain. */
uint32_t neighbours_settle(struct neighbours *neighbours, const struct ap_status *own, double scan_began_s);

/* Those that reach into the receiver's span, as of the last neighbours_settle. busy is as in struct contention. The
 * load that a neighbour near home reports includes own, the share of time that our network took, which may be NAN. */
struct contention neighbours_on(const struct neighbours *neighbours, const struct span *receiver, double busy,
                                const struct span *home, double own);

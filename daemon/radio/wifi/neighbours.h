/* The networks that scans have heard, and what they put on a channel. Zero the struct to start. */
#pragma once

#include "common/wifi/airtime.h"
#include "daemon/radio/wifi/messages.h"

/* Beyond this, the faintest give way. */
#define NEIGHBOURS_MAX 512

struct neighbour {
    uint8_t address[ADDRESS_BYTES];
    struct span span;
    double signal_dbm;
    double load; /* as in struct network; after neighbours_settle, the highest of its radio's */
    double heard_at_s;
    bool counts; /* it speaks for its radio */
};

struct neighbours {
    struct neighbour entries[NEIGHBOURS_MAX];
    size_t count;
    double last_scan_began_s;
};

/* The newest word on an address replaces the older. */
void neighbours_note(struct neighbours *neighbours, const struct network *network, double now_s);

/* Ends a scan, and returns how many other radios count. A network outlasts one scan that missed it, since a single
 * beacon is easily lost. */
uint32_t neighbours_settle(struct neighbours *neighbours, const struct ap_status *own, double scan_began_s);

/* Those that reach into the receiver's span, as of the last neighbours_settle. busy is as in struct contention. The
 * load that a neighbour near home reports includes own, the share of time that our network took, which may be NAN. */
struct contention neighbours_on(const struct neighbours *neighbours, const struct span *receiver, double busy,
                                const struct span *home, double own);

/* One scan: visits a plan's channels a few at a time, and goes back to the clients in between. */
#pragma once

#include "daemon/radio/radio.h"
#include "daemon/radio/wifi/busy.h"
#include "daemon/radio/wifi/neighbours.h"
#include "daemon/radio/wifi/noise.h"
#include "daemon/radio/wifi/traffic.h"
#include "daemon/radio/wifi/waits.h"
#include "daemon/timer.h"

struct scanner {
    struct driver *driver;
    const struct config *config;
    const struct waits *waits;
    const struct ap_status *own;
    bool on_station; /* the radio is a client of the network that own describes, or of none */
    /* Called from the event loop. failure is 0, or an errno value: the driver's, ECANCELED if it kept cutting the
     * scan short, or ETIMEDOUT. */
    void (*done)(void *owner, int failure);
    void *owner;

    struct timer timer;
    struct span home;
    struct band_list visits;
    size_t next, batch_size; /* the batch within visits */
    bool away;               /* the driver is scanning it */
    unsigned tries;          /* above 0 while it waits to try the batch again */
    double began_s;
    struct channel_set covered;
    struct noise noise;
    struct busy busy;
    struct traffic traffic; /* as the visit to home began */
    bool visited;           /* the survey that is being read follows the batch */
    struct neighbours neighbours;
};

/* The caller has set the members up to owner, and zeroed the rest. */
void scanner_open(struct scanner *scanner, struct event_base *base);
void scanner_close(struct scanner *scanner);

void scanner_start(struct scanner *scanner, const struct plan *plan);

/* done is then not called. */
void scanner_abandon(struct scanner *scanner);

/* After a scan without failure: the figures of each of the plan's spans that was visited whole and is open
 * to a move. Returns the number of
 * other radios heard. */
uint32_t scanner_total(struct scanner *scanner, const struct plan *plan, struct scan *scan);

/* Warns of a scan that ended with that errno value, with the likely cause. */
void scanner_warn(const struct scanner *scanner, const struct device *device, int failure, struct warnings *warnings);

/* What a Wi-Fi channel costs in airtime. Neighbours share time, not power: what counts is how many an access point
 * defers to, and how much they have to send. The Wi-Fi radio and ddfalab share this; docs/wifi.md has the
 * formula. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/wifi/spectrum.h"

/* What an access point can expect on one channel. */
struct airtime {
    double cost;         /* the allocator's figure: at least 1, and 3 dB more halves the share; NAN when unmeasured */
    double share;        /* of the time that it would get if it always had something to send, 0 to 1 */
    double busy;         /* the share of time that others were heard to use, 0 to 1; NAN when unknown */
    uint32_t neighbours; /* access points that it would defer to */
    uint32_t unmatched;  /* loud ones on another primary channel, which raise the cost but not the share */
};

/* The neighbours on one channel. Set busy as in struct airtime, and zero the rest. */
struct contention {
    double busy;
    double contenders, colliders, power_mw;
    uint32_t neighbours, unmatched;
};

/* 802.11 defers to a preamble from -82 dBm on. */
#define CARRIER_SENSE_MW 6.309573e-9

/* How surely a radio defers to a signal of that power, from 0 to 1: a logistic step about 1 dB wide. It is narrow,
 * since fading blurs it further. */
static inline double airtime_deferral(double received_mw)
{
    if (!(received_mw > 0))
        return 0;
    const double shortfall = CARRIER_SENSE_MW / received_mw, squared = shortfall * shortfall;
    return 1 / (1 + squared * squared);
}

/* A share of time that was heard busy, as it would be without the share that our own network took. */
double airtime_without(double busy, double own);

/* Whether we are 40 MHz or wider, and a neighbour has another primary channel. A radio counts down its backoff on its
 * primary channel alone, so two such networks collide where two on one primary channel would take turns. */
bool airtime_unmatched(const struct span *ours, const struct span *theirs);

/* received_mw is what falls within our width. load is the share of time that the neighbour says is busy where it
 * stands, or NAN. unmatched comes from airtime_unmatched. */
void airtime_add(struct contention *contention, double received_mw, double load, bool unmatched);

/* noise_mw is that of 20 MHz. */
struct airtime airtime_total(const struct contention *contention, double noise_mw);

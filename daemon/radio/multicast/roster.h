/* The emitters that a receiver knows of. It counts each one once in a scan, on the band of its newest burst, and
 * notices gaps in their counters. It does no I/O, and allocates only when the number of emitters doubles. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

#include "daemon/radio/multicast/burst.h"

#define ROSTER_LIMIT 32768

/* How a burst reached this receiver. */
struct arrival {
    double received_mw;
    double time_s;
    struct in6_addr source;
    uint8_t band;
};

struct roster_entry {
    uint64_t name_hash, nonce;
    uint64_t counter;
    uint16_t silent_scans; /* 0: heard in the current scan */
    bool heard_twice;
    bool expected; /* audible in the last valid scan */
    struct arrival last;
    struct position position;
};

/* Zero it to start. */
struct roster {
    struct roster_entry *entries;
    uint32_t *slots; /* a hash table of twice the capacity; each holds an entry's index plus one, or 0 */
    uint32_t count, capacity;
    uint64_t salt;

    /* In the current scan: */
    uint32_t heard;   /* emitters, whether or not any of their power arrives */
    uint32_t audible; /* those of them whose power does */
    uint32_t missing; /* audible in the last valid scan, and not yet heard */
    uint64_t due;     /* bursts sent between the first and the last that were heard from each emitter */
    uint64_t lost;    /* those of them that did not arrive in order */
};

void roster_free(struct roster *roster);
struct roster roster_copy(const struct roster *roster);

void roster_begin_scan(struct roster *roster);

/* Refuses a burst that is not newer than its emitter's newest, and an emitter beyond the limit. */
bool roster_hear(struct roster *roster, const struct burst *burst, const struct arrival *arrival,
                 enum rejection *rejection);

/* Ends a valid scan: adds what was heard to power_mw, by band number, and stops expecting the rest. */
void roster_end_scan(struct roster *roster, double power_mw[BAND_NUMBERS]);

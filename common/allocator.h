/* The allocator: a pure state machine that decides when to scan and where to move. It gets the time, a seed and one
 * cost per band, and nothing else. A cost is a positive figure in any linear unit, and lower is better. Bands are
 * indexes from 0. docs/allocator.md explains the rule. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/bands.h"

/* Two costs this close, relatively, are a tie. */
#define ALLOCATOR_TIE 1e-9

/* One row for each policy: its constant, and its name in the configuration. common/allocator/NAME.c defines it. */
#define POLICIES(ROW)                                                                                                  \
    ROW(POLICY_ARGMIN, argmin)                                                                                         \
    ROW(POLICY_ANNEAL, anneal)

#define POLICY_CONSTANT(constant, name) constant,
enum policy {
    POLICIES(POLICY_CONSTANT)
};

enum timing {
    TIMING_UNIFORM,
    TIMING_POISSON,
};

struct allocator_config {
    enum policy policy;
    enum timing timing;
    double scan_interval_s;
    double max_scan_interval_s; /* 0: four times scan_interval_s */
    double backoff_s;
    double margin_db;
    double hold_s;             /* for the caller, who starts each hold */
    double bias_db[BANDS_MAX]; /* each band counts as so much louder */
    double good_enough;        /* no move while the own band costs this or less; 0: off. It may change at any scan */
    uint64_t anneal_scans;
    bool exact; /* the radio says that its readings have no noise. It may change at any scan */
    bool calm;  /* weighing of evidence, flap damping and slower scans; without them this is the paper's rule */
};

/* Why the allocator stays or moves, as of its last scan. Only its caller can know the last four. */
enum allocator_reason {
    REASON_STARTING,
    REASON_LISTENING,
    REASON_QUIETEST,
    REASON_WITHIN_MARGIN,
    REASON_GOOD_ENOUGH,
    REASON_AVERAGING,
    REASON_CONFIRMING,
    REASON_HOLDING,
    REASON_BACKING_OFF,
    REASON_EXPLORING,
    REASON_MOVED,
    REASON_UNMEASURED,
    REASON_MOVING,
    REASON_REFUSED,
    REASON_PINNED,
    REASON_ASLEEP,
};

struct allocator_move {
    uint8_t band;     /* NO_BAND: stay */
    bool exploring;   /* the policy chose a band that is not the quietest */
    double from_cost; /* the estimates that caused it; from_cost is NAN for a first band */
    double to_cost;
};

struct allocator_view {
    enum allocator_reason reason;
    uint8_t band;
    uint8_t rival;    /* of the other bands in the last valid scan, that with the lowest estimate, or NO_BAND */
    uint8_t favoured; /* the band that a move would go to; NO_BAND exactly when evidence is 0 */
    double evidence;  /* how near that move is, from 0 to 1 */
    bool settled;
    bool exploring;
    double noise_db;         /* the estimated standard deviation of a reading */
    double scan_interval_s;  /* as stretched by calm or overload */
    double held_until_s;     /* as set by allocator_hold_until; -INFINITY at first */
    uint32_t patience_scans; /* above 0 when pushed about: how long a band must stay better */
};

struct allocator;

/* The bytes that allocator_init needs, a multiple of 8, so that a simulator can keep a million side by side. */
size_t allocator_size(uint8_t band_count);

/* Starts on band, or listens first if that is NO_BAND. A resumed allocator, as after a restart or a sleep, does not
 * explore. config must outlive the allocator. */
struct allocator *allocator_init(void *memory, const struct allocator_config *config, uint8_t band_count, uint64_t seed,
                                 uint8_t band, bool resumed, double now_s);

/* When the next scan should begin. Any other call may change it. */
double allocator_next_scan_s(const struct allocator *allocator);

/* A scan has ended. cost holds a figure for each band, or NAN for "unmeasured". The result is a wish, of which the
 * allocator keeps no record: the next scan is scheduled, and repeats the wish if it still holds. */
struct allocator_move allocator_on_scan(struct allocator *allocator, const double *cost, double now_s);

/* A scan has ended without figures. If this host could not keep up, repeated failures slow the scans. */
void allocator_on_failed_scan(struct allocator *allocator, bool overloaded, double now_s);

/* The radio is now on band, or on none of the list if that is NO_BAND. Only a move that the allocator wished for
 * counts towards flap damping and annealing. */
void allocator_on_band(struct allocator *allocator, uint8_t band, bool wished, double now_s);

/* No wish before until_s, unless the cluster has no band. It replaces the hold before it, even a longer one. */
void allocator_hold_until(struct allocator *allocator, double until_s);

/* The list of bands has changed. Band i was old_index[i] before, or is new if that is NO_BAND, and the radio is on own.
 * What is known of each band stays. The memory must have room for new_count, and the caller reorders bias_db. */
void allocator_change_bands(struct allocator *allocator, uint8_t new_count, const uint8_t *old_index, uint8_t own,
                            double now_s);

/* The caller changed the configuration that allocator_init was given. */
void allocator_on_reconfigured(struct allocator *allocator, double now_s);

bool allocator_settled(const struct allocator *allocator);
struct allocator_view allocator_view(const struct allocator *allocator);

/* The cost that it acts on for a band, without the bias; NAN before the first reading. */
double allocator_estimate(const struct allocator *allocator, uint8_t band);

/* Lower-case words, such as "within_margin". Scripts rely on them. */
const char *allocator_reason_name(enum allocator_reason reason);

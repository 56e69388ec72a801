/* The anneal policy, a form of threshold accepting: for its first scans a cluster also takes bands that are slightly
 * worse than its own, which lets a site slip out of a poor local minimum. Each move narrows what counts as slightly. */
#pragma once

#include "common/allocator.h"
#include "common/allocator/evidence.h"
#include "common/rng.h"

/* A cluster explores once it has seen this many signs that its site is starting too. */
#define ANNEAL_SIGNS 3

enum anneal_phase {
    ANNEAL_OVER,
    ANNEAL_WATCHING, /* to see whether the site is still sorting itself out */
    ANNEAL_EXPLORING,
};

struct anneal {
    uint32_t scans, moves;
    float signs[ANNEAL_SIGNS]; /* the largest changes seen while watching, in falling order */
    float lowest_mw;           /* of all figures so far, and so a bound on the noise floor */
    float tolerance;           /* how much worse a band may be, as a share of the power on its own */
    uint8_t phase;             /* an enum anneal_phase */
    uint8_t left;              /* the band that it has just left, or NO_BAND */
    uint8_t barred;            /* the band that this scan and its confirmation may not choose, or NO_BAND */
};

struct anneal anneal_start(enum anneal_phase phase);

/* Whether the policy keeps the cluster from settling. */
bool anneal_busy(const struct anneal *anneal);

/* Counts a valid scan of a cluster that is on band. change and noise_db come from the evidence. */
void anneal_on_scan(struct anneal *anneal, const struct allocator_config *config, const double *power_mw,
                    uint8_t band_count, uint8_t band, struct change change, double noise_db);

/* While exploring: draws the tolerance for a scan. A confirming scan keeps the tolerance that led to it. */
void anneal_draw_tolerance(struct anneal *anneal, const struct allocator_config *config, uint8_t band_count,
                           struct rng *rng);

/* While exploring: whether a band with other_mw on it is tolerable. */
bool anneal_accepts(const struct anneal *anneal, double own_mw, double other_mw);

void anneal_on_move(struct anneal *anneal, uint8_t from);

/* What an allocator remembers. Only the files of this folder see it. */
#pragma once

#include "common/allocator.h"
#include "common/allocator/anneal.h"
#include "common/allocator/damping.h"
#include "common/allocator/evidence.h"
#include "common/allocator/pace.h"
#include "common/rng.h"

/* This many valid scans in a row that find nothing better make a cluster settled. */
#define SETTLED_SCANS 3

struct allocator {
    const struct allocator_config *config;
    struct rng rng;
    double next_scan_s;
    double moved_s;       /* -INFINITY before the first move */
    double retry_s;       /* after a refusal, no move before this */
    float evidence_share; /* of the threshold, on the favoured band's account */
    struct anneal anneal;
    struct evidence evidence;
    struct damping damping;
    struct pace pace;
    uint8_t band_count;
    uint8_t band;   /* NO_BAND while listening, or on a band outside the list */
    uint8_t target; /* the move that awaits the radio's answer, or NO_BAND */
    uint8_t rival;
    uint8_t favoured;
    uint8_t reason;      /* an enum allocator_reason */
    uint8_t quiet_scans; /* up to SETTLED_SCANS */
    uint8_t refusals;
    uint8_t policy; /* an enum policy, kept to notice a new one */
    bool listening : 1;
    bool asleep : 1;
    bool pinned : 1;
    bool confirming : 1; /* the last valid scan called for a move */
    struct band_evidence bands[];
};

static inline double held_until_s(const struct allocator *allocator)
{
    const double hold_ends_s = allocator->moved_s + allocator->config->hold_s;
    return hold_ends_s > allocator->retry_s ? hold_ends_s : allocator->retry_s;
}

/* What earlier scans showed no longer counts towards confirming, settling or slowing down. */
static inline void unsettle(struct allocator *allocator)
{
    allocator->quiet_scans = 0;
    allocator->confirming = false;
    allocator->pace.idle_scans = 0;
}

static inline void clear_accounts(struct allocator *allocator)
{
    allocator->evidence_share = 0;
    allocator->evidence.surge_scans = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++)
        allocator->bands[band].account_db = 0;
}

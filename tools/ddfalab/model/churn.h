/* The paper's two-state Markov model: every cluster starts awake, and then sleeps and wakes in turn, independently,
 * after exponential times of one mean. One seed gives one timetable, in virtual and in real time. */
#pragma once

#include <stdint.h>

#include "common/rng.h"

struct churn {
    double next_s;    /* of the next change; INFINITY without churn */
    uint32_t cluster; /* which then falls asleep if it is awake, and wakes if not */
    uint32_t cluster_count;
    double site_rate_per_s;
    struct rng rng;
};

/* rate_per_s is the changes of one cluster, and may be 0. */
struct churn churn_start(uint32_t cluster_count, double rate_per_s, uint64_t seed);

/* Draws the change after the one at next_s. */
void churn_advance(struct churn *churn);

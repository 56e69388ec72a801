/* Pace: how long to wait for the next scan. */
#pragma once

#include "common/allocator.h"
#include "common/rng.h"

struct pace {
    uint8_t idle_scans;   /* since anything changed */
    uint8_t overloads;    /* rises with each overloaded scan, falls with each valid one */
    uint8_t lost_chances; /* confirming scans in a row that found the chance gone */
};

/* The mean time between scans, as stretched by idleness or by overload. */
double pace_interval_s(const struct pace *pace, const struct allocator_config *config);

/* The wait from the end of a scan that lasted scan_time_s until the next regular one. */
double pace_regular_wait_s(const struct pace *pace, const struct allocator_config *config, double scan_time_s,
                           struct rng *rng);

/* The wait after a start or a wake. */
double pace_first_wait_s(const struct allocator_config *config, struct rng *rng);

/* The wait before a confirming scan. */
double pace_backoff_s(const struct pace *pace, const struct allocator_config *config, struct rng *rng);

/* uneventful: the cluster is settled and the scan showed nothing new. */
void pace_on_valid_scan(struct pace *pace, bool uneventful);
void pace_on_overload(struct pace *pace);
void pace_on_lost_chance(struct pace *pace);

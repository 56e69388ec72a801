/* What an allocator remembers, and what a policy is. Only the files of this folder see it, and
 * common/record/memory.c, which must list every field that a decision depends on. */
#pragma once

#include <sys/param.h>

#include "common/allocator.h"
#include "common/rng.h"
#include "common/units.h"

/* This many valid scans in a row that find nothing better make a cluster settled. */
#define SETTLED_SCANS 3
/* The noise is a mean over so many scans. Until then a cluster is young, and an exact one acts on its last reading. */
#define YOUNG_SCANS 32
/* The margin of a young, exact cluster falls to nothing over so many scans. */
#define RAMP_SCANS 5
/* A band that reads STEP_RATIO times its former mean, in STEP_SCANS scans in a row, has stepped up to a new level. */
#define STEP_RATIO 3
#define STEP_SCANS 4
#define POLICY_WORDS 10

struct band_record {
    double mean; /* a cost; 0 before the first reading */
    float last;
    float former_mean;    /* from before the scans that risen_scans counts */
    float account_db;     /* what staying has cost, summed over the scans, against moving to this band */
    uint8_t weight;       /* how many readings the mean stands for */
    uint8_t risen_scans;  /* in a row that read STEP_RATIO times former_mean */
    int8_t streak_scans;  /* in a row that read it far quieter than the own band, or if negative, louder */
    uint8_t bursty_scans; /* for how long a burst is no surprise */
};

struct damping {
    float worst_cost;    /* the highest cost that the cluster has left while flapping */
    uint16_t due_scans;  /* in a row that called for a move */
    uint16_t idle_scans; /* in a row that did not */
    uint8_t moves;       /* not yet forgiven */
};

/* A resumed cluster has had its band since an earlier run. A reload is an operator's request for the policy. */
enum policy_start {
    POLICY_FRESH,
    POLICY_RESUMED,
    POLICY_RELOADED
};

struct allocator {
    const struct allocator_config *config;
    struct rng rng;
    double next_scan_s, held_until_s;
    /* Zeroed when a policy starts, which may keep a may_alias struct here. Each of its fields must have 32 bits, so
     * that a recording means the same on any machine. */
    uint32_t policy_memory[POLICY_WORDS];
    float variance_db2; /* of one reading */
    float evidence;     /* the fullest account as a share of the threshold, up to 1 */
    struct damping damping;
    uint8_t band_count, band, rival, favoured;
    uint8_t age_scans;    /* since the start, up to YOUNG_SCANS + 1 */
    uint8_t quiet_scans;  /* up to SETTLED_SCANS */
    uint8_t idle_scans;   /* since anything changed; they slow the scans */
    uint8_t overloads;    /* rises with each overloaded scan, falls with each valid one */
    uint8_t lost_chances; /* confirming scans in a row that found the chance gone; each doubles the backoff */
    uint8_t reason;       /* an enum allocator_reason */
    uint8_t policy;       /* an enum policy, kept to notice a new one */
    uint8_t start;        /* an enum policy_start */
    bool confirming;      /* the last valid scan called for a move */
    bool exploring;       /* set by a policy while it may take worse bands; its moves are then no flaps */
    struct band_record bands[];
};

/* A valid scan, as estimate() has digested it. */
struct findings {
    double figure[BANDS_MAX];         /* each band's estimate with its bias; NAN if the scan lacks the band */
    double band_change, total_change; /* since the scan before, as shares of the mean band's cost and of the total */
};

struct choice {
    uint8_t band; /* NO_BAND: stay */
    enum allocator_reason reason;
    bool content; /* the scan counts towards being settled */
};

/* A policy is one function, which chooses after each valid scan of a cluster that has a band. good_enough, holds and
 * the confirming scan are applied to its choice afterwards. */
typedef struct choice policy_function(struct allocator *allocator, const struct findings *findings);
#define POLICY_DECLARATION(constant, name) policy_function name##_choose;
POLICIES(POLICY_DECLARATION)

/* Takes a valid scan into the means and the variance. */
void estimate(struct allocator *allocator, const double *cost, struct findings *findings);

/* For a cluster that has a band: books the scan on the accounts, and sets evidence and favoured. */
void rule_weigh(struct allocator *allocator, const double *figure);
void rule_clear(struct allocator *allocator);

/* The band with the lowest figure among those whose bit is set, or NO_BAND. Ties go to preferred, or else by lot. */
uint8_t lowest_band(struct allocator *allocator, const double *figure, uint64_t candidates, uint8_t preferred);

/* For how many scans a band must stay better; 0 unless the cluster flaps. */
uint32_t damping_scans(const struct damping *damping);
/* Counts a scan, which calls for a move if its evidence is 1. Returns whether that move must wait. */
bool damping_on_scan(struct damping *damping, double evidence, double own_cost);
void damping_on_move(struct damping *damping, double own_cost);

/* The mean time between scans, as stretched by idleness or by overload. */
double pace_interval_s(const struct allocator *allocator);
/* These set the time of the next scan: within one interval, or at the usual distance from one that took scan_time_s. */
void pace_soon(struct allocator *allocator, double now_s);
void pace_regular(struct allocator *allocator, double scan_time_s, double now_s);

static inline uint64_t band_bit(uint32_t band)
{
    return band < BANDS_MAX ? UINT64_C(1) << band : 0;
}

static inline double ratio_of(double db)
{
    return db == 0 ? 1 : from_db(db);
}

/* About a over b in dB, while both are near their means. It is linear in the difference, so bursts count by their
 * energy. When both have risen, the means lag, and the readings set the scale. */
static inline double contrast_db(double a, double b, double sum_of_means)
{
    return 20 / M_LN10 * (a - b) / MAX(sum_of_means, 2 * MIN(a, b));
}

/* An exact radio has none: its readings vary only because the air does. */
static inline double noise_db(const struct allocator *allocator)
{
    return allocator->config->exact || !allocator->config->calm ? 0 : sqrtf(allocator->variance_db2);
}

static inline bool measured(double cost)
{
    return cost > 0 && cost < INFINITY;
}

static inline bool clearly_below(double a, double b)
{
    return a < b * (1 - ALLOCATOR_TIE);
}

/* An exact cluster acts on its last reading again for a while, as after a start, but without the ramp. */
static inline void rejuvenate(struct allocator *allocator)
{
    if (allocator->config->exact && allocator->age_scans > RAMP_SCANS)
        allocator->age_scans = RAMP_SCANS;
}

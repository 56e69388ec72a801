/* What an allocator remembers, and what a policy is. Only the files of this folder see it. */
#pragma once

#include "common/allocator.h"
#include "common/allocator/damping.h"
#include "common/allocator/pace.h"
#include "common/rng.h"
#include "common/units.h"

/* This many valid scans in a row that find nothing better make a cluster settled. */
#define SETTLED_SCANS 3
/* The window of each band's running mean. */
#define MEAN_SCANS 16
/* The noise is a mean over so many scans. Until then a cluster is young, and an exact one acts on its last reading. */
#define YOUNG_SCANS 32
/* The margin of a young, exact cluster falls to nothing over so many scans. */
#define RAMP_SCANS 5
/* The own band is jammed when its rises add up to this, which takes at least four scans. */
#define JAMMED_DB 7

struct band_record {
    double mean; /* a cost; 0 before the first reading */
    float last;
    float account_db;     /* what staying has cost, summed over the scans, against moving to this band */
    uint8_t weight;       /* how many readings the mean stands for */
    uint8_t worse_scans;  /* in a row that read it louder than the own band */
    uint8_t bursty_scans; /* for how long a burst is no surprise */
};

struct allocator {
    const struct allocator_config *config;
    struct rng rng;
    double next_scan_s, held_until_s;
    float variance_db2;        /* of one reading */
    float rise_db, rise_base;  /* the account that finds a jammer, and the own band's mean before it opened */
    float evidence;            /* the fullest account as a share of the threshold, up to 1 */
    uint32_t policy_memory[8]; /* see POLICY_MEMORY */
    struct damping damping;
    struct pace pace;
    uint8_t band_count, band, rival, favoured;
    uint8_t age_scans;   /* since a start or a waking, up to YOUNG_SCANS + 1 */
    uint8_t quiet_scans; /* up to SETTLED_SCANS */
    uint8_t reason;      /* an enum allocator_reason */
    uint8_t policy;      /* an enum policy, kept to notice a new one */
    bool asleep : 1, pinned : 1;
    bool confirming : 1; /* the last valid scan called for a move */
    bool exploring : 1;  /* set by a policy while it may take worse bands; its moves are then no flaps */
    bool busy : 1;       /* set by a policy that is not ready to settle */
    struct band_record bands[];
};

/* A valid scan, as the rule has digested it. */
struct findings {
    double figure[BANDS_MAX];         /* each band's estimate with its bias; NAN if the scan lacks the band */
    double band_change, total_change; /* since the scan before, as shares of the mean band's cost and of the total */
};

struct choice {
    uint8_t band; /* NO_BAND: stay */
    enum allocator_reason reason;
    bool content; /* the scan counts towards being settled */
};

/* A resumed cluster has had its band from an earlier run or a pin. A reload is an operator's request for the policy. */
enum policy_start {
    POLICY_FRESH,
    POLICY_RESUMED,
    POLICY_RELOADED
};

/* A policy chooses after each valid scan of a cluster that has a band. Pins, good_enough, holds and the confirming scan
 * are applied to its choice afterwards. start and on_move, which follows each wished move, may be NULL. */
struct policy_ops {
    void (*start)(struct allocator *allocator, enum policy_start how);
    struct choice (*choose)(struct allocator *allocator, const struct findings *findings);
    void (*on_move)(struct allocator *allocator, uint8_t from);
};

/* Defines memory_of(allocator), which gives policy_memory as a policy's own type. Declare that type may_alias. */
#define POLICY_MEMORY(type)                                                                                            \
    _Static_assert(sizeof(type) <= sizeof((struct allocator *)0)->policy_memory, "enlarge policy_memory");             \
    static type *memory_of(struct allocator *allocator)                                                                \
    {                                                                                                                  \
        return (type *)allocator->policy_memory;                                                                       \
    }

#define POLICY_DECLARATION(constant, name) extern const struct policy_ops name##_policy;
POLICIES(POLICY_DECLARATION)
extern const struct policy_ops *const policies[];

/* Takes a valid scan into the means and the variance. */
void estimate(struct allocator *allocator, const double *cost, struct findings *findings);

/* For a cluster that has a band: books the scan on the accounts, and sets evidence and favoured. */
void rule_weigh(struct allocator *allocator, const double *figure);

/* The band with the lowest figure among those whose bit is set, or NO_BAND. Ties go to preferred, or else by lot. */
uint8_t lowest_band(struct allocator *allocator, const double *figure, uint64_t candidates, uint8_t preferred);

static inline uint64_t band_bit(uint8_t band)
{
    return band == NO_BAND ? 0 : UINT64_C(1) << band;
}

/* Unlike fmin and fmax, these need no call. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double clamp(double value, double low, double high)
{
    return lesser(greater(value, low), high);
}

static inline bool jammed(const struct allocator *allocator)
{
    return allocator->rise_db >= JAMMED_DB;
}

static inline double ratio_of(double db)
{
    return db == 0 ? 1 : from_db(db);
}

/* About a over b in dB, while both are near their means. It is linear in the difference, so bursts count by their
 * energy. When both have risen, the means lag, and the readings set the scale. */
static inline double contrast_db(double a, double b, double sum_of_means)
{
    return 20 / M_LN10 * (a - b) / greater(sum_of_means, 2 * lesser(a, b));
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

/* What earlier scans showed no longer counts towards settling or slowing down. */
static inline void unsettle(struct allocator *allocator)
{
    allocator->quiet_scans = 0;
    allocator->pace.idle_scans = 0;
}

static inline void clear_accounts(struct allocator *allocator)
{
    allocator->evidence = allocator->rise_db = 0;
    allocator->favoured = NO_BAND;
    for (uint8_t band = 0; band < allocator->band_count; band++)
        allocator->bands[band].account_db = 0;
}

/* One trial of a site, in virtual time (trial_simulate) or with real daemons (trial_run). */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/config.h"
#include "tools/ddfalab/model/field.h"

/* A band in the site's file wins over each of these. */
enum start {
    START_SAME,
    START_RANDOM,
    START_LISTEN,
};

struct trace_point {
    double time_s;
    struct score score;
    uint64_t scans, switches; /* so far */
    uint32_t settled;         /* clusters */
    size_t changes;           /* how many of the outcome's came before */
};

/* An emitter came on the air, changed its band, or fell silent, which is NO_BAND. */
struct air_change {
    double time_s;
    uint32_t emitter;
    uint8_t band;
};

/* Gets the state at time 0, at each sample, and at the end. The field is the trial's own: read it, never move it. */
typedef void trial_observer_fn(void *context, const struct trace_point *point, struct field *field);

struct trial {
    const struct config *config;
    uint64_t seed;
    enum start start;
    double churn_per_s; /* how often each cluster falls asleep or wakes, on average; needs duration_s */
    double duration_s;  /* 0: until the site has settled */
    double timeout_s;   /* gives up on settling; 0: a default that suits the policy and the timing */
    double sample_s;    /* the step of the trace; 0: its two ends only */
    bool thin_trace;    /* double the step whenever the trace grows long, so that it stays a few hundred points */
    bool logs_changes;  /* fill the outcome's changes */
    trial_observer_fn *observer;
    void *observer_context;

    /* trial_simulate only */
    double scan_time_s;    /* a scan reads the bands at its end, as the multicast radio does */
    double switch_delay_s; /* from the decision until others can hear the move */

    /* trial_run only */
    const char *const *settings; /* the "section.key=value" that config came from, for the daemons */
    size_t setting_count;
    /* If set, is called once the outcome is filled; the site then runs until a signal ends it. */
    void (*keep)(void *context);
    void *keep_context;
};

struct outcome {
    bool settled;       /* at the end */
    bool local_minimum; /* by the true figures, at the end */
    bool interrupted;   /* trial_run: a signal ended it early */
    double settle_time_s, end_time_s;
    uint64_t scans;       /* up to the last move */
    uint64_t total_scans; /* up to the end */
    uint64_t switches;    /* taking a first band after listening is none */
    struct score score;
    uint8_t *start_assignment, *assignment;
    uint8_t *bands;             /* each cluster's band at the end, asleep or not; NO_BAND if it never took one */
    uint32_t *cluster_switches; /* by cluster */
    double *interference_mw;    /* by cluster, noise included; measured under trial_run; NAN for a silent cluster */
    double *airtime;            /* field_airtime by cluster; NULL unless the radios are Wi-Fi */
    struct trace_point *trace;
    size_t trace_length;
    struct air_change *changes; /* from start_assignment onwards, in order of time */
    size_t change_count, change_capacity;
};

/* A trial with the timing of config's multicast radio, to be adjusted by the caller. */
struct trial trial_defaults(const struct config *config, uint64_t seed);

/* Whether the simulated radios tell the allocator that their readings are exact. As in reality, Wi-Fi's never do. */
static inline bool trial_is_exact(const struct model *model)
{
    return model->channel.fading_db == 0 && !model->air;
}

/* One seed gives one outcome. */
void trial_simulate(const struct model *model, const struct trial *trial, struct outcome *outcome);

/* Moves this process into a private network namespace, and starts one ddfad for each emitter. It shows its own
 * progress on standard error: a live map on a terminal, lines otherwise. */
bool trial_run(const struct model *model, const struct trial *trial, struct outcome *outcome, struct error *error);

void outcome_free(struct outcome *outcome);

/* The rest is what the two kinds of trial share. */

/* No scan begun before this counts towards a settled site, since an interferer has yet to show all that it does. */
double trial_earliest_proof_s(const struct model *model);

/* When the trial ends at the latest: its duration, its timeout, or the default for that. */
double trial_deadline_s(const struct model *model, const struct trial *trial);

/* Allocates every array but the trace, and draws start_assignment, in which NO_BAND is a cluster that listens first.
 * assignment and bands start as copies of it, and interference_mw as NAN. */
void outcome_start(struct outcome *outcome, const struct model *model, const struct trial *trial);

/* Call beside each field_move. It does nothing unless the trial logs changes. */
void outcome_log_change(struct outcome *outcome, const struct trial *trial, struct air_change change);

/* Sets assignment, score, airtime, local_minimum and end_time_s from the field at the end. */
void outcome_finish(struct outcome *outcome, const struct model *model, const struct trial *trial, struct field *field,
                    double time_s);

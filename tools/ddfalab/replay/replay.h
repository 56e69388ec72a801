/* A replay: the daemon's own node, run over a recording in virtual time, and what came of it. */
#pragma once

#include "common/history.h"
#include "tools/ddfalab/replay/readings.h"
#include "tools/ddfalab/replay/settings.h"
#include "tools/ddfalab/replay/timeline.h"

/* A change of band. It is kept small, since a recording may hold a million. */
struct step {
    double at_s;              /* on the timeline */
    float from_cost, to_cost; /* the readings of the scan that decided it; else 0 or NAN */
    uint8_t from, to;         /* from is 0 where the radio got its first band, or was found on one */
    uint8_t cause, unit;      /* an enum move_cause and an enum cost_unit */
};

struct path {
    struct step *steps;
    size_t count, capacity;
    size_t moves;    /* the steps from one band to another */
    size_t switches; /* those of them that the rule decided on, and not a person or the radio */
};

struct replay {
    struct config config; /* as last replayed */
    json_t *changes;      /* as replay_settings_compare gives them */
    bool dry_run;         /* the recorded node only measured, at least for a time, and the replayed one did not */
    bool agrees;          /* it made the recorded moves, each at its recorded moment */
    bool went_own_way;    /* at some point it wanted something else than the recorded node */
    uint64_t scans;       /* valid ones */
    uint64_t failed_scans;

    struct timeline timeline;
    struct path replayed, recorded;
    uint8_t staying_band; /* the first on which the radio would have been without the rule */
    bool staying_changed; /* by its owner or a pin */
    struct readings readings;
    struct notes notes;
};

/* NULL on failure. The request must have passed replay_request_check. */
struct replay *replay_run(const char *const *paths, size_t path_count, const struct replay_request *request,
                          struct error *error);
void replay_destroy(struct replay *replay);

/* The mean cost along a course, or NAN. */
static inline double replay_cost(const struct replay *replay, enum course course)
{
    return readings_cost(&replay->readings, &replay->readings.of_course[course]);
}

/* NAN for band 0. */
static inline double replay_band_cost(const struct replay *replay, uint8_t band)
{
    return readings_cost(&replay->readings, &replay->readings.of_band[band]);
}

/* By how much the replayed course is better than one of that cost. */
double replay_gain_db(const struct replay *replay, double other_cost);

/* The only commands that a live site gets: sleep and wake for churn, and an interferer's changes of band. */
#pragma once

#include <stdbool.h>

#include "tools/ddfalab/live/fleet.h"
#include "tools/ddfalab/live/tally.h"
#include "tools/ddfalab/model/churn.h"
#include "tools/ddfalab/model/trial.h"

struct timetable {
    struct churn churn;
    bool *asleep;      /* by emitter, as last commanded */
    double *changes_s; /* by interferer: when it next changes */
    double next_s;     /* the earliest of all, in the trial's time; INFINITY if nothing is left */
};

/* The interferers' first change, at time 0, pins them or puts them to sleep. */
struct timetable timetable_create(const struct model *model, const struct trial *trial);
void timetable_destroy(struct timetable *timetable);

/* Carries out the change at next_s, and tells the tally of an interferer's. A daemon that has ended is passed over.
 * On failure *daemon is the one at fault. */
bool timetable_step(struct timetable *timetable, const struct fleet *fleet, struct tally *tally, uint32_t *daemon,
                    struct error *error);

/* Whether the tally has heard of every sleep and wake so far. */
bool timetable_is_seen(const struct timetable *timetable, const struct tally *tally);

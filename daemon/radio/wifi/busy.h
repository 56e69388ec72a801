/* How busy others keep each channel, from the survey's counters around each visit of one scan. A figure that is
 * missing or absurd never argues for a move. */
#pragma once

#include "daemon/radio/wifi/plan.h"

struct visit_times {
    double active_ms, busy_ms, own_ms;
};

struct busy {
    struct visit_times before[BAND_NUMBERS];
    double share[BAND_NUMBERS]; /* without our own network's; NAN if unknown */
    double own;                 /* the share of time that our network took at home; NAN if unknown */
};

/* Starts a scan. */
void busy_init(struct busy *busy);

void busy_note_before(struct busy *busy, const struct survey *survey);
void busy_note_away(struct busy *busy, const struct survey *survey);

/* At home our own traffic goes on. Where the driver does not time it, set own beforehand if it is known otherwise. */
void busy_note_home(struct busy *busy, const struct survey *survey);

/* Of the busiest part of one of the plan's spans; NAN if the driver has no figure for any. */
double busy_share(const struct busy *busy, const struct plan *plan, const struct span *span);

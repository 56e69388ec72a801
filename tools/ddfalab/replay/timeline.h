/* One axis of time for a whole recording. It starts at 0 and never runs backwards, whatever the wall clock did, and it
 * shortens long pauses between starts. Each point on it has a date in the local time of the host that recorded it. */
#pragma once

#include <stddef.h>
#include <time.h>

#include "common/timestamp.h"

struct time_span {
    double from_s;
    double wall_at_zero_s;
    int32_t utc_offset_s;
};

/* Zero it to start. */
struct timeline {
    double now_s;
    struct moment last;
    struct time_span *spans;
    size_t count, capacity;
    size_t run_first; /* the first span since ddfad last started */
};

enum time_link {
    TIME_GOES_ON,
    TIME_AFTER_GAP,
    TIME_AFTER_RESTART,
    TIME_AFTER_REBOOT, /* or on a host that may have rebooted */
};

/* Returns the step by which the wall clock was set, or 0. The clock is then taken to be right, and as in ddfad's own
 * history, all since the last start is dated again. */
double timeline_advance(struct timeline *timeline, const struct moment *now, enum time_link link);
void timeline_free(struct timeline *timeline);

/* Since 1970. */
double timeline_wall_s(const struct timeline *timeline, double at_s);

/* As timeline_wall_s, but counted from a local midnight. */
double timeline_local_s(const struct timeline *timeline, double at_s);

/* A result of timeline_local_s, to the nearest second as in ddfactl history. */
struct tm split_local(double local_s);

/* In the form of format_date. */
struct date_text timeline_format(const struct timeline *timeline, double at_s);

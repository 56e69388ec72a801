#include "tools/ddfalab/replay/timeline.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define CLOCK_STEP_S 2.0
/* A pause takes up no more of the axis than all that came before it, or than this. */
#define PAUSE_SHOWN_S 3600.0

double timeline_advance(struct timeline *timeline, const struct moment *now, enum time_link link)
{
    const struct moment last = timeline->count ? timeline->last : *now;
    const double wall_passed_s = now->wall_s - last.wall_s;
    const double passed_s = fmax(link == TIME_AFTER_REBOOT ? wall_passed_s : now->uptime_s - last.uptime_s, 0);
    const double step_s = fabs(wall_passed_s - passed_s) > CLOCK_STEP_S ? wall_passed_s - passed_s : 0;
    timeline->now_s += link == TIME_GOES_ON ? passed_s : fmin(passed_s, fmax(timeline->now_s, PAUSE_SHOWN_S));
    timeline->last = *now;
    if (link >= TIME_AFTER_RESTART)
        timeline->run_first = timeline->count;
    for (size_t i = timeline->run_first; step_s != 0 && i < timeline->count; i++)
        timeline->spans[i].wall_at_zero_s += step_s;
    if (link != TIME_GOES_ON || now->utc_offset_s != last.utc_offset_s) {
        timeline->spans = xgrow(timeline->spans, timeline->count, &timeline->capacity, sizeof *timeline->spans);
        timeline->spans[timeline->count++] =
            (struct time_span){timeline->now_s, now->wall_s - timeline->now_s, now->utc_offset_s};
    }
    return step_s;
}

void timeline_free(struct timeline *timeline)
{
    free(timeline->spans);
}

static const struct time_span *span_at(const struct timeline *timeline, double at_s)
{
    size_t low = 0, high = timeline->count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(timeline->spans[middle].from_s <= at_s ? &low : &high) = middle;
    }
    return &timeline->spans[low];
}

double timeline_wall_s(const struct timeline *timeline, double at_s)
{
    return span_at(timeline, at_s)->wall_at_zero_s + at_s;
}

double timeline_local_s(const struct timeline *timeline, double at_s)
{
    return timeline_wall_s(timeline, at_s) + span_at(timeline, at_s)->utc_offset_s;
}

struct tm split_local(double local_s)
{
    const time_t whole_s = fabs(local_s) < (sizeof(time_t) > 4 ? 2e11 : INT32_MAX) ? (time_t)round(local_s) : 0;
    struct tm local = {0};
    gmtime_r(&whole_s, &local);
    return local;
}

struct date_text timeline_format(const struct timeline *timeline, double at_s)
{
    struct date_text out = {""};
    const struct tm local = split_local(timeline_local_s(timeline, at_s));
    strftime(out.text, sizeof out.text, "%Y-%m-%d %H:%M:%S", &local);
    return out;
}

#include "daemon/radio/wifi/busy.h"

#include <math.h>

#include "common/wifi/airtime.h"

/* A count up to this is that of the last visit or two: the driver clears it on each visit, or on each read. */
#define VISIT_MAX_MS 300.0
/* Less holds too few frames to judge by. */
#define VISIT_MIN_MS 10.0

void busy_init(struct busy *busy)
{
    busy->own = NAN;
    for (size_t channel = 0; channel < BAND_NUMBERS; channel++) {
        busy->before[channel] = (struct visit_times){NAN, NAN, NAN};
        busy->share[channel] = NAN;
    }
}

void busy_note_before(struct busy *busy, const struct survey *survey)
{
    busy->before[survey->channel] = (struct visit_times){survey->active_ms, survey->busy_ms, survey->own_ms};
}

static struct visit_times during_visit(const struct busy *busy, const struct survey *after)
{
    const struct visit_times *const before = &busy->before[after->channel];
    struct visit_times times = {after->active_ms, after->busy_ms, after->own_ms};
    if (after->active_ms > VISIT_MAX_MS)
        times = (struct visit_times){after->active_ms - before->active_ms, after->busy_ms - before->busy_ms,
                                     after->own_ms - before->own_ms};
    if (!(times.active_ms >= VISIT_MIN_MS && times.busy_ms >= 0 && times.busy_ms <= times.active_ms))
        times.busy_ms = NAN;
    if (!(times.own_ms >= 0 && times.own_ms <= times.busy_ms))
        times.own_ms = NAN;
    return times;
}

void busy_note_away(struct busy *busy, const struct survey *survey)
{
    const struct visit_times times = during_visit(busy, survey);
    busy->share[survey->channel] = times.busy_ms / times.active_ms;
}

void busy_note_home(struct busy *busy, const struct survey *survey)
{
    const struct visit_times times = during_visit(busy, survey);
    if (!isnan(times.own_ms))
        busy->own = times.own_ms / times.active_ms;
    busy->share[survey->channel] = airtime_without(times.busy_ms / times.active_ms, busy->own);
}

double busy_share(const struct busy *busy, const struct plan *plan, const struct span *span)
{
    double least = NAN, most = NAN, share = NAN;
    for (size_t band = 1; band < BAND_NUMBERS; band++) {
        for (int i = 0; i < span_subchannel_count(&plan->spans[band]); i++) {
            least = fmin(least, busy->share[span_subchannel(&plan->spans[band], i)]);
            most = fmax(most, busy->share[span_subchannel(&plan->spans[band], i)]);
        }
    }
    for (int i = 0; i < span_subchannel_count(span); i++) {
        const uint8_t channel = span_subchannel(span, i);
        const double stand_in = span_holds(&plan->home, channel) ? least : most;
        share = fmax(share, isnan(busy->share[channel]) ? stand_in : busy->share[channel]);
    }
    return share;
}

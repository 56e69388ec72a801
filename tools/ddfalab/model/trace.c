#include "tools/ddfalab/model/trace.h"

#include "common/memory.h"

#define THINNED_POINTS_MAX 512

struct trace trace_start(const struct trial *trial, struct outcome *outcome)
{
    return (struct trace){.step_s = trial->sample_s, .trial = trial, .outcome = outcome};
}

static void thin(struct trace *trace)
{
    struct outcome *const outcome = trace->outcome;
    outcome->trace_length = (outcome->trace_length + 1) / 2;
    for (size_t i = 1; i < outcome->trace_length; i++)
        outcome->trace[i] = outcome->trace[2 * i];
    trace->step_s *= 2;
}

static double step_after_s(double time_s, double step_s)
{
    const double steps = floor(time_s / step_s) + 1;
    return steps * step_s > time_s ? steps * step_s : (steps + 1) * step_s;
}

void trace_record(struct trace *trace, double time_s, struct field *field, uint32_t settled_clusters)
{
    const struct trial *const trial = trace->trial;
    struct outcome *const outcome = trace->outcome;
    const struct trace_point point = {time_s,           field_score(field),   outcome->total_scans, outcome->switches,
                                      settled_clusters, outcome->change_count};
    if (outcome->trace_length > 0 && outcome->trace[outcome->trace_length - 1].time_s == time_s)
        outcome->trace_length--;
    outcome->trace = xgrow(outcome->trace, outcome->trace_length, &trace->capacity, sizeof point);
    outcome->trace[outcome->trace_length++] = point;
    /* The length is odd here, so the newest point stays. */
    if (trial->thin_trace && outcome->trace_length == THINNED_POINTS_MAX + 1)
        thin(trace);
    trace->next_s = trace->step_s > 0 ? step_after_s(time_s, trace->step_s) : INFINITY;
    if (trial->observer)
        trial->observer(trial->observer_context, &point, field);
}

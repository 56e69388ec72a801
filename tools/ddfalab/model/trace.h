/* Records a trial's trace in its outcome, and shows each point to its observer. */
#pragma once

#include "tools/ddfalab/model/trial.h"

struct trace {
    double next_s; /* when the next point is due: 0 at first, INFINITY if only the end is left */
    double step_s;
    size_t capacity;
    const struct trial *trial;
    struct outcome *outcome;
};

struct trace trace_start(const struct trial *trial, struct outcome *outcome);

/* Adds a point with the field's score and the outcome's total_scans and switches as they stand. Call it whenever
 * next_s has come, and at the end. A point replaces an earlier one of the same time. */
void trace_record(struct trace *trace, double time_s, struct field *field, uint32_t settled_clusters);

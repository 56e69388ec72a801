/* One result, or the means of many, for a person to read at a glance. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/commands/result.h"
#include "tools/ddfalab/compare/score_means.h"

/* One line of the table. */
struct summary_row {
    struct score_means scores;
    struct mean over_reference, capacity_share; /* beside the reference of the same run */
    struct mean switches;
};

/* Zero it to start. */
struct summary {
    uint32_t settled, local_minima;
    struct mean settle_time_s, scans; /* over the runs that settled */
    struct summary_row today, ddfa, average, reference, baselines[BASELINE_KINDS];
    const char *method; /* of the reference; NULL if the runs differ in it */
    bool unproven;      /* some reference may not be the optimum */
};

void summary_add(struct summary *summary, const struct result *result);

/* last is the result that was added last. */
void summary_print(const struct summary *summary, const struct result *last, FILE *out);

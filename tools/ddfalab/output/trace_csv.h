/* A trial's moves and scores over time, as one CSV table in order of time. docs/lab.md lists the columns. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/model/trial.h"

/* The outcome is that of a trial with logs_changes. */
void trace_csv_write(const struct model *model, const struct outcome *outcome, FILE *out);

/* One self-contained HTML page about a trial. */
#pragma once

#include "tools/ddfalab/model/trial.h"
#include "tools/ddfalab/planning/baseline.h"
#include "tools/ddfalab/planning/reference.h"
#include "tools/ddfalab/planning/today.h"

struct report {
    const struct model *model;
    const struct trial *trial;
    const struct outcome *outcome;
    const struct reference *reference; /* NULL: there is none */
    const struct baseline *baselines;  /* BASELINE_KINDS of them */
    const struct today *today;         /* NULL: the site has no channels */
    bool real_daemons;
};

bool report_write(const char *path, const struct report *report, struct error *error);

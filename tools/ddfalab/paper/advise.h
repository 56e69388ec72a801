/* `ddfalab advise`: how fast a site's interference decays, and how often it should scan under a given churn. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "tools/ddfalab/model/trial.h"
#include "tools/ddfalab/output/progress.h"

struct advise_request {
    const struct model *model;
    const struct trial *trial; /* as `sim` would run it; churn_per_s is above 0, and duration_s is ignored */
    uint32_t runs;             /* 0: as many as suit the site's size */
    json_t *json;              /* what the line of JSON begins with; NULL for text */
    const struct progress *progress;
};

/* Fails on a site that is too large, in which nobody hears anybody, or which hardly ever changes. */
bool advise_print(const struct advise_request *request, FILE *out, struct error *error);

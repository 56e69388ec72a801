/* `ddfalab compare`: both policies and every baseline on one site, as means over seeds. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "tools/ddfalab/model/trial.h"
#include "tools/ddfalab/output/progress.h"

#define COMPARE_DEFAULT_RUNS 20

struct compare_request {
    const struct model *model;
    const struct trial *trial; /* as `sim` would run it, without churn; its policy is ignored */
    uint32_t runs;             /* with seeds from the trial's upwards; 0: the default */
    bool without_reference;
    json_t *json; /* what the line of JSON begins with; NULL for the table */
    const struct progress *progress;
};

/* Prints a Markdown table, or one line of JSON. */
void compare_print(const struct compare_request *request, FILE *out);

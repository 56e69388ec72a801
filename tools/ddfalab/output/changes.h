/* What a site's owner asks: how bad is it today, what do I change, and what do I gain? */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/commands/result.h"

/* For people, by the measure that the clusters choose by. */
struct score_words {
    char level[32]; /* "-6.49 dBm" or "31.0 %" */
    char gain[48];  /* over today, such as "5.6 dB less" or "12 % more" */
};
struct score_words score_describe(const struct model *model, const struct score *score, const struct score *today);

/* "interference" or "airtime". */
const char *score_measure(const struct model *model);

/* The result has a today. */
void changes_print(const struct result *result, FILE *out);

/* The same for scripts; null if the result has no today. */
json_t *changes_describe(const struct result *result);

/* An array of sentences. */
json_t *changes_describe_assumptions(const struct result *result);

/* A trial's outcome beside what it is compared with: the steps that `run` and `sim` share. */
#pragma once

#include "tools/ddfalab/commands/scenario.h"
#include "tools/ddfalab/planning/baseline.h"
#include "tools/ddfalab/planning/reference.h"
#include "tools/ddfalab/planning/today.h"

struct result {
    const struct scenario *scenario;
    struct trial trial;
    struct outcome outcome;
    struct reference reference; /* its assignment is NULL if there is none */
    struct error no_reference;  /* why not */
    struct today today;         /* its assignment is NULL unless the site has channels */
    struct baseline baselines[BASELINE_KINDS];
    bool averaged;        /* the trial had a fixed duration */
    struct score average; /* over the second half of it, when the start is forgotten */
};

/* Sets up result->trial, and drops the outcome of an earlier one. Zero the result before the first call. */
void result_prepare(struct result *result, const struct scenario *scenario, uint64_t seed);

/* Adds the comparisons to a filled outcome. The reference of an earlier trial is kept until reference_free. */
void result_assess(struct result *result, const struct progress *progress);

void result_free(struct result *result);

/* The number of the band that has this index, or 0 for NO_BAND. */
uint8_t result_band_number(const struct result *result, uint8_t band);

/* What sites do without ddfa, to compare with. docs/reference.md defines each. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tools/ddfalab/model/field.h"

enum baseline_kind {
    BASELINE_ONE_BAND,
    BASELINE_RANDOM,
    BASELINE_POWER_ON,
    BASELINE_CFL,
    BASELINE_KINDS,
};

struct baseline {
    const char *key;   /* for JSON: "one_band", "random", "power_on", "cfl" */
    const char *title; /* for people */
    bool skipped;      /* the site is too large for it; nothing below is set */
    bool settled;
    struct score score;
    uint64_t switches;    /* taking a first band is none */
    double settle_time_s; /* of the last move */
};

/* Fills baselines[BASELINE_KINDS], with a bounded amount of work. known may be NULL; otherwise the clusters that are
 * silent in it stay silent. One seed gives one result. */
void baselines_measure(const struct model *model, const struct config *config, const uint8_t *known, uint64_t seed,
                       struct baseline *baselines);

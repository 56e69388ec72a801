/* Advice from a few scans in a row, all of equal weight. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "daemon/radio/radio.h"

/* Zero it to start. */
struct mean {
    uint32_t count;
    double value;
    double squares; /* of the differences from it, summed */
};

/* Zero it to start. All by band number. */
struct survey {
    uint32_t scans;
    enum cost_unit unit;
    uint32_t caveats[CAVEATS];
    struct mean power_mw[BAND_NUMBERS], cost[BAND_NUMBERS];
    struct mean share[BAND_NUMBERS], busy[BAND_NUMBERS], neighbours[BAND_NUMBERS], unmatched[BAND_NUMBERS];
};

void survey_add(struct survey *survey, const struct scan *scan);

/* NULL if no band was measured. */
json_t *advice_json(const struct survey *survey, const struct radio *radio, const struct config *config,
                    struct error *error);

void advice_print(const json_t *advice, FILE *out);

/* What a valid scan says to scripts and to people. Bands here are numbers, with 0 for none. */
#pragma once

#include <jansson.h>

#include "daemon/radio/radio.h"

/* One entry of "bands" in docs/control.md. estimate is a cost, or NAN. */
json_t *scan_band_json(const struct scan *scan, uint8_t band, double estimate);

struct scan_words {
    char text[256];
};

/* How other compares with own, such as "band 2 is 3.1 dB quieter". */
struct scan_words scan_compare(const struct scan *scan, const struct config *config, uint8_t own, double own_cost,
                               uint8_t other, double other_cost);

/* What the radio's users call a band. */
const char *scan_noun(const struct scan *scan);

/* A literal that ends "it stays, as ...", or NULL for CAVEAT_NONE. */
const char *scan_caveat_words(enum scan_caveat caveat);

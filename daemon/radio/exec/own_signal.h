/* Notices a sensor that hears its own network: right after each move, the old band falls and the new one rises. Levels
 * are in dB, by band number, and NAN where unmeasured. */
#pragma once

#include "common/bands.h"

/* A running mean of a band's readings. */
struct level {
    uint8_t scans;
    double mean_db, variance_db2;
};

/* Zero it to start. */
struct own_signal {
    struct level levels[BAND_NUMBERS]; /* since the last move */
    uint8_t band, left;                /* where the radio is, and where it was before */
    struct level band_before, left_before;
    struct level band_after; /* in the first scans after that move, which alone judge it */
    uint8_t scans_after;
    bool followed;           /* whether the loudness followed that move */
    unsigned followed_moves; /* in a row, before that one */
};

/* Takes a scan that was made on band. */
void own_signal_add(struct own_signal *own, uint8_t band, const double level_db[BAND_NUMBERS]);

/* How many moves in a row the loudness has followed, or 0 while that could be chance or once it has faded. */
unsigned own_signal_moves(const struct own_signal *own);

/* Whether a reading of the band in use is no louder than what followed it there. */
bool own_signal_explains(const struct own_signal *own, double level_db);

/* Notices a sensor whose readings cannot be true: one that is stuck, and one that hears its own network. */
#pragma once

#include "daemon/radio/radio.h"

/* Zero it to start. */
struct sensor {
    double mean_dbm[BAND_NUMBERS];     /* since the last move */
    uint8_t scans[BAND_NUMBERS];       /* in each mean */
    uint8_t band, left;                /* where the radio is, and where it was before */
    double left_was_dbm, band_was_dbm; /* their means before that move */
    unsigned followed_moves;           /* in a row, before that one */
    bool followed;                     /* whether that one was */
};

/* Takes a scan made on band, and raises or clears warnings. The band's reading is struck out while it is the network's
 * own signal, so that the scan decides nothing. */
void sensor_review(struct sensor *sensor, const struct band_list *bands, uint8_t band, double power_mw[BAND_NUMBERS],
                   struct warnings *warnings);

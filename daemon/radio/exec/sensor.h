/* Turns what the scan command printed into a scan, and says when its readings cannot be taken at face value. */
#pragma once

#include "daemon/radio/exec/output.h"
#include "daemon/radio/exec/own_signal.h"
#include "daemon/radio/radio.h"

/* Fills in a valid scan with its caveat, and updates the radio's note and its warnings about the readings. */
void sensor_review(struct own_signal *own, const struct scan_output *output, const struct config *config,
                   struct radio *radio, struct scan *scan);

/* A literal for people who are about to act on this scan, or NULL. */
const char *sensor_note(const struct scan *scan, const struct band_list *bands, uint8_t band);

/* Reads what the scan and band commands print. Blank lines and lines that start with # are skipped; any other line
 * that makes no sense spoils the whole output. */
#pragma once

#include <stddef.h>

#include "common/config.h"
#include "daemon/radio/exec/frequencies.h"

struct scan_output {
    double power_mw[BAND_NUMBERS]; /* NAN for a band that was left out */
    bool swept;                    /* then the powers are on the tool's own scale */
};

/* Takes "BAND READING" lines in that unit, or a sweep. Readings of one band are averaged as linear power. */
bool output_parse_scan(const char *bytes, size_t size, enum exec_unit unit, const struct frequency_plan *plan,
                       struct scan_output *output, struct error *error);

/* Takes one band number. */
bool output_parse_band(const char *bytes, size_t size, uint8_t *band, struct error *error);

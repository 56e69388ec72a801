/* Reads what the scan and band commands print. Blank lines and lines that start with # are skipped; any other line
 * that makes no sense spoils the whole output. */
#pragma once

#include <stddef.h>

#include "common/config.h"
#include "daemon/radio/exec/frequencies.h"

struct scan_output {
    enum exec_unit unit;
    double mean[BAND_NUMBERS]; /* in per cent for EXEC_UNIT_BUSY, and else in mW; NAN for a band that was left out */
    bool swept;                /* then the powers are on the tool's own scale */
    uint8_t unknown_band;      /* one for which a driver's 0 dBm for "unknown" was left out; 0 if there is none */
};

/* The nominal power at a share of the scale of energy detection. IEEE 802.15.4 makes that scale linear in dB, and
 * leaves its ends to each chip. */
static inline double ed_scale_dbm(double share)
{
    return -90 + 80 * share;
}

/* Takes "BAND READING" lines in that unit, or a sweep. Powers of one band are averaged in mW, and not in dB. */
bool output_parse_scan(const char *bytes, size_t size, enum exec_unit unit, const struct frequency_plan *plan,
                       struct scan_output *output, struct error *error);

/* Takes one band number. */
bool output_parse_band(const char *bytes, size_t size, uint8_t *band, struct error *error);

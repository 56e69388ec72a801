/* A scan: what one radio measured on each band. Decisions rest on its cost alone, whatever the unit; the other figures
 * are for people. Bands here are numbers, with 0 for none. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/config.h"
#include "common/wifi/airtime.h"

enum scan_result {
    SCAN_VALID,
    SCAN_FAILED,     /* the radio has raised a warning that says why */
    SCAN_OVERFLOWED, /* this host dropped input */
    SCAN_STALLED,    /* this process, or the emitters, did not run for part of it */
    SCAN_POSTPONED,  /* not tried, since users are busy */
    SCAN_RESULTS,
};

enum cost_unit {
    COST_POWER,   /* mW, noise included */
    COST_AIRTIME, /* Wi-Fi's cost, as in struct airtime */
    COST_BUSY,    /* the share of time that the band is in use, as busy_cost gives it */
    COST_UNITS,
};

/* Why the figures of a valid scan justify no move. */
enum scan_caveat {
    CAVEAT_NONE,
    CAVEAT_STUCK,        /* the sensor does not seem to tune */
    CAVEAT_HEARS_ITSELF, /* the loudness follows this network from band to band */
    CAVEAT_SATURATED,    /* every band is so loud that the differences mean nothing */
    CAVEATS,
};

/* The arrays are by band number, and NAN stands for "not measured". */
struct scan {
    enum scan_result result;
    enum cost_unit unit;
    enum scan_caveat caveat;
    bool exact;                    /* the same air always gives the same figures, as it never does for a real radio */
    double cost[BAND_NUMBERS];     /* above 0, and lower is better */
    double power_mw[BAND_NUMBERS]; /* noise included */
    struct airtime airtime[BAND_NUMBERS];
};

/* Lower-case words, such as "valid", "airtime" and "stuck". Scripts and recordings rely on them. */
extern const char *const scan_result_names[SCAN_RESULTS];
extern const char *const cost_unit_names[COST_UNITS];
extern const char *const scan_caveat_names[CAVEATS];

/* A scan of powers in which no band has been measured yet. */
void scan_init(struct scan *scan, enum scan_result result);

/* Makes the powers the costs. */
void scan_cost_by_power(struct scan *scan);

/* Between a share of time in per cent and COST_BUSY. Both pass NAN on. */
double busy_cost(double percent);
double busy_percent(double cost);

/* allocator.good_enough as a cost, for a radio that is on the band own; 0 if it is off. */
double scan_good_enough(const struct scan *scan, const struct config *config, uint8_t own);

/* A gain that a single scan can be trusted to show. */
double scan_clear_gain_db(const struct scan *scan);

/* The power that goes with a cost on that band, or NAN. */
double scan_power_for(const struct scan *scan, uint8_t band, double cost);

static inline bool scan_overloaded(enum scan_result result)
{
    return result == SCAN_OVERFLOWED || result == SCAN_STALLED;
}

#include "daemon/radio/exec/sensor.h"

#include <string.h>

#include "common/units.h"

/* Equal readings below this may be the receiver's floor. */
#define FLOOR_MAX_DBM (-70.0)
#define MEAN_SCANS 16
/* A smaller shift may be noise. */
#define SHIFT_MIN_DB 2.0
/* Once may be chance, or a neighbour that chose the same band. */
#define FOLLOWED_MOVES 2

static void check_stuck(const struct band_list *bands, const double *power_mw, struct warnings *warnings)
{
    double low_mw = INFINITY, high_mw = 0;
    size_t count = 0;
    for (size_t i = 0; i < bands->count; i++) {
        const double reading_mw = power_mw[bands->numbers[i]];
        low_mw = fmin(low_mw, reading_mw);
        high_mw = fmax(high_mw, reading_mw);
        count += isnan(reading_mw) ? 0U : 1U;
    }
    if (count > 1 && low_mw == high_mw && to_db(low_mw) > FLOOR_MAX_DBM)
        warnings_raise(warnings, "sensor_stuck",
                       "the sensor looks stuck; every band reads %.1f dBm; restart it, or see whether "
                       "exec.scan_command really tunes it",
                       to_db(low_mw));
    else
        warnings_clear(warnings, "sensor_stuck");
}

static double mean_dbm(const struct sensor *sensor, uint8_t band)
{
    return sensor->scans[band] ? sensor->mean_dbm[band] : NAN;
}

static void note_move(struct sensor *sensor, uint8_t band)
{
    sensor->followed_moves = sensor->followed ? sensor->followed_moves + 1 : 0;
    sensor->left = sensor->band;
    sensor->band = band;
    sensor->left_was_dbm = mean_dbm(sensor, sensor->left);
    sensor->band_was_dbm = mean_dbm(sensor, band);
    memset(sensor->scans, 0, sizeof sensor->scans);
}

/* The old band fell and the new one rose, each by a good part of the gap that there was between them. */
static bool loudness_followed(const struct sensor *sensor)
{
    const double least_db = fmax(SHIFT_MIN_DB, (sensor->left_was_dbm - sensor->band_was_dbm) / 2);
    return sensor->left_was_dbm - mean_dbm(sensor, sensor->left) >= least_db &&
           mean_dbm(sensor, sensor->band) - sensor->band_was_dbm >= least_db;
}

void sensor_review(struct sensor *sensor, const struct band_list *bands, uint8_t band, double power_mw[BAND_NUMBERS],
                   struct warnings *warnings)
{
    check_stuck(bands, power_mw, warnings);
    if (band != sensor->band)
        note_move(sensor, band);
    for (size_t i = 1; i < BAND_NUMBERS; i++) {
        if (isnan(power_mw[i]))
            continue;
        sensor->scans[i] = (uint8_t)(sensor->scans[i] + (sensor->scans[i] < MEAN_SCANS));
        sensor->mean_dbm[i] += (to_db(power_mw[i]) - sensor->mean_dbm[i]) / sensor->scans[i];
    }
    sensor->followed = loudness_followed(sensor);
    if (!sensor->followed || sensor->followed_moves + 1 < FOLLOWED_MOVES) {
        warnings_clear(warnings, "hears_itself");
        return;
    }
    power_mw[band] = NAN;
    warnings_raise(warnings, "hears_itself",
                   "the scan seems to hear this network itself, so it stays where it is; the loudness followed its "
                   "last %u moves; have exec.scan_command leave out the network's own traffic, then reload",
                   sensor->followed_moves + 1);
}

#include "daemon/radio/exec/sensor.h"

#include "common/units.h"

/* No receiver survives in more. */
#define RECEIVED_MAX_MW 1.0
/* Equal readings below these may be the receiver's floor, or bands that are idle. */
#define FLOOR_MAX_DBM (-70.0)
#define IDLE_MAX_PERCENT 10.0
/* A band is saturated in the top tenth of a scale that has an end, or at a power that only a source within reach of
 * an arm gives. */
#define SATURATED_PERCENT 90.0
#define SATURATED_DBM (-35.0)
/* By how much the band in use must stand out for a note. */
#define LOUDEST_MIN_DB 1.0
/* Rounding must not put a reading on the wrong side of a limit that it meets exactly. */
#define SLACK 1e-9

/* The readings of the radio's bands, as per cent for COST_BUSY and as dBm otherwise. */
struct spread {
    size_t count;
    double low, high;
};

static struct spread spread_of(const struct scan_output *output, const struct band_list *bands, bool busy)
{
    struct spread spread = {.low = INFINITY, .high = -INFINITY};
    for (size_t i = 0; i < bands->count; i++) {
        const double mean = output->mean[bands->numbers[i]];
        const double reading = busy ? mean : to_db(mean);
        spread.low = fmin(spread.low, reading);
        spread.high = fmax(spread.high, reading);
        spread.count += isnan(reading) ? 0U : 1U;
    }
    return spread;
}

static bool check_unit(const struct scan_output *output, struct warnings *warnings)
{
    for (size_t band = 0; band < BAND_NUMBERS && output->unit == EXEC_UNIT_DBM && !output->swept; band++) {
        if (output->mean[band] > RECEIVED_MAX_MW) {
            warnings_raise(warnings, "unit",
                           "the readings cannot be dBm; band %zu reads %+g; set exec.unit to ed for a scale of 0 to "
                           "255, to percent for that scale in per cent, or to busy for a share of time",
                           band, to_db(output->mean[band]));
            return false;
        }
    }
    warnings_clear(warnings, "unit");
    return true;
}

static void check_unknown(const struct scan_output *output, const struct config *config, struct warnings *warnings)
{
    if (output->unknown_band)
        warnings_raise(warnings, "unknown_reading",
                       "a reading of exactly 0 dBm for band %u was left out; among readings so far below it, that is "
                       "a driver's way to say \"unknown\"; have exec.scan_command skip such readings",
                       output->unknown_band);
    else if (!config->radio.listen_only) /* --once reports on all of its scans together */
        warnings_clear(warnings, "unknown_reading");
}

/* calibrated says whether a reading's size means anything, and not only its difference from the others. */
static enum scan_caveat judge_spread(const struct spread *spread, enum exec_unit unit, bool calibrated)
{
    const bool busy = unit == EXEC_UNIT_BUSY;
    const double top = unit == EXEC_UNIT_DBM ? INFINITY : busy ? 100 : ed_scale_dbm(1);
    const double saturated = unit == EXEC_UNIT_DBM ? SATURATED_DBM
                             : busy                ? SATURATED_PERCENT
                                                   : ed_scale_dbm(SATURATED_PERCENT / 100);
    if (spread->count < 2)
        return CAVEAT_NONE;
    /* At the end of the scale, even a sensor that works reads the same everywhere. */
    if (spread->low == spread->high && spread->low > (busy ? IDLE_MAX_PERCENT : FLOOR_MAX_DBM) &&
        spread->low < top - SLACK)
        return CAVEAT_STUCK;
    return calibrated && spread->low >= saturated - SLACK ? CAVEAT_SATURATED : CAVEAT_NONE;
}

static enum scan_caveat check_spread(const struct scan_output *output, struct radio *radio)
{
    const bool busy = output->unit == EXEC_UNIT_BUSY;
    const bool calibrated = check_unit(output, &radio->warnings) && !output->swept;
    const struct spread spread = spread_of(output, &radio->bands, busy);
    const enum scan_caveat caveat = judge_spread(&spread, output->unit, calibrated);
    if (caveat == CAVEAT_STUCK)
        warnings_raise(&radio->warnings, "sensor_stuck",
                       "the sensor looks stuck; every band reads %.1f %s; restart it, or see whether "
                       "exec.scan_command really tunes it",
                       spread.low, busy ? "%" : "dBm");
    else
        warnings_clear(&radio->warnings, "sensor_stuck");
    if (caveat == CAVEAT_SATURATED)
        warnings_raise(&radio->warnings, "saturated",
                       "every band is saturated, so no move would help; look for a source of noise right beside the "
                       "radio, such as a USB 3 port, and move the radio away from it");
    else
        warnings_clear(&radio->warnings, "saturated");
    return caveat;
}

static enum scan_caveat check_own_signal(struct own_signal *own, const struct scan *scan, struct radio *radio)
{
    double level_db[BAND_NUMBERS];
    for (size_t band = 0; band < BAND_NUMBERS; band++)
        level_db[band] = to_db(scan->cost[band]);
    own_signal_add(own, radio->band, level_db);
    const unsigned moves = own_signal_moves(own);
    if (!moves) {
        warnings_clear(&radio->warnings, "hears_itself");
        return CAVEAT_NONE;
    }
    warnings_raise(&radio->warnings, "hears_itself",
                   "the scan seems to hear this network itself, so it stays where it is; the loudness followed its "
                   "last %u moves; have exec.scan_command leave out the network's own traffic, then reload",
                   moves);
    return own_signal_explains(own, level_db[radio->band]) ? CAVEAT_HEARS_ITSELF : CAVEAT_NONE;
}

static const char *note_if_loudest(const double cost[BAND_NUMBERS], const struct band_list *bands, uint8_t band)
{
    double loudest_other = NAN;
    for (size_t i = 0; i < bands->count; i++)
        if (bands->numbers[i] != band)
            loudest_other = fmax(loudest_other, cost[bands->numbers[i]]);
    if (!(to_db(cost[band] / loudest_other) >= LOUDEST_MIN_DB))
        return NULL;
    return "The band in use is the loudest, which may be this network's own traffic. To check, scan while its devices "
           "are quiet.";
}

/* The running means decide, so that the note does not come and go with the noise. */
static const char *standing_note(const struct own_signal *own, const struct radio *radio)
{
    double cost[BAND_NUMBERS];
    for (size_t band = 0; band < BAND_NUMBERS; band++)
        cost[band] = own->levels[band].scans ? from_db(own->levels[band].mean_db) : NAN;
    return note_if_loudest(cost, &radio->bands, radio->band);
}

static void fill(struct scan *scan, const struct scan_output *output, const struct config *config)
{
    scan_init(scan, SCAN_VALID);
    if (output->unit == EXEC_UNIT_BUSY) {
        scan->unit = COST_BUSY;
        for (size_t band = 0; band < BAND_NUMBERS; band++)
            scan->cost[band] = busy_cost(output->mean[band]);
        return;
    }
    /* A sensor's reading holds its own noise already. */
    const double noise_mw = config_given(config, "channel.noise_floor") ? from_db(config->channel.noise_floor_dbm) : 0;
    for (size_t band = 0; band < BAND_NUMBERS; band++)
        scan->power_mw[band] = output->mean[band] + noise_mw;
    scan_cost_by_power(scan);
}

void sensor_review(struct own_signal *own, const struct scan_output *output, const struct config *config,
                   struct radio *radio, struct scan *scan)
{
    fill(scan, output, config);
    check_unknown(output, config, &radio->warnings);
    scan->caveat = check_spread(output, radio);
    if (!scan->caveat)
        scan->caveat = check_own_signal(own, scan, radio);
    radio->note = scan->caveat ? NULL : standing_note(own, radio);
}

const char *sensor_note(const struct scan *scan, const struct band_list *bands, uint8_t band)
{
    if (scan->caveat == CAVEAT_SATURATED)
        return "Look for a source of noise right beside the radio, such as a USB 3 port, and put the radio on an "
               "extension cable.";
    return scan->caveat ? NULL : note_if_loudest(scan->cost, bands, band);
}

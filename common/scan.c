#include "common/scan.h"

#include <string.h>

/* Costs are compared as ratios. Like a noise floor, this keeps 0.2 % from counting as twice as bad as 0.1 %. */
#define BUSY_FLOOR_PERCENT 2.0

const char *const scan_result_names[SCAN_RESULTS] = {
    [SCAN_VALID] = "valid",     [SCAN_FAILED] = "failed",       [SCAN_OVERFLOWED] = "overflowed",
    [SCAN_STALLED] = "stalled", [SCAN_POSTPONED] = "postponed",
};
const char *const cost_unit_names[COST_UNITS] = {
    [COST_POWER] = "power", [COST_AIRTIME] = "airtime", [COST_BUSY] = "busy"};
const char *const scan_caveat_names[CAVEATS] = {
    [CAVEAT_NONE] = "none",
    [CAVEAT_STUCK] = "stuck",
    [CAVEAT_HEARS_ITSELF] = "hears_itself",
    [CAVEAT_SATURATED] = "saturated",
};

void scan_init(struct scan *scan, enum scan_result result)
{
    scan->result = result;
    scan->unit = COST_POWER;
    scan->caveat = CAVEAT_NONE;
    scan->exact = false;
    for (size_t band = 0; band < BAND_NUMBERS; band++) {
        scan->cost[band] = scan->power_mw[band] = NAN;
        scan->airtime[band] = (struct airtime){.cost = NAN, .share = NAN, .busy = NAN};
    }
}

void scan_cost_by_power(struct scan *scan)
{
    scan->unit = COST_POWER;
    memcpy(scan->cost, scan->power_mw, sizeof scan->cost);
}

double busy_cost(double percent)
{
    return (percent + BUSY_FLOOR_PERCENT) / 100;
}

double busy_percent(double cost)
{
    /* Without the rounding, a mean of idle readings would come back as 1e-16. Adding 0 turns -0 into 0. */
    return round(1e4 * (100 * cost - BUSY_FLOOR_PERCENT)) / 1e4 + 0.0;
}

double scan_good_enough(const struct scan *scan, const struct config *config, uint8_t own)
{
    if (scan->unit == COST_BUSY)
        return config->good_enough_busy_percent > 0 ? busy_cost(config->good_enough_busy_percent) : 0;
    if (scan->unit == COST_POWER)
        return config->allocator.good_enough;
    /* A power does not translate into another unit, so the last reading makes every cost good enough, or none. */
    return scan->power_mw[own] <= config->allocator.good_enough ? INFINITY : 0;
}

double scan_clear_gain_db(const struct scan *scan)
{
    /* Fading moves a power by a few dB from scan to scan, but hardly changes who contends for the air. */
    return scan->unit == COST_AIRTIME ? 1 : 3;
}

double scan_power_for(const struct scan *scan, uint8_t band, double cost)
{
    return scan->unit == COST_POWER ? cost : scan->power_mw[band];
}

#include "daemon/scan.h"

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"

static double expected_share(const struct scan *scan, uint8_t band, double estimate)
{
    const double share = scan->airtime[band].share * scan->cost[band] / estimate;
    return share > 1 ? 1 : share;
}

json_t *scan_band_json(const struct scan *scan, uint8_t band, double estimate)
{
    const struct airtime *const airtime = &scan->airtime[band];
    /* The cost holds more than the share, so the estimate is the share as scaled by the mean cost. */
    json_t *const shares = scan->unit == COST_AIRTIME && !isnan(scan->cost[band])
                               ? json_pack("{so so si so}", "share", json_figure(airtime->share), "busy",
                                           json_figure(airtime->busy), "neighbours", (int)airtime->neighbours,
                                           "estimate", json_figure(expected_share(scan, band, estimate)))
                               : json_null();
    const bool busy = scan->unit == COST_BUSY;
    return json_pack("{si so so so so so}", "band", band, "interference_dbm", json_figure(to_db(scan->power_mw[band])),
                     "estimate_dbm", json_figure(scan->unit == COST_POWER ? to_db(estimate) : NAN), "airtime", shares,
                     "busy_percent", json_figure(busy ? busy_percent(scan->cost[band]) : NAN), "estimate_busy_percent",
                     json_figure(busy ? busy_percent(estimate) : NAN));
}

/* Two bands' costs, of which gain_db is the ratio after the bias. It is NAN if there is nothing to compare with. */
struct comparison {
    uint8_t own, other;
    double own_cost, other_cost;
    double gain_db;
};

static void compare_power(struct scan_words *out, const struct scan *scan, const struct comparison *pair)
{
    (void)scan;
    const double size_db = fabs(pair->gain_db);
    if (isnan(size_db))
        text_append(out->text, sizeof out->text, "is the quietest");
    else if (size_db < 0.005)
        text_append(out->text, sizeof out->text, "is about as quiet");
    else
        text_append(out->text, sizeof out->text, "is %.*f dB %s", size_db < 1 ? 2 : 1, size_db,
                    pair->gain_db > 0 ? "quieter" : "louder");
}

static void compare_busy(struct scan_words *out, const struct scan *scan, const struct comparison *pair)
{
    (void)scan;
    if (isnan(pair->gain_db))
        text_append(out->text, sizeof out->text, "is the least busy");
    else
        text_append(out->text, sizeof out->text, "is busy %.1f %% of the time, against %.1f %%",
                    busy_percent(pair->other_cost), busy_percent(pair->own_cost));
}

/* Only the shares are airtime. The rest of the cost is named for what it is. */
static void compare_airtime(struct scan_words *out, const struct scan *scan, const struct comparison *pair)
{
    const struct airtime *const own = &scan->airtime[pair->own], *const other = &scan->airtime[pair->other];
    const double more_percent = 100 * (other->share / own->share - 1);
    const double rest_db = to_db(scan->cost[pair->own] * own->share / (scan->cost[pair->other] * other->share));
    if (isnan(pair->gain_db) || isnan(more_percent))
        text_append(out->text, sizeof out->text, "offers the most airtime");
    else if (fabs(more_percent) < 0.5)
        text_append(out->text, sizeof out->text, "offers about as much airtime");
    else
        text_append(out->text, sizeof out->text, "offers %.0f %% %s airtime", fabs(more_percent),
                    more_percent > 0 ? "more" : "less");
    if (fabs(rest_db) >= 0.1 && own->unmatched != other->unmatched &&
        (rest_db > 0) == (own->unmatched > other->unmatched))
        text_append(out->text, sizeof out->text, ", with %s neighbours on another primary channel",
                    rest_db > 0 ? "fewer" : "more");
    else if (fabs(rest_db) >= 0.1)
        text_append(out->text, sizeof out->text, ", with %s interference", rest_db > 0 ? "less" : "more");
}

static const struct {
    const char *noun;
    void (*compare)(struct scan_words *out, const struct scan *scan, const struct comparison *pair);
} units[COST_UNITS] = {
    [COST_POWER] = {"band", compare_power},
    [COST_AIRTIME] = {"channel", compare_airtime},
    [COST_BUSY] = {"band", compare_busy},
};

const char *scan_noun(const struct scan *scan)
{
    return units[scan->unit].noun;
}

const char *scan_caveat_words(enum scan_caveat caveat)
{
    static const char *const words[CAVEATS] = {
        [CAVEAT_STUCK] = "the sensor looks stuck",
        [CAVEAT_HEARS_ITSELF] = "the sensor seems to hear this network itself",
        [CAVEAT_SATURATED] = "every band is saturated",
    };
    return words[caveat];
}

struct scan_words scan_compare(const struct scan *scan, const struct config *config, uint8_t own, double own_cost,
                               uint8_t other, double other_cost)
{
    if (!other)
        return (struct scan_words){"no other band was measured"};
    const double bias_db = config->bias_db[own] - config->bias_db[other];
    const double gain_db = to_db(own_cost / other_cost) + bias_db;
    const struct comparison pair = {own, other, own_cost, other_cost, own && isfinite(gain_db) ? gain_db : NAN};
    struct scan_words out = {""};
    text_append(out.text, sizeof out.text, "%s %u ", scan_noun(scan), other);
    units[scan->unit].compare(&out, scan, &pair);
    if (!isnan(pair.gain_db) && bias_db != 0)
        text_append(out.text, sizeof out.text, "%s",
                    scan->unit == COST_POWER ? " after the bias" : ", before the bias");
    return out;
}

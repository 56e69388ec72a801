#include "daemon/scan.h"

#include "common/display.h"
#include "common/json.h"
#include "common/text.h"
#include "common/units.h"

void scan_figures(const struct radio_scan *scan, const struct config *config, const struct band_list *bands,
                  uint8_t own, struct allocator_config *rule, double *figures)
{
    for (size_t i = 0; i < bands->count; i++)
        figures[i] = scan->by_airtime ? scan->airtime[bands->numbers[i]].cost : scan->power_mw[bands->numbers[i]];
    rule->good_enough_mw = config->allocator.good_enough_mw;
    if (scan->by_airtime)
        rule->good_enough_mw = scan->power_mw[own] <= config->allocator.good_enough_mw ? INFINITY : 0;
}

json_t *scan_band_json(const struct radio_scan *scan, uint8_t band, double estimate)
{
    const struct airtime *const airtime = &scan->airtime[band];
    json_t *const shares = scan->by_airtime && !isnan(airtime->cost)
                               ? json_pack("{so so si so}", "share", json_figure(airtime->share), "busy",
                                           json_figure(airtime->busy), "neighbours", (int)airtime->neighbours,
                                           "estimate", json_figure(estimate < 1 ? 1 : 1 / estimate))
                               : json_null();
    return json_pack("{si so so so}", "band", band, "interference_dbm", json_figure(to_db(scan->power_mw[band])),
                     "estimate_dbm", json_figure(scan->by_airtime ? NAN : to_db(estimate)), "airtime", shares);
}

static void append_contention(struct scan_words *out, const char *before, const struct radio_scan *scan, uint8_t band)
{
    const struct airtime *const airtime = &scan->airtime[band];
    text_append(out->text, sizeof out->text, "%schannel %u: %s", before, band,
                format_contention(airtime->neighbours, airtime->busy).text);
}

struct scan_words scan_compare(const struct radio_scan *scan, const struct config *config, uint8_t own,
                               double own_figure, uint8_t other, double other_figure)
{
    if (!other)
        return (struct scan_words){"no other band was measured"};
    const double bias_db = config->bias_db[own] - config->bias_db[other];
    const double gain_db = to_db(own_figure / other_figure) + bias_db;
    const double airtime_percent = 100 * (from_db(gain_db) - 1);
    const bool compared = own && isfinite(gain_db);
    struct scan_words out = {""};
    char *const text = out.text;
    text_append(text, sizeof out.text, "%s %u ", scan->by_airtime ? "channel" : "band", other);
    if (!compared)
        text_append(text, sizeof out.text, "%s", scan->by_airtime ? "offers the most airtime" : "is the quietest");
    else if (scan->by_airtime && fabs(airtime_percent) < 0.5)
        text_append(text, sizeof out.text, "offers about as much airtime");
    else if (scan->by_airtime)
        text_append(text, sizeof out.text, "offers %.0f %% %s airtime", fabs(airtime_percent),
                    gain_db > 0 ? "more" : "less");
    else if (fabs(gain_db) < 0.005)
        text_append(text, sizeof out.text, "is about as quiet");
    else
        text_append(text, sizeof out.text, "is %.*f dB %s", fabs(gain_db) < 1 ? 2 : 1, fabs(gain_db),
                    gain_db > 0 ? "quieter" : "louder");
    if (compared && bias_db != 0)
        text_append(text, sizeof out.text, " after the bias");
    if (scan->by_airtime && !isnan(scan->airtime[other].cost)) {
        append_contention(&out, " (", scan, other);
        if (!isnan(scan->airtime[own].cost))
            append_contention(&out, "; ", scan, own);
        text_append(text, sizeof out.text, ")");
    }
    return out;
}

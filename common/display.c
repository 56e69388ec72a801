#include "common/display.h"

#include <langinfo.h>
#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"

#define BAR_CELLS 32
/* The bars span the readings, but at least this much, so that a near tie looks like one. */
#define BAR_SPAN_MIN_DB 10.0

void display_style(const char *style, FILE *out)
{
    if (text_wants_colour(out))
        fprintf(out, "\033[%sm", style);
}

void display_text(const char *text, FILE *out)
{
    char safe[4096];
    fputs(text_printable(safe, sizeof safe, text), out);
}

struct contention_text format_contention(unsigned neighbours, double busy)
{
    struct contention_text out = {""};
    text_append(out.text, sizeof out.text, "%u neighbour%s", neighbours, neighbours == 1 ? "" : "s");
    if (!isnan(busy))
        text_append(out.text, sizeof out.text, ", %.0f %% busy", 100 * busy);
    return out;
}

struct table {
    bool has_airtime;
    bool estimated; /* some estimate differs from its reading, so they get a column */
    double low_dbm, high_dbm;
};

static double acted_on_dbm(const json_t *entry)
{
    const double estimate_dbm = json_get_figure(entry, "estimate_dbm");
    return isnan(estimate_dbm) ? json_get_figure(entry, "interference_dbm") : estimate_dbm;
}

static struct table lay_out(const json_t *bands)
{
    struct table table = {.low_dbm = INFINITY, .high_dbm = -INFINITY};
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (bands, i, entry) {
        const json_t *const airtime = json_object_get(entry, "airtime");
        table.has_airtime |= json_is_object(airtime);
        table.estimated |= fabs(acted_on_dbm(entry) - json_get_figure(entry, "interference_dbm")) >= 0.005 ||
                           fabs(json_get_figure(airtime, "estimate") - json_get_figure(airtime, "share")) >= 0.005;
        table.low_dbm = fmin(table.low_dbm, acted_on_dbm(entry));
        table.high_dbm = fmax(table.high_dbm, acted_on_dbm(entry));
    }
    return table;
}

static void display_dbm(double power_dbm, FILE *out)
{
    if (isnan(power_dbm))
        fputs("    unmeasured", out);
    else
        fprintf(out, "  %8.2f dBm", without_minus_zero(power_dbm, 2));
}

static void display_bar(double share, bool current, FILE *out)
{
    const bool unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    const long filled = 1 + lround(share * (BAR_CELLS - 1));
    fputs("  ", out);
    display_style(current ? STYLE_GREEN : STYLE_DIM, out);
    for (long cell = 0; cell < filled; cell++)
        fputs(unicode ? "█" : "#", out);
    display_style(STYLE_PLAIN, out);
}

static void display_airtime(const struct table *table, const json_t *airtime, FILE *out)
{
    if (!json_is_object(airtime))
        return;
    fprintf(out, "  %5.0f %%", 100 * json_get_figure(airtime, "share"));
    const double estimate = json_get_figure(airtime, "estimate");
    if (table->estimated && isnan(estimate))
        fprintf(out, "  %8s", "");
    else if (table->estimated)
        fprintf(out, "  %6.0f %%", 100 * estimate);
    const unsigned neighbours = (unsigned)json_integer_value(json_object_get(airtime, "neighbours"));
    fprintf(out, "  %s", format_contention(neighbours, json_get_figure(airtime, "busy")).text);
}

static void display_power(const struct table *table, const json_t *entry, bool current, FILE *out)
{
    const double power_dbm = acted_on_dbm(entry);
    if (table->estimated)
        display_dbm(power_dbm, out);
    if (!isnan(power_dbm))
        display_bar((power_dbm - table->low_dbm) / fmax(table->high_dbm - table->low_dbm, BAR_SPAN_MIN_DB), current,
                    out);
}

void display_bands(const json_t *status, FILE *out)
{
    static const char *const marks[][2] = {
        {"band", "in use"}, {"pending_band", "announced"}, {"advised_band", "advised"}};
    const json_t *const bands = json_object_get(status, "bands");
    const struct table table = lay_out(bands);
    fprintf(out, "  band  interference%s%s\n", table.has_airtime ? "  airtime" : "",
            !table.estimated    ? ""
            : table.has_airtime ? "  estimate"
                                : "      estimate");
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (bands, i, entry) {
        const double band = json_get_figure(entry, "band");
        const bool current = band == json_get_figure(status, "band");
        fprintf(out, "  %c%3.0f", current ? '*' : ' ', band);
        display_dbm(json_get_figure(entry, "interference_dbm"), out);
        if (table.has_airtime)
            display_airtime(&table, json_object_get(entry, "airtime"), out);
        else
            display_power(&table, entry, current, out);
        for (size_t mark = 0; mark < sizeof marks / sizeof *marks; mark++) {
            if (band == json_get_figure(status, marks[mark][0])) {
                fprintf(out, "  %s", marks[mark][1]);
                break;
            }
        }
        fputc('\n', out);
    }
}

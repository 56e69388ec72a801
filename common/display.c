#include "common/display.h"

#include <langinfo.h>
#include <string.h>

#include "common/bands.h"
#include "common/json.h"
#include "common/text.h"
#include "common/units.h"

#define BAR_CELLS 32
/* The bars span the readings, but at least this many dB or per cent, so that a near tie looks like one. */
#define BAR_SPAN_MIN 10.0
#define EMPTY_ROWS_MAX 8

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

/* What the first figure of each row is. */
struct column {
    const char *heading, *unit;
    int decimals;
    const char *reading_key, *estimate_key;
};

static const struct column power_column = {"interference", "dBm", 2, "interference_dbm", "estimate_dbm"};
static const struct column busy_column = {"time busy", "%", 1, "busy_percent", "estimate_busy_percent"};

struct table {
    const struct column *column;
    bool has_airtime;
    bool estimated; /* some estimate differs from its reading, so they get a column */
    double low, high;
};

static double acted_on(const struct column *column, const json_t *entry)
{
    const double estimate = json_get_figure(entry, column->estimate_key);
    return isnan(estimate) ? json_get_figure(entry, column->reading_key) : estimate;
}

static struct table lay_out(const json_t *bands)
{
    struct table table = {.column = &power_column, .low = INFINITY, .high = -INFINITY};
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (bands, i, entry)
        if (!isnan(acted_on(&busy_column, entry)))
            table.column = &busy_column;
    json_array_foreach (bands, i, entry) {
        const json_t *const airtime = json_object_get(entry, "airtime");
        const double figure = acted_on(table.column, entry);
        table.has_airtime |= json_is_object(airtime);
        table.estimated |= fabs(figure - json_get_figure(entry, table.column->reading_key)) >= 0.005 ||
                           fabs(json_get_figure(airtime, "estimate") - json_get_figure(airtime, "share")) >= 0.005;
        table.low = fmin(table.low, figure);
        table.high = fmax(table.high, figure);
    }
    return table;
}

static void display_figure(const struct column *column, double figure, FILE *out)
{
    if (isnan(figure))
        fputs("    unmeasured", out);
    else
        fprintf(out, "  %*.*f %s", 11 - (int)strlen(column->unit), column->decimals,
                without_minus_zero(figure, column->decimals), column->unit);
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
    const double busy = json_get_figure(airtime, "busy");
    fprintf(out, "  %u neighbour%s", neighbours, neighbours == 1 ? "" : "s");
    if (!isnan(busy))
        fprintf(out, ", %.0f %% busy", 100 * busy);
}

static void display_level(const struct table *table, const json_t *entry, bool current, FILE *out)
{
    const double figure = acted_on(table->column, entry);
    if (table->estimated)
        display_figure(table->column, figure, out);
    if (!isnan(figure))
        display_bar((figure - table->low) / fmax(table->high - table->low, BAR_SPAN_MIN), current, out);
}

static const char *mark_of(const json_t *status, double band)
{
    static const char *const marks[][2] = {
        {"band", "in use"}, {"pending_band", "announced"}, {"advised_band", "advised"}};
    for (size_t mark = 0; mark < sizeof marks / sizeof *marks; mark++)
        if (band == json_get_figure(status, marks[mark][0]))
            return marks[mark][1];
    return NULL;
}

/* The bands whose rows would say nothing, if they are so many that one line should stand for them all. */
static struct band_list folded_bands(const json_t *status, const struct table *table)
{
    struct band_list folded = {0};
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (json_object_get(status, "bands"), i, entry) {
        const double band = json_get_figure(entry, "band");
        if (band >= 0 && band < BAND_NUMBERS && folded.count < BANDS_MAX && !mark_of(status, band) &&
            isnan(acted_on(table->column, entry)) && !json_is_object(json_object_get(entry, "airtime")))
            folded.numbers[folded.count++] = (uint8_t)band;
    }
    return folded.count > EMPTY_ROWS_MAX ? folded : (struct band_list){0};
}

void display_bands(const json_t *status, FILE *out)
{
    const json_t *const bands = json_object_get(status, "bands");
    const struct table table = lay_out(bands);
    fprintf(out, "  band  %12s%s%s\n", table.column->heading, table.has_airtime ? "  airtime" : "",
            !table.estimated    ? ""
            : table.has_airtime ? "  estimate"
                                : "      estimate");
    const struct band_list folded = folded_bands(status, &table);
    size_t skipped = 0, i = 0;
    const json_t *entry = NULL;
    json_array_foreach (bands, i, entry) {
        const double band = json_get_figure(entry, "band");
        if (skipped < folded.count && band == folded.numbers[skipped]) {
            skipped++;
            continue;
        }
        const bool current = band == json_get_figure(status, "band");
        fprintf(out, "  %c%3.0f", current ? '*' : ' ', band);
        display_figure(table.column, json_get_figure(entry, table.column->reading_key), out);
        if (table.has_airtime)
            display_airtime(&table, json_object_get(entry, "airtime"), out);
        else
            display_level(&table, entry, current, out);
        if (mark_of(status, band))
            fprintf(out, "  %s", mark_of(status, band));
        fputc('\n', out);
    }
    if (folded.count)
        fprintf(out, "  unmeasured: %s\n", band_list_format(&folded).text);
}

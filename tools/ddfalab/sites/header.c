#include "tools/ddfalab/sites/header.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "tools/ddfalab/sites/values.h"

#define HEADER_ROWS_MAX 100
#define COLUMNS_MAX 20000
#define CHANNEL_COLUMNS_MAX 16

static bool is_numeric(const char *cell)
{
    double value = 0;
    return number_read_degrees(cell, "NS", &value) || number_read_degrees(cell, "EW", &value);
}

bool header_fits_data(const struct header *header, const struct table *row)
{
    const struct columns *const columns = &header->columns;
    bool fits = false;
    for (enum role role = 0; role < ROLES && !row->broken && row->count >= header->filled; role++) {
        if (!columns_is_key(columns, role))
            continue;
        const struct column *const column = &columns->of[role];
        struct error ignored;
        fits |= column->index < row->count &&
                (role == ROLE_POINT ? value_point(column, row->cells[column->index], &(struct position){0}, &ignored)
                                    : is_numeric(row->cells[column->index]));
    }
    return fits;
}

/* Takes the current row as the header. In "# name x y" the mark is no column. */
static void read_headings(const struct table *table, const struct column_choices *choices, struct header *header)
{
    const size_t mark = table->comment && table->count > 0 && strcmp(table->cells[0], "#") == 0;
    const size_t count = table->broken || table->count > COLUMNS_MAX ? 0 : table->count - mark;
    *header = (struct header){
        .delimiter = table->delimiter, .line = table->line, .count = count, .filled = table_filled(table) - mark};
    columns_match(count ? table->cells + mark : NULL, count, choices, &header->columns);
    /* A column that was chosen by number may have no heading, and rows must reach it all the same. */
    for (enum role role = 0; role < ROLES; role++) {
        const size_t index = header->columns.of[role].index;
        if (index != NO_COLUMN && index >= header->filled)
            header->filled = index + 1;
    }
}

static bool same_shape(const struct header *a, const struct header *b)
{
    bool same = a->count == b->count;
    for (enum role role = 0; role < ROLES; role++)
        same &= !columns_is_key(&a->columns, role) || a->columns.of[role].index == b->columns.of[role].index;
    return same;
}

/* A title can hold the words x and y too, so with `proven` a header counts only once data follows that fits it. */
static bool search(const char *text, char delimiter, const struct column_choices *choices, bool proven,
                   struct header *header)
{
    struct table table;
    table_open(&table, text, delimiter);
    bool found = false, candidate = false;
    for (size_t rows = 0; !found && rows < HEADER_ROWS_MAX && table_next(&table); rows++) {
        struct header next;
        read_headings(&table, choices, &next);
        if (next.columns.layout == LAYOUT_NONE) {
            found = candidate && header_fits_data(header, &table);
        } else if (!candidate || !same_shape(header, &next)) {
            *header = next;
            candidate = true;
            found = !proven;
        }
    }
    table_close(&table);
    return found;
}

/* The first row of the longest run of rows that are equally wide, by the delimiter that makes it longest. */
static struct header likeliest_row(const char *text)
{
    struct header best = {.delimiter = ','};
    size_t longest = 0;
    for (const char *delimiter = TABLE_DELIMITERS; *delimiter; delimiter++) {
        struct table table;
        table_open(&table, text, *delimiter);
        struct header run = {0};
        for (size_t rows = 0, length = 0; rows < HEADER_ROWS_MAX && table_next_data(&table); rows++) {
            if (table.count != run.count) {
                run = (struct header){.delimiter = *delimiter, .line = table.line, .count = table.count};
                length = 0;
            }
            length += table_filled(&table) > 1;
            if (length > longest || best.line == 0) {
                longest = length;
                best = run;
            }
        }
        table_close(&table);
    }
    return best;
}

static void open_at(struct table *table, const char *text, const struct header *header)
{
    table_open(table, text, header->delimiter);
    while (table_next(table) && table->line < header->line)
        continue;
}

static bool is_sweep(const struct table *table)
{
    return table->count > 6 && fnmatch("[12][0-9][0-9][0-9]-*-*", table->cells[0], 0) == 0 &&
           fnmatch("*:*:*", table->cells[1], 0) == 0 && is_numeric(table->cells[2]) && is_numeric(table->cells[3]);
}

/* What iw, iwlist, wpa_cli, nmcli, netsh and airodump-ng print: networks and their signal, as heard in one place. */
static bool is_scan(const char *text, const struct table *table)
{
    for (size_t i = 0; i < table->count; i++)
        if (heading_suggests(table->cells[i], ROLE_X) && !strcasestr(table->cells[i], "signal") &&
            !strcasestr(table->cells[i], "rssi"))
            return false;
    char start[2048];
    snprintf(start, sizeof start, "%s", text);
    return strcasestr(start, "ssid") &&
           (strcasestr(start, "signal") || strcasestr(start, "rssi") || strcasestr(start, "beacons"));
}

static bool explain_absence(const char *text, const struct table *table, struct error *error)
{
    if (is_scan(text, table))
        return fail(error, "it is a Wi-Fi scan, not a site: it tells what one place hears, not where the radios are. "
                           "For advice on one access point, run \"ddfad --once --set radio.type=wifi\" there");
    if (is_sweep(table))
        return fail(error, "it is a spectrum sweep, as rtl_power and hackrf_sweep write, not a site; a site lists "
                           "positions (x,y or lat,lon) or links (src,dst,rssi)");
    size_t numbers = 0;
    for (size_t i = 0; i < table->count; i++)
        numbers += is_numeric(table->cells[i]);
    const struct columns_text cells = headings_describe(table->cells, table->count);
    if (numbers >= 2)
        return fail(error,
                    "it has no header: line %zu holds %s. Add one such as name,x,y, or give the columns by number, "
                    "as in --columns name=1,x=2,y=3",
                    table->line, cells.text);
    return fail(error,
                "cannot tell which columns hold positions or links. Line %zu has the columns %s. Name the right "
                "ones with --columns x=NAME,y=NAME, or lat=NAME,lon=NAME, or src=NAME,dst=NAME,rssi=NAME",
                table->line, cells.text);
}

static void number_headings(struct header *header)
{
    header->line = 0;
    header->filled = header->count;
    for (enum role role = 0; role < ROLES; role++) {
        struct column *const column = &header->columns.of[role];
        if (column->index != NO_COLUMN)
            snprintf(column->heading, sizeof column->heading, "column %zu", column->index + 1);
    }
}

/* In a row of data, a cell that happens to read "power" is no heading. */
static void forbid_guesses(struct column_choices *choices)
{
    for (enum role role = 0; role < ROLES; role++)
        if (!*choices->heading[role])
            snprintf(choices->heading[role], HEADING_SIZE, "none");
}

static bool search_all(const char *text, const struct column_choices *choices, struct header *header)
{
    for (int proven = 1; proven >= 0; proven--)
        for (const char *delimiter = TABLE_DELIMITERS; *delimiter; delimiter++)
            if (search(text, *delimiter, choices, proven, header))
                return true;
    return false;
}

struct channel_fit {
    size_t read, listed; /* of the first rows' cells: those that are channels, and those among the bands */
    bool spoilt;         /* by one that is none */
};

static struct channel_fit fit_channels(const char *text, const struct band_list *bands, const struct header *header,
                                       const struct column *column)
{
    struct channel_fit fit = {0};
    struct table table;
    open_at(&table, text, header);
    for (size_t rows = 0; rows < HEADER_ROWS_MAX && table_next_data(&table); rows++) {
        uint8_t band = 0;
        struct error ignored;
        if (!header_fits_data(header, &table) || column->index >= table.count || !*table.cells[column->index])
            continue;
        fit.spoilt |= !value_band(column, table.cells[column->index], &band, &ignored);
        fit.read += band ? 1U : 0U;
        fit.listed += bands && band_list_index(bands, band) != NO_BAND ? 1U : 0U;
    }
    table_close(&table);
    return fit;
}

/* A sheet may have a column of channels for each radio, or call its only one "Current channel". */
static void choose_band_column(const char *text, const struct band_list *bands, char *const *headings,
                               struct header *header)
{
    struct column *const chosen = &header->columns.of[ROLE_BAND];
    struct channel_fit best =
        chosen->index == NO_COLUMN ? (struct channel_fit){0} : fit_channels(text, bands, header, chosen);
    for (size_t i = 0, tried = 0; i < header->count && tried < CHANNEL_COLUMNS_MAX; i++) {
        if (i == chosen->index || i == header->columns.of[ROLE_NAME].index || !heading_suggests(headings[i], ROLE_BAND))
            continue;
        tried++;
        const struct column column = column_at(headings, i, ROLE_BAND);
        const struct channel_fit fit = fit_channels(text, bands, header, &column);
        const bool named =
            word_rank("channel band", heading_read(chosen->heading).whole) != SIZE_MAX && best.listed > 0;
        if (!fit.spoilt && !named && (fit.listed > best.listed || (best.read == 0 && fit.read > 0))) {
            *chosen = column;
            best = fit;
            header->filled = i < header->filled ? header->filled : i + 1;
        }
    }
}

bool header_find(const char *text, const struct column_choices *choices, const struct band_list *bands,
                 struct header *header, struct error *error)
{
    const bool numbered = column_choices_numbered(choices);
    if (numbered || !search_all(text, choices, header))
        *header = likeliest_row(text);
    if (header->line == 0)
        return fail(error, "it holds no rows; a site lists positions (x,y or lat,lon) or links (src,dst,rssi)");

    struct table table;
    open_at(&table, text, header);
    read_headings(&table, choices, header);
    if (numbered && header->columns.layout != LAYOUT_NONE && header_fits_data(header, &table)) {
        struct column_choices given = *choices;
        forbid_guesses(&given);
        read_headings(&table, &given, header);
        number_headings(header);
    }
    if (header->line && header->columns.layout != LAYOUT_NONE && header->columns.layout != LAYOUT_LINKS &&
        !*choices->heading[ROLE_BAND])
        choose_band_column(text, bands, table.cells + (table.count - header->count), header);
    header->unused = columns_describe_unused(&header->columns, table.cells + (table.count - header->count),
                                             header->line ? header->count : 0);
    const bool found = columns_check(&header->columns, choices, table.cells, table.count, error) &&
                       (header->columns.layout != LAYOUT_NONE || explain_absence(text, &table, error));
    table_close(&table);
    return found;
}

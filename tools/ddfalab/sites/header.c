#include "tools/ddfalab/sites/header.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/sites/fields.h"
#include "tools/ddfalab/sites/values.h"

#define HEADER_ROWS_MAX 100
#define SCAN_START_BYTES 2048
#define SCAN_ADVICE                                                                                                    \
    "it is a Wi-Fi scan, not a site: it tells what one place hears, not where the radios are. For advice on one "      \
    "access point, run \"sudo ddfad --once --set radio.type=wifi\" there"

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
    const size_t count = table->broken || table->count > TABLE_COLUMNS_MAX ? 0 : table->count - mark;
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

/* Whether a cell names a radio and no more, as "5 GHz" does. */
static bool is_radio_label(const char *cell)
{
    struct radio_label label;
    return !*heading_read_radio(cell, &label).whole && (label.ghz || label.number);
}

/* In a spreadsheet, a merged cell such as "5 GHz" may span the headings below it. It is saved in the first of its
 * columns. Returns whether the two rows are such a header. */
static bool spans_headings(const struct table *upper, const struct table *lower)
{
    bool spans = false;
    for (size_t i = 1; i < upper->count && i < lower->count && !spans && !upper->comment; i++) {
        const struct heading below = heading_read(lower->cells[i]);
        spans = is_radio_label(upper->cells[i]) && heading_suggests(&below, ROLE_BAND);
    }
    return spans;
}

static void join_headings(const struct table *upper, struct table *lower)
{
    const char *radio = "";
    for (size_t i = 0; i < lower->count; i++) {
        const char *const above = i < upper->count ? upper->cells[i] : "";
        radio = !*above ? radio : is_radio_label(above) ? above : "";
        char *const below = lower->cells[i];
        const struct heading heading = heading_read(below);
        bool of_radio = false;
        for (enum role role = ROLE_BAND; role <= ROLE_ENABLED; role++)
            of_radio |= *radio && *below && field_rank(&heading, role) != SIZE_MAX;
        lower->cells[i] = of_radio ? xasprintf("%s %s", radio, below) : xstrdup(*below ? below : above);
        free(below);
    }
}

/* Moves on to the row that starts at line, or else to the first after it. */
static void open_at(struct table *table, const char *text, char delimiter, size_t line)
{
    table_open(table, text, delimiter);
    while (table_next(table) && table->line < line)
        continue;
}

void header_open(const struct header *header, const char *text, struct table *table)
{
    open_at(table, text, header->delimiter, header->line ? header->line : header->top);
    if (header->line < 2)
        return;
    struct table upper;
    open_at(&upper, text, header->delimiter, header->line - 1);
    if (spans_headings(&upper, table))
        join_headings(&upper, table);
    table_close(&upper);
}

/* The positions may be named in the upper of two rows of headings. */
static void descend(struct header *header, const char *text)
{
    struct table upper, lower;
    open_at(&upper, text, header->delimiter, header->line);
    open_at(&lower, text, header->delimiter, header->line + 1);
    if (spans_headings(&upper, &lower) && !header_fits_data(header, &lower))
        header->line = lower.line;
    table_close(&upper);
    table_close(&lower);
}

static bool is_sweep(const struct table *table)
{
    return table->count > 6 && fnmatch("[12][0-9][0-9][0-9]-*-*", table->cells[0], 0) == 0 &&
           fnmatch("*:*:*", table->cells[1], 0) == 0 && is_numeric(table->cells[2]) && is_numeric(table->cells[3]);
}

/* What wpa_cli, nmcli and airodump-ng print: networks and their signal, as heard in one place. */
static bool is_scan(const char *text, const struct table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        const struct heading heading = heading_read(table->cells[i]);
        if (heading_suggests(&heading, ROLE_X) && !heading_has_part(&heading, "signal rssi"))
            return false;
    }
    char start[SCAN_START_BYTES];
    text_copy(start, sizeof start, text);
    return strcasestr(start, "ssid") &&
           (strcasestr(start, "signal") || strcasestr(start, "rssi") || strcasestr(start, "beacons"));
}

/* iw, iwlist and netsh, in any language, give each network's address a line of its own. */
void header_explain_listing(const char *text, struct error *error)
{
    char start[SCAN_START_BYTES];
    text_copy(start, sizeof start, text);
    for (char *rest = strcasestr(start, "ssid") ? start : NULL; rest;) {
        const char *const line = text_trim(strsep(&rest, "\n"));
        if (!strpbrk(line, ",;|") &&
            (fnmatch("*: ??:??:??:??:??:??", line, 0) == 0 || fnmatch("BSS ??:??:??:??:??:??*", line, 0) == 0))
            error_format(error, SCAN_ADVICE);
    }
}

static bool explain_absence(const char *text, const struct table *table, struct error *error)
{
    if (table->count > TABLE_COLUMNS_MAX)
        return fail(error, "line %zu has more than the limit of %d columns; is it the right file?", table->line,
                    TABLE_COLUMNS_MAX);
    if (is_scan(text, table))
        return fail(error, SCAN_ADVICE);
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
    header->top = header->line;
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

bool header_find(const char *text, char delimiter, const struct column_choices *choices, struct header *header,
                 struct error *error)
{
    const bool numbered = !delimiter && column_choices_numbered(choices);
    if (delimiter)
        *header = (struct header){.delimiter = delimiter, .line = 1};
    else if (numbered || !search_all(text, choices, header))
        *header = likeliest_row(text);
    if (header->line == 0)
        return fail(error, "it holds no rows; a site lists positions (x,y or lat,lon) or links (src,dst,rssi)");

    struct table table;
    descend(header, text);
    header_open(header, text, &table);
    read_headings(&table, choices, header);
    if (numbered && header->columns.layout != LAYOUT_NONE && header_fits_data(header, &table)) {
        struct column_choices given = *choices;
        forbid_guesses(&given);
        read_headings(&table, &given, header);
        number_headings(header);
    }
    const bool found = columns_check(&header->columns, choices, table.cells, table.count, error) &&
                       (header->columns.layout != LAYOUT_NONE || explain_absence(text, &table, error));
    table_close(&table);
    return found;
}

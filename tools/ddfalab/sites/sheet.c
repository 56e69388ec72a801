#include "tools/ddfalab/sites/sheet.h"

#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/sites/header.h"
#include "tools/ddfalab/sites/links.h"
#include "tools/ddfalab/sites/positions.h"
#include "tools/ddfalab/sites/table.h"

struct sheet {
    struct reader *reader;
    struct header header;
    struct table table;
    struct number_style style;
    size_t first_count; /* of cells in the first row below the header */
    size_t comments;
};

/* A row with a cell too many or too few may have its values under the wrong headings. Only empty cells at the end
 * are harmless, and beyond the header's own only if the rows have had them from the start. */
static bool check_shape(const struct sheet *sheet, struct error *error)
{
    const struct table *const table = &sheet->table;
    const struct header *const header = &sheet->header;
    if (table->broken)
        return fail(error, "a quote is opened and never properly closed");
    const bool padded = table->count == sheet->first_count && table_filled(table) <= header->count;
    if (table->count >= header->filled && (table->count <= header->count || padded))
        return true;
    return fail(error, "it has %zu field%s where the %s has %zu", table->count, table->count == 1 ? "" : "s",
                header->line ? "header" : "first row", header->count);
}

static bool check_not_totals(const struct sheet *sheet, struct error *error)
{
    static const char *const words[] = {"total", "totals", "total:", "grand total", "sum", "average"};
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++)
        if (strcasecmp(sheet->table.cells[0], words[i]) == 0)
            return fail(error, "\"%s\" looks like a row of totals, not a radio", sheet->table.cells[0]);
    return true;
}

/* As in files that were joined end to end. */
static bool repeats_header(const struct sheet *sheet)
{
    for (enum role role = 0; role < ROLES; role++) {
        const struct column *const column = &sheet->header.columns.of[role];
        if (column->index != NO_COLUMN && strcasecmp(sheet->table.cells[column->index], column->heading) != 0)
            return false;
    }
    return true;
}

static bool take_units(struct sheet *sheet)
{
    struct columns columns = sheet->header.columns;
    for (enum role role = 0; role < ROLES; role++) {
        struct column *const column = &columns.of[role];
        if (column->index != NO_COLUMN && !column_take_unit(column, role, sheet->table.cells[column->index]) &&
            columns_is_key(&columns, role))
            return false;
    }
    sheet->header.columns = columns;
    reader_note(sheet->reader, "line %zu gives the units", sheet->table.line);
    return true;
}

static enum row_result take_row(struct sheet *sheet, struct error *error)
{
    const struct table *const table = &sheet->table;
    const struct columns *const columns = &sheet->header.columns;
    const bool first = sheet->first_count == 0;
    if (first)
        sheet->first_count = table->count;
    if (!check_shape(sheet, error) || !check_not_totals(sheet, error))
        return ROW_BAD;
    if (repeats_header(sheet) || (first && take_units(sheet)))
        return ROW_TAKEN;
    if (columns->layout == LAYOUT_LINKS)
        return links_take_row(sheet->reader, columns, table->cells, error);
    return positions_take_row(sheet->reader, columns, table->cells, &sheet->style, table->line, error);
}

/* Sorting a sheet can carry its header down among the rows. */
static void check_title(const struct sheet *sheet)
{
    const struct table *const table = &sheet->table;
    const struct header *const header = &sheet->header;
    struct error fault;
    size_t filled = 0, numbers = 0;
    for (size_t i = 0; i < table->count; i++) {
        double number = 0;
        filled += *table->cells[i] != '\0';
        numbers += number_read_degrees(table->cells[i], "NS", &number);
    }
    const bool label_and_value = filled == 2 && numbers == 1; /* such as "Floor,3" */
    if (table->line == header->line || table->comment || label_and_value || !header_fits_data(header, table))
        return;
    error_format(&fault, "it looks like data, but stands above the header on line %zu", header->line);
    reader_reject(sheet->reader, table->line, &fault);
}

static bool read_rows(struct sheet *sheet, struct error *error)
{
    struct table *const table = &sheet->table;
    while (table_next(table)) {
        if (table->line <= sheet->header.line) {
            check_title(sheet);
            continue;
        }
        if (table->comment) {
            sheet->comments++;
            continue;
        }
        const enum row_result result = take_row(sheet, error);
        if (result == ROW_OVER_LIMIT)
            return false;
        if (result == ROW_BAD)
            reader_reject(sheet->reader, table->line, error);
    }
    return reader_check_rows(sheet->reader, error) &&
           number_style_check(&sheet->style, table->delimiter == ';', "line", error);
}

static void check_readings(const struct reader *reader, const struct column *column)
{
    double most_mw = 0;
    for (size_t i = 0; i < reader->site->link_count; i++)
        most_mw = fmax(most_mw, reader->site->links[i].gain);
    if (most_mw > 1)
        reader_note(reader,
                    "\"%s\" reaches %+.0f, which does not look like dBm: received power lies below 0. If it is "
                    "a ratio to noise or a chip's own scale, convert it first",
                    column->heading, to_db(most_mw));
}

static void finish(const struct sheet *sheet)
{
    struct reader *const reader = sheet->reader;
    struct site *const site = reader->site;
    const struct columns *const columns = &sheet->header.columns;
    char remarks[128] = "";
    if (sheet->header.line > 1)
        text_append(remarks, sizeof remarks, "; header on line %zu", sheet->header.line);
    if (sheet->comments > 0)
        text_append(remarks, sizeof remarks, "; comment lines: %zu", sheet->comments);

    if (columns->layout == LAYOUT_LINKS) {
        const size_t rows = site->link_count;
        site->shape = SITE_LINKS;
        links_merge(site, MERGE_MEAN_DBM);
        if (reader->passed_over > 0)
            text_append(remarks, sizeof remarks, "; rows not heard: %zu", reader->passed_over);
        reader_note(reader, "%u clusters and %zu one-way links from %zu rows; columns %s%s", site->count,
                    site->link_count, rows, columns_describe(columns).text, remarks);
        check_readings(reader, &columns->of[ROLE_RSSI]);
    } else {
        reader_note(reader, "%u cluster%s; columns %s%s", site->count, site->count == 1 ? "" : "s",
                    columns_describe(columns).text, remarks);
        positions_finish(reader, columns);
    }
    reader_note_unused(reader, sheet->header.unused.text);
}

bool sheet_read(struct reader *reader, const char *text, const struct column_choices *choices, struct error *error)
{
    struct sheet sheet = {.reader = reader};
    if (!header_find(text, choices, reader->options->bands, &sheet.header, error))
        return false;
    table_open(&sheet.table, text, sheet.header.delimiter);
    const bool read = read_rows(&sheet, error);
    if (read && reader->site->count > 0)
        finish(&sheet);
    table_close(&sheet.table);
    return read;
}

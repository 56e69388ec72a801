#include "tools/ddfalab/sites/sheet.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/sites/header.h"
#include "tools/ddfalab/sites/links.h"
#include "tools/ddfalab/sites/positions.h"
#include "tools/ddfalab/sites/review.h"
#include "tools/ddfalab/sites/table.h"

struct sheet {
    struct reader *reader;
    struct header header;
    struct table table;
    struct table top; /* stays on the header */
    struct fields fields;
    struct number_style style;
    size_t first_count; /* of cells in the first row below the header */
    size_t units_line;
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
    for (struct field *field = sheet->fields.at; field < sheet->fields.at + sheet->fields.count; field++)
        column_take_unit(&field->column, field->role, sheet->table.cells[field->column.index]);
    reader_note(sheet->reader, "line %zu gives the units", sheet->table.line);
    return true;
}

/* Whether the current row, below the header, is about radios. If not, *bad says whether it should have been. */
static bool holds_data(struct sheet *sheet, bool *bad, struct error *error)
{
    const bool first = sheet->first_count == 0;
    if (first)
        sheet->first_count = sheet->table.count;
    *bad = !check_shape(sheet, error) || !check_not_totals(sheet, error);
    if (*bad || repeats_header(sheet))
        return false;
    if (first && take_units(sheet))
        sheet->units_line = sheet->table.line;
    return sheet->table.line != sheet->units_line;
}

/* Lets a file that is far too large be refused before any row is read. */
static bool check_length(const struct header *header, const char *text, struct error *error)
{
    const bool repeats = header->columns.layout == LAYOUT_LINKS || header->columns.lists_networks;
    const size_t most = repeats ? SITE_LINK_ROWS_MAX : SITE_CLUSTERS_MAX;
    return !table_exceeds(text, most + header->line + 1) ||
           fail(error, "the site is too large: the limit is %zu %s", most, repeats ? "rows" : "clusters");
}

static void try_rows(struct sheet *sheet, const char *text)
{
    const struct columns *const columns = &sheet->header.columns;
    struct table *const table = &sheet->table;
    struct error ignored;
    table_open(table, text, sheet->header.delimiter);
    while (sheet->fields.count > 0 && table_next_data(table)) {
        bool bad = false;
        if (table->line <= sheet->header.line || !holds_data(sheet, &bad, &ignored) ||
            positions_is_other_kind(columns, table->cells) ||
            (columns->layout != LAYOUT_LINKS && sheet->reader->options->skip_bad_rows &&
             !header_fits_data(&sheet->header, table)))
            continue;
        fields_try_row(&sheet->fields, table->cells, table->line);
    }
    table_close(table);
    fields_choose(&sheet->fields);
}

static enum row_result take_row(struct sheet *sheet, struct error *error)
{
    const struct table *const table = &sheet->table;
    struct reader *const reader = sheet->reader;
    bool bad = false;
    if (!holds_data(sheet, &bad, error))
        return bad ? ROW_BAD : ROW_TAKEN;
    if (sheet->header.columns.layout == LAYOUT_LINKS)
        return links_take_row(reader, &sheet->fields, table->cells, error);
    if (positions_is_other_kind(&sheet->header.columns, table->cells)) {
        reader->passed_over++;
        return ROW_TAKEN;
    }
    return positions_take_row(reader, &sheet->fields, table->cells, reader->is_map ? NULL : &sheet->style,
                              reader_place(reader, table->line), error);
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
            reader_reject(sheet->reader, reader_place(sheet->reader, table->line), error);
    }
    return reader_check_rows(sheet->reader, error) &&
           number_style_check(&sheet->style, table->delimiter == ';', sheet->reader->place_word, error);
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

/* In "# name x y" the mark is no column. */
static char *const *headings_of(const struct sheet *sheet)
{
    return sheet->top.cells + (sheet->top.count - sheet->header.count);
}

static void note_columns(const struct sheet *sheet, const char *found)
{
    const struct header *const header = &sheet->header;
    const struct fields *const fields = &sheet->fields;
    struct columns_text used = {""};
    char **const unused = xcalloc(header->count, sizeof *unused);
    if (header->line)
        memcpy(unused, headings_of(sheet), header->count * sizeof *unused);
    for (enum role role = 0; role < ROLES; role++) {
        const struct column *const column = &header->columns.of[role];
        if (column->index != NO_COLUMN && (role < ROLE_FIRST_FIELD || columns_is_key(&header->columns, role)) &&
            (role != ROLE_BSSID || header->columns.lists_networks)) {
            column_describe(column, role, &used);
            unused[column->index] = NULL;
        }
        for (const struct field *field = fields->at; field < fields->at + fields->count; field++) {
            if (field->used && field->role == role) {
                column_describe(&field->column, role, &used);
                unused[field->column.index] = NULL;
            }
        }
    }
    char remarks[128] = "";
    if (header->line > 1)
        text_append(remarks, sizeof remarks, "; header on line %zu", header->line);
    if (sheet->comments > 0)
        text_append(remarks, sizeof remarks, "; comment lines: %zu", sheet->comments);
    if (header->columns.layout == LAYOUT_LINKS && sheet->reader->passed_over > 0)
        text_append(remarks, sizeof remarks, "; rows not heard: %zu", sheet->reader->passed_over);
    reader_note(sheet->reader, "%s; columns %s%s", found, used.text, remarks);

    size_t count = 0;
    for (size_t i = 0; i < header->count; i++)
        if (unused[i] && *unused[i])
            unused[count++] = unused[i];
    if (count > 0)
        reader_note(sheet->reader, "not used: %s", headings_describe(unused, count).text);
    free(unused);
    fields_note_misfits(fields);
}

static bool finish(const struct sheet *sheet, struct error *error)
{
    struct reader *const reader = sheet->reader;
    struct site *const site = reader->site;
    const struct columns *const columns = &sheet->header.columns;
    const bool links = columns->layout == LAYOUT_LINKS;
    if (!links && !positions_finish(reader, columns, error))
        return false;
    reader_drop_gone(reader);
    char found[128] = "";
    text_append(found, sizeof found, "%u %s%s", site->count, reader->options->wifi ? "radio" : "cluster",
                site->count == 1 ? "" : "s");
    if (links) {
        const size_t rows = site->link_count;
        site->shape = SITE_LINKS;
        links_merge(site, MERGE_MEAN_DBM);
        text_append(found, sizeof found, " and %zu one-way links from %zu rows", site->link_count, rows);
        check_readings(reader, &columns->of[ROLE_RSSI]);
    }
    if (site->count > 0)
        note_columns(sheet, found);
    return review_site(reader, &sheet->fields, error);
}

bool sheet_read(struct reader *reader, const char *text, char delimiter, const struct column_choices *choices,
                struct error *error)
{
    struct sheet *const sheet = xcalloc(1, sizeof *sheet);
    sheet->reader = reader;
    bool read =
        header_find(text, delimiter, choices, &sheet->header, error) && check_length(&sheet->header, text, error);
    if (read) {
        header_open(&sheet->header, text, &sheet->top);
        fields_propose(&sheet->fields, reader, &sheet->header.columns, choices, headings_of(sheet),
                       sheet->header.count);
        try_rows(sheet, text);
        table_open(&sheet->table, text, sheet->header.delimiter);
        read = read_rows(sheet, error) && finish(sheet, error);
        table_close(&sheet->table);
        table_close(&sheet->top);
    }
    free(sheet);
    return read;
}

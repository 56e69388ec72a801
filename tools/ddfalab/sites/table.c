#include "tools/ddfalab/sites/table.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

/* Bounds the search for a closing quote, so that a file full of stray ones is still read in linear time. */
#define ROW_LINES_MAX 200
#define LENIENT (CSV_APPEND_NULL | CSV_EMPTY_IS_NULL)
#define PARSER_BLOCK_BYTES 65536

static void on_cell(void *text, size_t length, void *context)
{
    (void)length;
    struct table *const table = context;
    if ((!text && table->delimiter == ' ') || table->count > TABLE_COLUMNS_MAX)
        return;
    table->cells = xgrow(table->cells, table->count, &table->capacity, sizeof *table->cells);
    table->cells[table->count++] = xstrdup(text ? text_trim(text) : "");
}

static void on_row_end(int terminator, void *context)
{
    (void)terminator;
    ((struct table *)context)->row_ended = true;
}

static void clear_row(struct table *table)
{
    while (table->count > 0)
        free(table->cells[--table->count]);
    table->row_ended = false;
}

/* Otherwise a row that finds no memory would pass for one with a stray quote. */
static void *resize(void *bytes, size_t size)
{
    return xreallocarray(bytes, size, 1);
}

void table_open(struct table *table, const char *text, char delimiter)
{
    *table = (struct table){.delimiter = delimiter, .rest = text, .rest_line = 1};
    csv_init(&table->parser, LENIENT);
    csv_set_realloc_func(&table->parser, resize);
    csv_set_delim(&table->parser, (unsigned char)delimiter);
    csv_set_blk_size(&table->parser, PARSER_BLOCK_BYTES);
}

void table_close(struct table *table)
{
    clear_row(table);
    free(table->cells);
    csv_free(&table->parser);
}

static bool feed(struct table *table, const char *text, size_t length)
{
    return csv_parse(&table->parser, text, length, on_cell, on_row_end, table) == length;
}

static bool feed_line(struct table *table, const char *line)
{
    for (;;) {
        const size_t length = strcspn(line, table->delimiter == ' ' ? "\t\n" : "\n");
        if (!feed(table, line, length))
            return false;
        if (line[length] != '\t')
            return feed(table, "\n", 1);
        if (!feed(table, " ", 1))
            return false;
        line += length + 1;
    }
}

static const char *after_line(const char *text)
{
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* Returns how many lines the row took, or 0 if it did not end within line_limit. */
static size_t parse_row(struct table *table, unsigned char strictness, size_t line_limit)
{
    csv_fini(&table->parser, NULL, NULL, NULL);
    clear_row(table);
    csv_set_opts(&table->parser, LENIENT | CSV_REPALL_NL | strictness);
    const char *line = table->rest;
    for (size_t lines = 1; lines <= line_limit && *line && feed_line(table, line); lines++) {
        if (table->row_ended)
            return lines;
        line = after_line(line);
    }
    return 0;
}

/* A quote inside a cell, as in 12" dish, is only text. A row that spans lines is held to the standard, because a
 * stray quote would otherwise swallow the rows below it. */
static void read_row(struct table *table)
{
    const char *const start = table->rest + strspn(table->rest, " ");
    const bool remark = strncmp(start, "# ", 2) == 0 || strncmp(start, "```", 3) == 0;
    size_t lines = parse_row(table, 0, 1);
    if (lines == 0 && !remark)
        lines = parse_row(table, CSV_STRICT, ROW_LINES_MAX);
    table->broken = lines == 0;
    table->comment = remark || (*start == '#' && !table->broken && table_filled(table) == 1);
    table->line = table->rest_line;
    for (size_t i = 0; i == 0 || i < lines; i++) {
        table->rest = after_line(table->rest);
        table->rest_line++;
    }
}

bool table_next(struct table *table)
{
    while (*table->rest) {
        read_row(table);
        if (table->broken || table_filled(table) > 0)
            return true;
    }
    return false;
}

bool table_next_data(struct table *table)
{
    while (table_next(table))
        if (!table->comment)
            return true;
    return false;
}

bool table_exceeds(const char *text, size_t most)
{
    size_t rows = 0;
    bool quoted = false, has_digit = false;
    for (const char *row = text; *text && rows <= most; text++) {
        quoted ^= *text == '"';
        has_digit |= *text >= '0' && *text <= '9';
        if (*text == '\n' && !quoted) {
            rows += has_digit && *row != '#';
            row = text + 1;
            has_digit = false;
        }
    }
    return rows > most;
}

size_t table_filled(const struct table *table)
{
    size_t filled = table->count;
    while (filled > 0 && !*table->cells[filled - 1])
        filled--;
    return filled;
}

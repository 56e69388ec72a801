#include "tools/ddfactl/table.h"

#include <assert.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "common/display.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

#define CELL_SIZE 1024
/* A longer cell pushes the rest of its own row aside. */
#define COLUMN_WIDTH_MAX 48

void table_add(struct table *table, const char *format, ...)
{
    char text[CELL_SIZE], safe[CELL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    table->cells = xgrow(table->cells, table->count, &table->capacity, sizeof *table->cells);
    table->cells[table->count++] = xstrdup(text_printable(safe, sizeof safe, text));
}

struct table table_begin(const char *alignment, const char *headings)
{
    struct table table = {.alignment = alignment};
    while (*headings) {
        const size_t length = strcspn(headings, ",");
        table_add(&table, "%.*s", (int)length, headings);
        headings += length + (headings[length] != '\0');
    }
    assert(table.count == strlen(alignment));
    return table;
}

void table_add_text(struct table *table, const char *text)
{
    table_add(table, "%s", *text ? text : "-");
}

void table_add_figure(struct table *table, double figure, int decimals, const char *unit)
{
    if (isnan(figure))
        table_add(table, "-");
    else
        table_add(table, "%.*f%s", decimals, without_minus_zero(figure, decimals), unit);
}

/* In a locale that is not UTF-8, each character counts as one column. */
static int width_of(const char *text)
{
    int width = 0;
    for (size_t length = 0; (length = text_character_length(text)) > 0 && *text; text += length) {
        wchar_t character = 0;
        const int columns = mbrtowc(&character, text, length, &(mbstate_t){0}) == length ? wcwidth(character) : -1;
        width += columns < 0 ? 1 : columns;
    }
    return width;
}

/* 0 for a column with nothing to show. */
static int column_width(const struct table *table, size_t column, size_t columns)
{
    int widest = 0;
    bool filled = false;
    for (size_t i = column; i < table->count; i += columns) {
        const int width = width_of(table->cells[i]);
        widest = width > widest && width <= COLUMN_WIDTH_MAX ? width : widest;
        filled |= i >= columns && strcmp(table->cells[i], "-") != 0;
    }
    return filled ? widest : 0;
}

static void print_row(char *const *cells, const char *alignment, const int *widths, FILE *out)
{
    int blanks = 0;
    for (size_t column = 0; alignment[column]; column++) {
        if (widths[column] == 0)
            continue;
        const int width = width_of(cells[column]), padding = width < widths[column] ? widths[column] - width : 0;
        const bool right = alignment[column] == 'r';
        fprintf(out, "%*s%s", blanks + (right ? padding : 0), "", cells[column]);
        blanks = 2 + (right ? 0 : padding);
    }
}

void table_print(struct table *table, FILE *out)
{
    const size_t columns = strlen(table->alignment);
    int *const widths = xcalloc(columns, sizeof *widths);
    for (size_t column = 0; column < columns; column++)
        widths[column] = column_width(table, column, columns);
    for (size_t first = 0; first + columns <= table->count; first += columns) {
        if (first == 0)
            display_style(STYLE_BOLD, out);
        print_row(&table->cells[first], table->alignment, widths, out);
        if (first == 0)
            display_style(STYLE_PLAIN, out);
        fputc('\n', out);
    }
    free(widths);
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    *table = (struct table){0};
}

/* Text in aligned columns. Cells are escaped and cut, so that no one cell can spoil the other rows. */
#pragma once

#include <stddef.h>
#include <stdio.h>

struct table {
    const char *alignment;
    char **cells;
    size_t count, capacity;
};

/* alignment has an 'l' or an 'r' for each column, and must last. Commas separate the headings. */
struct table table_begin(const char *alignment, const char *headings);

/* Adds the next cell, row by row. */
void table_add(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds "-" for an empty text, and for NAN. */
void table_add_text(struct table *table, const char *text);
void table_add_figure(struct table *table, double figure, int decimals, const char *unit);

/* Prints and frees it. A column that holds only "-" is left out. */
void table_print(struct table *table, FILE *out);

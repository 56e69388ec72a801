/* Text as rows of cells, one row at a time, each with the line that it starts on. */
#pragma once

#include <csv.h>
#include <stdbool.h>
#include <stddef.h>

/* In the order in which to try them. The blank stands for any run of blanks and tabs. */
#define TABLE_DELIMITERS ",;\t| "

/* A row keeps one cell more than this, and drops the rest. */
#define TABLE_COLUMNS_MAX 20000

struct table {
    /* The current row, until the next call. Cells are trimmed, and the caller may edit them in place. */
    char **cells;
    size_t count;
    size_t line;
    bool comment; /* it starts with "# ", with "#" and holds one cell, or with a code fence */
    bool broken;  /* a quote is left open; the cells mean nothing */

    char delimiter;
    const char *rest;
    size_t rest_line;
    bool row_ended;
    size_t capacity;
    struct csv_parser parser;
};

/* text must outlive the table. */
void table_open(struct table *table, const char *text, char delimiter);
void table_close(struct table *table);

/* Moves to the next row that holds anything, or returns false at the end. */
bool table_next(struct table *table);

/* The same, passing over comments. */
bool table_next_data(struct table *table);

/* Whether text has more rows with a digit than most. It parses no cell, so it is quick. */
bool table_exceeds(const char *text, size_t most);

/* The number of cells up to the last that is not empty. */
size_t table_filled(const struct table *table);

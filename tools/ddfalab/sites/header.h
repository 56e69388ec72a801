/* Finds a table's delimiter, and its header below any title. */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/table.h"

struct header {
    char delimiter;
    size_t line;   /* 0: the file has none, and --columns gave numbers */
    size_t top;    /* where it has none: the line of a typical row */
    size_t count;  /* of cells */
    size_t filled; /* of cells up to the last that has a heading or a role */
    struct columns columns;
};

/* delimiter is 0 unless it is known that the header is on line 1. The error lists the columns that the file seems to
 * have, and says how to name the right ones. */
bool header_find(const char *text, char delimiter, const struct column_choices *choices, struct header *header,
                 struct error *error);

/* Opens the table at the header, or at that typical row. */
void header_open(const struct header *header, const char *text, struct table *table);

/* Replaces the error if text is a list of networks as a scanning tool prints it, with one fact on each line. */
void header_explain_listing(const char *text, struct error *error);

/* Whether the table's current row is wide enough for the header, and has a number where the layout wants one. */
bool header_fits_data(const struct header *header, const struct table *row);

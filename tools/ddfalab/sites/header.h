/* Finds a table's delimiter, and its header below any title. */
#pragma once

#include "common/bands.h"
#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/table.h"

struct header {
    char delimiter;
    size_t line;   /* 0: the file has none, and --columns gave numbers */
    size_t count;  /* of cells */
    size_t filled; /* of cells up to the last that has a heading or a role */
    struct columns columns;
    struct columns_text unused;
};

/* Of several columns of channels, it takes the one that fits bands, which may be NULL. The error lists the columns that
 * the file seems to have, and says how to name the right ones. */
bool header_find(const char *text, const struct column_choices *choices, const struct band_list *bands,
                 struct header *header, struct error *error);

/* Whether the table's current row is wide enough for the header, and has a number where the layout wants one. */
bool header_fits_data(const struct header *header, const struct table *row);

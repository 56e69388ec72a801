/* A cluster's name as a CSV cell that a spreadsheet shows as text, and that reads back as the same name. */
#pragma once

#include <csv.h>
#include <stdio.h>
#include <string.h>

#include "tools/ddfalab/sites/reader.h"

static inline void name_cell_write(const char *name, FILE *out)
{
    char cell[CLUSTER_NAME_SIZE + 1];
    snprintf(cell, sizeof cell, "%s%s", looks_like_formula(name) ? "'" : "", name);
    if (strpbrk(cell, ",;\"#`| "))
        csv_fwrite(out, cell, strlen(cell));
    else
        fputs(cell, out);
}

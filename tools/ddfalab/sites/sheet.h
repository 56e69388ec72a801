/* A table of positions or of measured links. */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/reader.h"

/* delimiter is as for header_find. */
bool sheet_read(struct reader *reader, const char *text, char delimiter, const struct column_choices *choices,
                struct error *error);

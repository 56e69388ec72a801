/* JSON as a table: the points of GeoJSON (RFC 7946) with their properties, or any list of objects with their members.
 */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/reader.h"

bool json_table_read(struct reader *reader, const char *text, const struct column_choices *given, struct error *error);

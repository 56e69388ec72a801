/* The points of a GeoJSON file (RFC 7946), or of one with a feature on each line. Other JSON goes to objects.h. */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/reader.h"

/* Whether text is JSON as a whole. A K7 file, with one line of JSON above its table, is not. */
bool geojson_suits(const char *text);

/* The features' properties are the columns. */
bool geojson_read(struct reader *reader, const char *text, const struct column_choices *choices, struct error *error);

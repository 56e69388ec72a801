/* A Max-Cut graph: "vertices edges", then "from to weight" for each edge. The weight is received power in mW. */
#pragma once

#include "tools/ddfalab/sites/reader.h"

/* The delimiter under which text starts like a graph, or 0. */
char graph_delimiter(const char *text);

bool graph_read(struct reader *reader, const char *text, char delimiter, struct error *error);

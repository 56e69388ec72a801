/* JSON that is a list of objects with positions among their members, as APIs and meshviewer give it. */
#pragma once

#include <jansson.h>

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/reader.h"

/* The list within a document, such as its "nodes"; NULL if it has none. */
json_t *objects_find(json_t *document);

/* Each object is a row, and each member a column, however deep it lies. */
bool objects_read(struct reader *reader, const json_t *objects, const struct column_choices *choices,
                  struct error *error);

/* A member as a table's cell would hold it, to be freed. value may be NULL. */
char *objects_cell(const json_t *value);

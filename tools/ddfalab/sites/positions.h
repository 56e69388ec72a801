/* Rows that each place one cluster. */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/numbers.h"
#include "tools/ddfalab/sites/reader.h"

/* cells holds every column that columns names. style is NULL for GeoJSON, whose numbers and order are fixed. */
enum row_result positions_take_row(struct reader *reader, const struct columns *columns, char *const *cells,
                                   struct number_style *style, size_t place, struct error *error);

/* Turns degrees into metres, and warns of a site whose size suggests a mistake. */
void positions_finish(struct reader *reader, const struct columns *columns);

/* A power in dBm, or in mW if the cell or its column says so. */
bool positions_read_power(const struct column *column, const char *cell, double *power_dbm, struct error *error);

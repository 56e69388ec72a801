/* Rows that each place one cluster. */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/numbers.h"
#include "tools/ddfalab/sites/reader.h"

/* cells holds every column that columns names. style is NULL for GeoJSON, whose numbers and order are fixed. */
enum row_result positions_take_row(struct reader *reader, const struct columns *columns, char *const *cells,
                                   struct number_style *style, size_t place, struct error *error);

/* Turns degrees and floors into metres, and says what it assumed or suspects. */
void positions_finish(struct reader *reader, const struct columns *columns);

/* The band, the load and whether it is fixed, as far as the row gives them. */
bool positions_read_traffic(const struct columns *columns, char *const *cells, struct cluster *cluster,
                            struct error *error);

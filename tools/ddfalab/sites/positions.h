/* Rows that each place one cluster, or the radios of one access point. */
#pragma once

#include "tools/ddfalab/sites/fields.h"
#include "tools/ddfalab/sites/numbers.h"

/* Whether a survey's row is a client, a Bluetooth device or a mobile cell. */
bool positions_is_other_kind(const struct columns *columns, char *const *cells);

/* style is NULL for GeoJSON, whose numbers and order are fixed. */
enum row_result positions_take_row(struct reader *reader, const struct fields *fields, char *const *cells,
                                   struct number_style *style, size_t place, struct error *error);

/* Turns degrees and floors into metres, and says what it assumed or suspects. Fails if no row had a position. */
bool positions_finish(struct reader *reader, const struct columns *columns, struct error *error);

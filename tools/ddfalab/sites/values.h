/* Reads one cell for one role. A unit in the cell counts before that of its column. Each error names the column, the
 * cell and what it must be. */
#pragma once

#include "common/channel.h"
#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/numbers.h"

bool value_refuse(const struct column *column, const char *cell, const char *wanted, struct error *error);

/* style and place are for number_normalise. */
bool value_length(const struct column *column, const char *cell, struct number_style *style, size_t place,
                  double *length_m, struct error *error);

/* full_dbm is what 100 % stands for, or NAN where a share makes no sense. */
bool value_power(const struct column *column, const char *cell, double full_dbm, double *power_dbm,
                 struct error *error);

/* A number, perhaps with a remark as in "1 (20 MHz)", or a Wi-Fi channel's frequency. "auto" gives 0. */
bool value_band(const struct column *column, const char *cell, uint8_t *band, struct error *error);

/* Gives 1 - load for per cent. The scale of a bare number shows only in the whole column, so that gives -1 - load. */
bool value_idle(const struct column *column, const char *cell, double *idle, struct error *error);

bool value_flag(const struct column *column, const char *cell, bool *flag, struct error *error);

/* Such as "3", "3rd", "Floor 3", "ground" or "B1". */
bool value_floor(const char *cell, double *number);

/* WKT, which has x or the longitude first, or "latitude, longitude" unless the heading has them the other way. */
bool value_point(const struct column *column, const char *cell, struct position *position, struct error *error);
bool value_is_wkt(const char *cell);

/* Reads one cell for one role. A unit in the cell counts before that of its column. Each error names the column, the
 * cell and what it must be. */
#pragma once

#include "common/channel.h"
#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/numbers.h"
#include "tools/ddfalab/sites/reader.h"

/* Whether a cell is empty, or says that it is, as with a dash or "n/a". */
bool value_is_missing(const char *cell);

bool value_refuse(const struct column *column, const char *cell, const char *wanted, struct error *error);

/* style and place are for number_normalise. */
bool value_length(const struct column *column, const char *cell, struct number_style *style, size_t place,
                  double *length_m, struct error *error);

/* full_dbm is what 100 % stands for, or NAN where a share makes no sense. */
bool value_power(const struct column *column, const char *cell, double full_dbm, double *power_dbm,
                 struct error *error);

/* For the roles that describe a radio: sets what the cell says, which must not be missing. */
bool value_read(const struct column *column, enum role role, const char *cell, const struct site_options *options,
                struct radio *radio, struct error *error);

/* WKT, which has x or the longitude first, or "latitude, longitude" unless the heading has them the other way. */
bool value_point(const struct column *column, const char *cell, struct position *position, struct error *error);
bool value_is_wkt(const char *cell);

/* Links between clusters, gathered row by row and then merged. */
#pragma once

#include "tools/ddfalab/sites/fields.h"

/* Fails at the limit. */
bool links_add(struct reader *reader, uint32_t sender, uint32_t receiver, double value, struct error *error);

enum link_merge {
    MERGE_MEAN_DBM, /* the values are in dBm, and a pair's gain comes from their mean */
    MERGE_SUM,      /* the values are gains */
};

/* Sorts the links and leaves one for each pair. */
void links_merge(struct site *site, enum link_merge merge);

/* One measurement, for MERGE_MEAN_DBM. A row without a reading names two clusters that did not hear each other. */
enum row_result links_take_row(struct reader *reader, const struct fields *fields, char *const *cells,
                               struct error *error);

/* The textbook frequency plans of regular sites, and the assignment that every plan starts from. */
#pragma once

#include <stdint.h>

#include "tools/ddfalab/model/model.h"

/* model_steady_assignment, with the clusters that are silent in known silent too. known may be NULL. */
uint8_t *pattern_one_band(const struct model *model, const uint8_t *known);

/* Moves the clusters that are not silent to the alternating pattern of a line, or to the 1:4 reuse pattern of a
 * lattice with four bands or more. Returns the pattern's name, or NULL where neither applies. */
const char *pattern_apply(const struct model *model, uint8_t *assignment);

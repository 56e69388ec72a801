/* The assignment problem, by the Hungarian method. */
#pragma once

#include "common/bands.h"

/* Gives each of count rows a column of its own, so that the sum of their worth[row * count + column] is greatest. */
void matching_find(const uint32_t *worth, uint8_t count, uint8_t *column_of);

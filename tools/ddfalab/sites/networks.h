/* Rows of a Wi-Fi survey or inventory that are one radio: several sightings of a network, and several networks. */
#pragma once

#include "tools/ddfalab/sites/reader.h"

/* The address in a cell, or 0 for what is none, such as "n/a". */
uint64_t network_address(const char *cell);

/* Adds the row to a radio that is known by its address, or else by its name, place and channel, and returns true.
 * Otherwise it expects the radio to become the site's next cluster. */
bool networks_add_sighting(struct reader *reader, const struct radio *radio);

/* Once positions are in metres, marks each network as gone that shares its radio with an earlier one. */
void networks_merge(struct reader *reader);

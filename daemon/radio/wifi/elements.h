/* Reads a neighbour's name, width and load from the information elements of its beacon. Anyone in range can write
 * those. */
#pragma once

#include <stddef.h>

#include "daemon/radio/wifi/driver.h"

/* primary is the channel that the beacon was sent on. The result is always a span of the standard that holds it: an
 * element that is cut short, or that describes anything else, is passed over. */
struct span elements_span(uint8_t ghz, uint8_t primary, const uint8_t *bytes, size_t size);

/* From the BSS Load element, as network.load has it. */
double elements_load(const uint8_t *bytes, size_t size);

struct network_name elements_name(const uint8_t *bytes, size_t size);

/* From the HT Capabilities element, as network.forbids_40 has it. */
bool elements_forbid_40(const uint8_t *bytes, size_t size);

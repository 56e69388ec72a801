/* What a running node remembers beyond its saved state: its means, evidence, waits and random numbers. A header carries
 * this, so that a replay that begins there makes the same moves. The fields follow the code, so they are no promise. */
#pragma once

#include <stdio.h>

#include "common/node.h"

/* Writes one JSON object. The node has started. */
void record_memory_write(const struct node *node, FILE *out);

/* Puts a node in the place of the recorded one, whose configuration it has. Returns false, and leaves the node as it
 * was, if the memory does not fit this release. */
bool record_memory_restore(struct node *node, const json_t *memory, const struct saved_state *saved,
                           const struct radio_traits *radio, uint8_t band);

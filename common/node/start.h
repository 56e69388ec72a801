/* Inside the node: how it takes charge of a radio. */
#pragma once

#include "common/node.h"

/* The radio of node->radio is ready for the first time, on band, or on none that it knows of if that is 0. */
void node_start(struct node *node, uint8_t band);

/* Drops a pin that the list of bands lacks. */
void node_check_pin(struct node *node);

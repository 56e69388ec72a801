/* Inside the node: what a scan leads to, and what makes a move wait. */
#pragma once

#include "common/node.h"

void node_decide(struct node *node, const struct scan *scan);

/* Until the hold, and any wait after a failure, are over. */
double node_hold_left_s(const struct node *node);

/* The time until those are over and allocator.move_window has been open for late_s. */
double node_free_in_s(const struct node *node, double late_s);

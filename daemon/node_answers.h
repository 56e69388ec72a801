/* Inside the node: how it takes note of what the radio tells it. node.c decides what to ask next. */
#pragma once

#include "daemon/node.h"

struct radio_events node_radio_events(struct node *node);

/* Takes note if the radio has made or given up an announced move, or if someone else has moved it. */
void node_follow_radio(struct node *node, double now_s);

/* Has the node look for its next step, and tells its owner. */
void node_changed(struct node *node);

/* Tells the allocator how long ago the last move was, which a clock that has since been set may reveal. */
void node_recall_last_move(struct node *node, double now_s);

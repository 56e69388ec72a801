/* What a node is doing, in words. */
#pragma once

#include "daemon/node.h"

struct explanation {
    char text[400];
};

/* Why it stays or moves, as a sentence. */
struct explanation explain(const struct node *node, double now_s);

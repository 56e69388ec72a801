/* What a node is doing, in words. */
#pragma once

#include "daemon/node.h"

struct explanation {
    char text[400];
};

/* Why it stays or moves, as a sentence. */
struct explanation explain(const struct node *node, double now_s);

/* A few words with the band, for the service manager. */
struct explanation explain_briefly(const struct node *node);

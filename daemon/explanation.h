/* What a node is doing, in words. */
#pragma once

#include "daemon/head.h"

struct explanation {
    char text[400];
};

/* Why it stays or moves, as a sentence. */
struct explanation explain(const struct head *head, const struct moment *now);

/* When allocator.move_window will let the move that is due be made, in seconds since 1970. NAN if none waits for it, or
 * while the wall clock is not trusted. */
double window_opening_s(const struct node *node, const struct moment *now);

/* File names for clusters: safe in any shell, and distinct even on a file system that ignores case. */
#pragma once

#include "tools/ddfalab/sites/site.h"

/* Leaves room in a file name for the number that tells repeated names apart, and for a suffix. */
#define STEM_LENGTH_MAX 236

struct stem {
    char text[STEM_LENGTH_MAX + sizeof "-4294967295"];
};

/* One for each cluster, to be freed. A host name of up to length_max bytes is kept, in lower case, so that a host can
 * find its file by its name. */
struct stem *stems_choose(const struct site *site, size_t length_max);

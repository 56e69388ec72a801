/* The sites that need no file: line:N, grid:WxH, hex:WxH and random:N. */
#pragma once

#include "tools/ddfalab/sites/site.h"

/* Whether spec starts with one of those four words and a colon. */
bool site_is_generated(const char *spec);

/* For a spec such as "gird:10x10", the word that was meant, or NULL. */
const char *site_nearest_generator(const char *spec);

bool site_generate(const char *spec, uint64_t seed, struct site *site, struct error *error);

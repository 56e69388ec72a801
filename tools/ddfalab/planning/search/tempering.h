/* A good plan without proof: parallel tempering, or one slow annealing where the site is too large for replicas. */
#pragma once

#include "tools/ddfalab/output/progress.h"
#include "tools/ddfalab/planning/search/problem.h"

/* Fills one band for each member, and returns the method's name. The work is effort times an amount that depends on
 * the problem's size alone. */
const char *tempering_solve(const struct problem *problem, uint64_t seed, double effort,
                            const struct progress *progress, uint8_t *bands);

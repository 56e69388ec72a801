/* The best plan, with proof, by branch and bound. */
#pragma once

#include "tools/ddfalab/planning/search/problem.h"

/* Fills one band for each member, or returns false if a fixed amount of work is not enough. */
bool exact_solve(const struct problem *problem, uint8_t *bands);

/* The reference: the least interference, or under Wi-Fi the most airtime, that a central planner who knows every
 * link could reach. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "tools/ddfalab/model/field.h"
#include "tools/ddfalab/output/progress.h"

struct reference {
    const char *method; /* "exact", "tempering", "annealing", "greedy", "alternating", "1:4 reuse" or "this run" */
    bool optimal;       /* proven: no plan is better */
    struct score score;
    uint8_t *assignment;
};

/* Searches with the steady interferers on. The work is fixed, so one seed gives one result.
 * known may be NULL, or an assignment that the result is then no worse than; its silent clusters stay silent.
 * Fails only on a site that is too large, with a line to show as a note, and leaves *reference zeroed. */
bool reference_find(const struct model *model, const uint8_t *known, uint64_t seed, const struct progress *progress,
                    struct reference *reference, struct error *error);

/* The same on a site that is known to fit, with the search's work multiplied by effort. */
void reference_search(const struct model *model, const uint8_t *known, uint64_t seed, double effort,
                      const struct progress *progress, struct reference *reference);

/* Takes over a later run's assignment if that is better and has the same clusters silent, which saves a search. */
void reference_offer(struct reference *reference, const struct model *model, const uint8_t *assignment);

/* All but the assignment. */
json_t *reference_describe(const struct reference *reference);

void reference_free(struct reference *reference);

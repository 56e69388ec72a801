/* A good plan for any site, without proof: simulated annealing on ledger.h's merit. */
#pragma once

#include "tools/ddfalab/model/model.h"
#include "tools/ddfalab/output/progress.h"

struct annealing {
    const uint8_t *start; /* its silent clusters stay silent */
    double change_price;  /* in merit, for each cluster that ends on another stretch than it starts on */
    bool keep_unlisted;   /* a cluster for which the site gives no band stays where it starts */
    uint64_t seed;
    const struct progress *progress;
    const char *task; /* for the progress */
};

/* Returns an assignment, to be freed. The work depends on the site alone, so one seed gives one result. */
uint8_t *annealing_solve(const struct model *model, const struct annealing *request);

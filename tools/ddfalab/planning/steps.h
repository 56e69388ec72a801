/* Of the changes that lead from today to a plan, those that are worth making, in the order in which to make them. */
#pragma once

#include "tools/ddfalab/model/field.h"
#include "tools/ddfalab/output/progress.h"

struct plan_change {
    uint32_t cluster;
    uint8_t to;
    bool required;      /* today's band is not among those allowed, so it moves whatever that gains */
    uint32_t step;      /* from 1; changes that share one help only together */
    struct score after; /* with this step and those before it; only where ranked */
};

struct steps {
    struct plan_change *changes;
    uint32_t count;
    bool ranked;   /* false on a site too large for that, whose changes are all listed in its own order */
    uint8_t *plan; /* today with these changes */
    struct score score;
    double merit; /* gained over today, as in ledger.h; only where ranked */
};

/* With beyond set, it goes on to any other single change that is worth making. Clusters for which the site gives no
 * band stay where today has them. */
struct steps steps_find(const struct model *model, const uint8_t *today, const uint8_t *target, bool beyond,
                        const struct progress *progress);
void steps_free(struct steps *steps);

/* What a step must gain at that score, in the sum over the clusters of airtime or of interference. */
double steps_least_gain(const struct model *model, const struct score *score);

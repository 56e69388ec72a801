/* What moving one cluster would do to a whole site, at the cost of one pass over those in its range. Unlike
 * problem.h, it takes any site: radios that differ in width, and airtime, which is no sum over pairs. */
#pragma once

#include "tools/ddfalab/model/model.h"

/* Changes in sums over the clusters. */
struct effect {
    double airtime; /* shares, weighted by load; 0 unless the clusters choose by airtime */
    double interference_mw;
    double merit; /* what a search raises: airtime, less something for loud neighbours; or else less interference */
};

struct ledger;

struct ledger *ledger_create(const struct model *model, const uint8_t *assignment);
void ledger_destroy(struct ledger *ledger);

const uint8_t *ledger_assignment(const struct ledger *ledger);

/* The work done so far, in units of about two nanoseconds. */
double ledger_work(const struct ledger *ledger);

/* Only the second makes the move. The cluster is not silent. */
struct effect ledger_try(struct ledger *ledger, uint32_t cluster, uint8_t band);
struct effect ledger_move(struct ledger *ledger, uint32_t cluster, uint8_t band);

static inline struct effect effect_sum(struct effect a, struct effect b)
{
    return (struct effect){a.airtime + b.airtime, a.interference_mw + b.interference_mw, a.merit + b.merit};
}

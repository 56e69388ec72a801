#include "tools/ddfalab/model/churn.h"

#define CHURN_STREAM 0x636875726e000000U

struct churn churn_start(uint32_t cluster_count, double rate_per_s, uint64_t seed)
{
    struct churn churn = {.cluster_count = cluster_count,
                          .site_rate_per_s = rate_per_s * cluster_count,
                          .rng = rng_seeded(seed, CHURN_STREAM)};
    if (rate_per_s > 0)
        churn_advance(&churn);
    else
        churn.next_s = INFINITY;
    return churn;
}

/* Independent Poisson processes of one rate add up to a single one whose every event falls on a random cluster. */
void churn_advance(struct churn *churn)
{
    churn->next_s += rng_exponential(&churn->rng) / churn->site_rate_per_s;
    churn->cluster = rng_below(&churn->rng, churn->cluster_count);
}

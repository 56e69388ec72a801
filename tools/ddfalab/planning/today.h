/* A site's channels as they stand, and the advice on what to change. */
#pragma once

#include "tools/ddfalab/planning/reference.h"
#include "tools/ddfalab/planning/steps.h"

struct today {
    uint8_t *assignment; /* a cluster for which the file gives no band is where the daemons put it */
    uint32_t unknown;    /* how many those are */
    struct score score;

    /* The advice: today with only the changes that are worth making. */
    uint8_t *plan;
    struct score plan_score;
    bool central; /* they come from a central search; else from where the daemons ended */
    struct plan_change *changes;
    uint32_t change_count;
    bool ranked;             /* the most useful step comes first; a very large site keeps its own order */
    double *interference_mw; /* under the plan, by cluster, noise included */
    double *airtime;         /* the same for field_airtime; NULL unless the radios are Wi-Fi */

    /* Further changes of primary channel within a wide one, which spare collisions and leave the scores as they are. */
    struct plan_change *matches;
    uint32_t match_count;
};

/* Whether some cluster that can move has a band in the site's file. */
bool today_is_known(const struct model *model);

/* ended is the assignment that the daemons ended in. The reference's assignment may be NULL; otherwise its bands are
 * renamed to need the fewest changes, unless that would make it worse, and the advice replaces it if that is as good.
 */
void today_assess(const struct model *model, const uint8_t *ended, struct reference *reference, uint64_t seed,
                  const struct progress *progress, struct today *today);
void today_free(struct today *today);

uint32_t today_count_changes(const struct model *model, const struct today *today, const uint8_t *plan);

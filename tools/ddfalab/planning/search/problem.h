/* A site as a central planner sees it. Its awake clusters that can move are the members, and a plan is one band index
 * for each. The cost of a plan is the sum of the members' interference: a weight for each pair, which adds both
 * directions, times the coupling of the pair's bands, plus what each member gets from the steady interferers and fixed
 * clusters. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "tools/ddfalab/model/model.h"

/* Costs this close, relatively, differ by rounding alone. */
#define COST_TIE 1e-12

struct problem {
    uint32_t count;
    uint8_t band_count;
    uint32_t *clusters; /* by member */
    size_t *first;      /* member m owns weight_mw[first[m] .. first[m + 1]) */
    uint32_t *peers;    /* beside weight_mw; NULL when every row lists all members in order */
    double *weight_mw;
    double *outside_mw; /* [band * count + member] */
    double coupling[BANDS_MAX][BANDS_MAX];
    bool leaks, has_outside;
};

/* Whether a plan has such a cost: the clusters go by power, and all that can move are alike in bands and width. */
bool problem_fits(const struct model *model);

/* The members are the clusters that are not silent in assignment; its interferers stay where they are. */
struct problem *problem_create(const struct model *model, const uint8_t *assignment);
void problem_destroy(struct problem *problem);

/* A plan with the price of every single move at hand. */
struct plan {
    uint8_t *bands;
    double *price_mw; /* [band * count + member]: what the member adds to the cost when it is on that band */
    double cost_mw;
};

/* Every member starts on NO_BAND. */
struct plan plan_create(const struct problem *problem);
void plan_free(struct plan *plan);
void plan_copy(const struct problem *problem, struct plan *to, const struct plan *from);

/* Returns the work done, in prices updated. */
size_t plan_move(const struct problem *problem, struct plan *plan, uint32_t member, uint8_t band);

/* Computes the prices and the cost afresh, which sheds the rounding errors of many moves. */
void plan_refresh(const struct problem *problem, struct plan *plan);

/* The first of the cheapest. */
uint8_t plan_cheapest_band(const struct problem *problem, const struct plan *plan, uint32_t member);

static inline double plan_price(const struct problem *problem, const struct plan *plan, uint32_t member, uint8_t band)
{
    return plan->price_mw[(size_t)band * problem->count + member];
}

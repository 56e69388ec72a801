#include "tools/ddfalab/planning/search/tempering.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/rng.h"

/* Work is counted in prices updated, of which a core does about three billion a second. */
#define WORK_PER_MEMBER 4e7
#define WORK_MAX 1.4e10
#define PROPOSAL_WORK 8
#define MOVE_WORK 60

/* The shares of the work at which the survey and the main search end. Cooling the weakest clusters gets the rest. */
#define SURVEY_END 0.05
#define SEARCH_END 0.9

/* The search runs between the temperatures that give up these shares of a good plan's gain over a random one. */
#define HOT_LOSS 0.11
#define COLD_LOSS 0.007

/* A single annealing has no second chance, so it starts this much hotter. */
#define HOT_START 1.5

#define SURVEY_STEPS 64
#define COOLING_STEPS 1024
#define REPLICAS 6
#define TEMPERING_MEMBERS_MAX 250
#define TRADING_MEMBERS_PER_BAND 16
#define DESCENT_SWEEPS_MAX 200
#define THRESHOLDS 4096

/* Temperatures are in mW, like the costs that they are compared with. */
struct heat_range {
    double hot_mw, cold_mw;
};

struct search {
    const struct problem *problem;
    const struct progress *progress;
    struct rng rng;
    double work, budget;
    struct plan best, scratch;
    double thresholds[THRESHOLDS]; /* quantiles of the exponential distribution, which spare a logarithm a proposal */
};

static bool has_work(const struct search *search, double until_share)
{
    return search->work < until_share * search->budget && search->best.cost_mw > 0;
}

static void tell_progress(const struct search *search)
{
    progress_tell(search->progress, "searching for the reference", fmin(1, search->work / search->budget));
}

static double temperature_mw(struct heat_range range, double share)
{
    return range.hot_mw * pow(range.cold_mw / range.hot_mw, share);
}

/* Offers each member a trade of bands with one of its peers. Where each band holds few members, a lone move to a
 * band that a peer holds is too dear ever to be taken. */
static void trade(struct search *search, struct plan *plan, double heat_mw)
{
    const struct problem *const problem = search->problem;
    size_t work = (size_t)problem->count * 2 * PROPOSAL_WORK;
    for (uint32_t member = 0; member < problem->count; member++) {
        const size_t first = problem->first[member], length = problem->first[member + 1] - first;
        if (length == 0)
            continue;
        const uint64_t draw = rng_next(&search->rng);
        const size_t slot = (size_t)(((draw >> 32) * length) >> 32);
        const uint32_t peer = problem->peers ? problem->peers[first + slot] : (uint32_t)slot;
        const uint8_t own = plan->bands[member], theirs = plan->bands[peer];
        const double rise_mw = plan_price(problem, plan, member, theirs) - plan_price(problem, plan, member, own) +
                               plan_price(problem, plan, peer, own) - plan_price(problem, plan, peer, theirs) -
                               2 * problem->weight_mw[first + slot] * (1 - problem->coupling[own][theirs]);
        if (own != theirs && rise_mw < heat_mw * search->thresholds[draw % THRESHOLDS]) {
            work += MOVE_WORK + plan_move(problem, plan, member, theirs);
            work += MOVE_WORK + plan_move(problem, plan, peer, own);
        }
    }
    search->work += (double)work;
}

/* Offers each member one other band, by Metropolis's rule. */
static void sweep(struct search *search, struct plan *plan, double heat_mw)
{
    const struct problem *const problem = search->problem;
    const uint32_t others = problem->band_count - 1U;
    struct rng rng = search->rng;
    size_t work = (size_t)problem->count * PROPOSAL_WORK;
    for (uint32_t member = 0; member < problem->count; member++) {
        const uint64_t draw = rng_next(&rng);
        const uint8_t own = plan->bands[member], other = (uint8_t)(((draw >> 32) * others) >> 32);
        const uint8_t band = (uint8_t)(other + (other >= own));
        const double rise_mw = plan_price(problem, plan, member, band) - plan_price(problem, plan, member, own);
        if (rise_mw < heat_mw * search->thresholds[draw % THRESHOLDS])
            work += MOVE_WORK + plan_move(problem, plan, member, band);
    }
    search->rng = rng;
    search->work += (double)work;
    if (problem->count <= TRADING_MEMBERS_PER_BAND * (uint32_t)problem->band_count)
        trade(search, plan, heat_mw);
}

static void descend(struct search *search, struct plan *plan)
{
    const struct problem *const problem = search->problem;
    bool moved = true;
    for (unsigned pass = 0; moved && pass < DESCENT_SWEEPS_MAX; pass++) {
        moved = false;
        search->work += 3.0 * problem->count * problem->band_count;
        for (uint32_t member = 0; member < problem->count; member++) {
            const uint8_t band = plan_cheapest_band(problem, plan, member);
            const double own_mw = plan_price(problem, plan, member, plan->bands[member]);
            if (plan_price(problem, plan, member, band) < own_mw - 1e-12 * fabs(own_mw)) {
                search->work += (double)(MOVE_WORK + plan_move(problem, plan, member, band));
                moved = true;
            }
        }
    }
}

/* Keeps the local minimum below a plan, if it is the best so far. */
static void harvest(struct search *search, const struct plan *plan)
{
    const struct problem *const problem = search->problem;
    plan_copy(problem, &search->scratch, plan);
    descend(search, &search->scratch);
    if (search->scratch.cost_mw < search->best.cost_mw * (1 - 1e-12)) {
        plan_refresh(problem, &search->scratch);
        search->work += (double)problem->first[problem->count];
        if (search->scratch.cost_mw < search->best.cost_mw)
            plan_copy(problem, &search->best, &search->scratch);
    }
}

/* Breadth first, each member takes its cheapest band. That alone solves whatever two bands can separate. */
static void start_greedily(const struct problem *problem, struct plan *plan)
{
    uint32_t *const queue = xcalloc(problem->count, sizeof *queue);
    for (uint32_t root = 0; root < problem->count; root++) {
        if (plan->bands[root] != NO_BAND)
            continue;
        size_t length = 0;
        queue[length++] = root;
        plan_move(problem, plan, root, plan_cheapest_band(problem, plan, root));
        for (size_t head = 0; problem->peers && head < length; head++) {
            for (size_t i = problem->first[queue[head]]; i < problem->first[queue[head] + 1]; i++) {
                const uint32_t peer = problem->peers[i];
                if (plan->bands[peer] == NO_BAND) {
                    queue[length++] = peer;
                    plan_move(problem, plan, peer, plan_cheapest_band(problem, plan, peer));
                }
            }
        }
    }
    free(queue);
}

/* From where the most strongly bound member melts to where the most weakly bound one freezes. */
static struct heat_range widest_range(const struct problem *problem, const struct plan *plan)
{
    struct heat_range range = {0, INFINITY};
    for (uint32_t member = 0; member < problem->count; member++) {
        const double own_mw = plan_price(problem, plan, member, plan->bands[member]);
        double dearest_mw = own_mw;
        for (uint8_t band = 0; band < problem->band_count; band++)
            dearest_mw = fmax(dearest_mw, plan_price(problem, plan, member, band));
        range.hot_mw = fmax(range.hot_mw, dearest_mw);
        if (dearest_mw > 0)
            range.cold_mw = fmin(range.cold_mw, own_mw > 0 ? own_mw : dearest_mw);
    }
    range.cold_mw = fmax(range.cold_mw / 200, range.hot_mw * 1e-14);
    return range;
}

/* Cools evenly until the work reaches a share of the budget. mean_mw may be NULL, or gets each step's mean cost. */
static void cool(struct search *search, struct plan *plan, struct heat_range range, double until_share, unsigned steps,
                 double *mean_mw)
{
    const double from_share = search->work / search->budget;
    for (unsigned step = 0; step < steps; step++) {
        const double heat_mw = temperature_mw(range, step / (steps - 1.0));
        double sum_mw = 0, sweeps = 0;
        do {
            sweep(search, plan, heat_mw);
            sum_mw += plan->cost_mw;
            sweeps++;
        } while (has_work(search, from_share + (until_share - from_share) * (step + 1) / steps));
        if (mean_mw)
            mean_mw[step] = sum_mw / sweeps;
        tell_progress(search);
    }
    harvest(search, plan);
}

/* One quick cooling shows at which temperatures the cost is decided. */
static struct heat_range survey(struct search *search, struct plan *plan, struct heat_range widest)
{
    double mean_mw[SURVEY_STEPS];
    cool(search, plan, widest, SURVEY_END, SURVEY_STEPS, mean_mw);
    /* With bands to spare, nearly all of the gain is easy, and what is left of the cost sets the scale instead. */
    const double frozen_mw = mean_mw[SURVEY_STEPS - 1], gain_mw = fmin(mean_mw[0] - frozen_mw, 4 * frozen_mw);
    unsigned hot = 0;
    while (hot + 2 < SURVEY_STEPS && mean_mw[hot + 1] - frozen_mw > HOT_LOSS * gain_mw)
        hot++;
    unsigned cold = hot + 1;
    while (cold + 1 < SURVEY_STEPS && mean_mw[cold] - frozen_mw > COLD_LOSS * gain_mw)
        cold++;
    return (struct heat_range){temperature_mw(widest, hot / (SURVEY_STEPS - 1.0)),
                               temperature_mw(widest, cold / (SURVEY_STEPS - 1.0))};
}

static void temper(struct search *search, const struct plan *start, struct heat_range range)
{
    struct plan replicas[REPLICAS];
    double heat_mw[REPLICAS];
    for (size_t i = 0; i < REPLICAS; i++) {
        replicas[i] = plan_create(search->problem);
        plan_copy(search->problem, &replicas[i], start);
        heat_mw[i] = temperature_mw(range, (double)i / (REPLICAS - 1));
    }
    for (size_t round = 0; has_work(search, SEARCH_END); round++) {
        for (size_t i = 0; i < REPLICAS; i++)
            sweep(search, &replicas[i], heat_mw[i]);
        for (size_t i = round % 2; i + 1 < REPLICAS; i += 2) {
            const double rise = (1 / heat_mw[i + 1] - 1 / heat_mw[i]) * (replicas[i].cost_mw - replicas[i + 1].cost_mw);
            if (rise < search->thresholds[rng_below(&search->rng, THRESHOLDS)]) {
                const struct plan hotter = replicas[i];
                replicas[i] = replicas[i + 1];
                replicas[i + 1] = hotter;
            }
        }
        if (round % 4 == 0)
            harvest(search, &replicas[REPLICAS - 1 - round / 4 % (REPLICAS / 2)]);
        if (round % 256 == 0)
            tell_progress(search);
    }
    for (size_t i = 0; i < REPLICAS; i++)
        plan_free(&replicas[i]);
}

const char *tempering_solve(const struct problem *problem, uint64_t seed, double effort,
                            const struct progress *progress, uint8_t *bands)
{
    struct search *const search = xcalloc(1, sizeof *search);
    search->problem = problem;
    search->progress = progress;
    search->rng = rng_seeded(seed, 0x7265666572U);
    search->budget = effort * fmin(WORK_MAX, WORK_PER_MEMBER * problem->count);
    search->best = plan_create(problem);
    search->scratch = plan_create(problem);
    for (size_t i = 0; i < THRESHOLDS; i++)
        search->thresholds[i] = -log(((double)i + 0.5) / THRESHOLDS);
    start_greedily(problem, &search->best);
    harvest(search, &search->best);

    const char *method = "greedy";
    if (search->best.cost_mw > 0) {
        struct plan plan = plan_create(problem);
        plan_copy(problem, &plan, &search->best);
        const struct heat_range widest = widest_range(problem, &plan), decisive = survey(search, &plan, widest);
        if (problem->count <= TEMPERING_MEMBERS_MAX) {
            method = "tempering";
            temper(search, &plan, decisive);
        } else {
            method = "annealing";
            cool(search, &plan, (struct heat_range){HOT_START * decisive.hot_mw, decisive.cold_mw}, SEARCH_END,
                 COOLING_STEPS, NULL);
        }
        /* Far-off clusters hardly count in the sum, but their capacity counts as much as any other's. */
        plan_copy(problem, &plan, &search->best);
        cool(search, &plan, (struct heat_range){decisive.cold_mw, widest.cold_mw}, 1, SURVEY_STEPS, NULL);
        plan_free(&plan);
    }
    for (uint32_t member = 0; member < problem->count; member++)
        bands[member] = search->best.bands[member];
    plan_free(&search->best);
    plan_free(&search->scratch);
    free(search);
    return method;
}

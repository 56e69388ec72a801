/* Russian doll search: solve the last member alone, then the last two, and so on. The optimum of each tail bounds
 * the pairs that are still open in every larger search. */
#include "tools/ddfalab/planning/search/exact.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define MEMBERS_MAX 128
/* Up to this size a proof is likely enough to deserve the larger effort. Work is counted in prices computed. */
#define PROMISING_MEMBERS 36
#define PROMISING_WORK 600000000
#define LONG_SHOT_WORK 40000000

/* Members are numbered here by their place in the order of branching. */
struct doll {
    const struct problem *problem;
    size_t count, band_count;
    uint32_t members[MEMBERS_MAX];
    double weight_mw[MEMBERS_MAX][MEMBERS_MAX];
    double tail_mw[MEMBERS_MAX + 1]; /* the least cost of the pairs among this place and the later ones */
    double *price_mw;                /* [depth][place][band], given the bands of the places before depth */
    bool bands_alike;
    uint8_t bands[MEMBERS_MAX], best_bands[MEMBERS_MAX];
    double best_mw;
    int64_t work_left;
};

static double *prices(const struct doll *doll, size_t depth, size_t place)
{
    return doll->price_mw + (depth * doll->count + place) * doll->band_count;
}

static double pair_weight_mw(const struct problem *problem, uint32_t a, uint32_t b)
{
    if (!problem->peers)
        return problem->weight_mw[problem->first[a] + b];
    for (size_t i = problem->first[a]; i < problem->first[a + 1]; i++)
        if (problem->peers[i] == b)
            return problem->weight_mw[i];
    return 0;
}

/* Each next member is the one most tied to those before it, so that a bad choice shows early. */
static void order_members(struct doll *doll)
{
    double pull_mw[MEMBERS_MAX] = {0};
    bool placed[MEMBERS_MAX] = {false};
    for (size_t place = 0; place < doll->count; place++) {
        uint32_t next = 0;
        for (uint32_t member = 0; member < doll->count; member++)
            if (placed[next] || (!placed[member] && pull_mw[member] > pull_mw[next]))
                next = member;
        placed[next] = true;
        doll->members[place] = next;
        for (uint32_t member = 0; member < doll->count; member++)
            pull_mw[member] += pair_weight_mw(doll->problem, next, member);
        for (size_t earlier = 0; earlier < place; earlier++)
            doll->weight_mw[earlier][place] = pair_weight_mw(doll->problem, next, doll->members[earlier]);
    }
}

/* Prices the later places with this one on band, and returns the sum of their cheapest prices. */
static double price_later_places(struct doll *doll, size_t depth, uint8_t band)
{
    const double *const coupling = doll->problem->coupling[band];
    double sum_mw = 0;
    for (size_t place = depth + 1; place < doll->count; place++) {
        const double *const before_mw = prices(doll, depth, place);
        double *const after_mw = prices(doll, depth + 1, place);
        double least_mw = INFINITY;
        for (size_t other = 0; other < doll->band_count; other++) {
            after_mw[other] = before_mw[other] + doll->weight_mw[depth][place] * coupling[other];
            least_mw = after_mw[other] < least_mw ? after_mw[other] : least_mw;
        }
        sum_mw += least_mw;
    }
    doll->work_left -= (int64_t)((doll->count - depth + 4) * doll->band_count);
    return sum_mw;
}

static void branch(struct doll *doll, size_t depth, size_t bands_used, double cost_mw)
{
    if (depth == doll->count) {
        doll->best_mw = cost_mw;
        memcpy(doll->best_bands, doll->bands, doll->count);
        return;
    }
    /* Where bands differ only in name, one unused band stands for them all. */
    const size_t choices = doll->bands_alike && bands_used < doll->band_count ? bands_used + 1 : doll->band_count;
    const double *const price_mw = prices(doll, depth, depth);
    uint8_t by_price[BANDS_MAX];
    for (size_t band = 0; band < choices; band++) {
        size_t slot = band;
        for (; slot > 0 && price_mw[by_price[slot - 1]] > price_mw[band]; slot--)
            by_price[slot] = by_price[slot - 1];
        by_price[slot] = (uint8_t)band;
    }
    for (size_t i = 0; i < choices && doll->work_left > 0; i++) {
        const uint8_t band = by_price[i];
        const double known_mw = cost_mw + price_mw[band], floor_mw = known_mw + doll->tail_mw[depth + 1];
        if (floor_mw >= doll->best_mw * (1 - COST_TIE))
            break;
        doll->bands[depth] = band;
        if (floor_mw + price_later_places(doll, depth, band) < doll->best_mw * (1 - COST_TIE))
            branch(doll, depth + 1, band < bands_used ? bands_used : band + 1U, known_mw);
    }
}

/* Solves for the places from first on, given the best bands of the tail after it. */
static void solve_from(struct doll *doll, size_t first, bool with_outside)
{
    const struct problem *const problem = doll->problem;
    for (size_t place = first; place < doll->count; place++)
        for (size_t band = 0; band < doll->band_count; band++)
            prices(doll, first, place)[band] =
                with_outside ? problem->outside_mw[band * doll->count + doll->members[place]] : 0;

    /* The plan to beat is the tail's, with the first place on its cheapest band. */
    doll->best_mw = INFINITY;
    for (size_t band = 0; band < doll->band_count; band++) {
        double cost_mw = doll->tail_mw[first + 1] + prices(doll, first, first)[band];
        for (size_t place = first + 1; place < doll->count; place++) {
            const uint8_t theirs = doll->best_bands[place];
            cost_mw += doll->weight_mw[first][place] * problem->coupling[band][theirs];
            cost_mw += prices(doll, first, place)[theirs];
        }
        if (cost_mw < doll->best_mw) {
            doll->best_mw = cost_mw;
            doll->best_bands[first] = (uint8_t)band;
        }
    }
    doll->bands_alike = !problem->leaks && !with_outside;
    branch(doll, first, 0, 0);
    doll->tail_mw[first] = doll->best_mw;
}

bool exact_solve(const struct problem *problem, uint8_t *bands)
{
    if (problem->count > MEMBERS_MAX)
        return false;
    struct doll *const doll = xcalloc(1, sizeof *doll);
    doll->problem = problem;
    doll->count = problem->count;
    doll->band_count = problem->band_count;
    doll->price_mw = xcalloc(doll->count * doll->count * doll->band_count, sizeof *doll->price_mw);
    doll->work_left = problem->count <= PROMISING_MEMBERS ? PROMISING_WORK : LONG_SHOT_WORK;
    order_members(doll);
    for (size_t first = doll->count; first-- > 0 && doll->work_left > 0;)
        solve_from(doll, first, first == 0 && problem->has_outside);

    const bool solved = doll->work_left > 0;
    for (size_t place = 0; solved && place < doll->count; place++)
        bands[doll->members[place]] = doll->best_bands[place];
    free(doll->price_mw);
    free(doll);
    return solved;
}

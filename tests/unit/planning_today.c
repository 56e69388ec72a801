#include "tests/unit/model_support.h"
#include "tools/ddfalab/planning/matching.h"
#include "tools/ddfalab/planning/reference.h"
#include "tools/ddfalab/planning/today.h"

TestSuite(planning_today, .timeout = 60);

static uint32_t best_by_trying(const uint32_t *worth, uint8_t count, uint8_t row, unsigned taken)
{
    uint32_t best = 0;
    for (uint8_t column = 0; row < count && column < count; column++) {
        if (taken & 1U << column)
            continue;
        const uint32_t sum = worth[row * count + column] + best_by_trying(worth, count, row + 1, taken | 1U << column);
        best = sum > best ? sum : best;
    }
    return best;
}

Test(planning_today, the_matching_is_the_best_of_all_permutations)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        const uint8_t count = (uint8_t)(2 + seed % 5);
        uint32_t worth[36], sum = 0, columns = 0;
        for (size_t i = 0; i < ARRAY_LENGTH(worth); i++)
            worth[i] = rng_below(&rng, seed % 2 ? 4 : 100);
        uint8_t column_of[BANDS_MAX];
        matching_find(worth, count, column_of);
        for (uint8_t row = 0; row < count; row++) {
            sum += worth[row * count + column_of[row]];
            columns |= 1U << column_of[row];
        }
        CHECK(columns == (1U << count) - 1 && sum == best_by_trying(worth, count, 0, 0), "seed %d", (int)seed);
    }
}

/* Thirty clusters on bands 1 to 4, of which 4 is not among those allowed. */
static struct world *muddled(uint64_t seed, bool with_fixed)
{
    struct site *const site = generated(with_fixed ? "random:9" : "random:30");
    struct rng rng = rng_seeded(seed, 0);
    for (uint32_t i = 0; i < site->count; i++) {
        site->clusters[i].band = (uint8_t)(1 + rng_below(&rng, 4));
        site->clusters[i].tx_power_dbm = 10 * rng_uniform(&rng);
        site->clusters[i].fixed = with_fixed && i < 3;
    }
    return world_create(site, WORDS("cluster.bands=1-3", "channel.leakage=-10dB"), NULL);
}

Test(planning_today, each_change_is_the_best_of_those_left_and_the_last_reaches_the_plan)
{
    for (uint64_t seed = 0; seed < 5; seed++) {
        struct world *const world = muddled(seed, false);
        uint8_t plan[30], state[30];
        for (uint8_t i = 0; i < 30; i++)
            plan[i] = i % 3;
        struct today today;
        cr_assert(today_assess(world->model, plan, &today) && today.ranked && today.change_count > 10);
        memcpy(state, today.assignment, sizeof state);
        for (uint32_t done = 0; done < today.change_count; done++) {
            for (uint32_t i = today.change_count; i-- > done;) {
                const uint32_t cluster = today.changes[i].cluster;
                state[cluster] = plan[cluster];
                const double after_mw = score_assignment(world->model, state).interference_mw;
                const double listed_mw = today.changes[done].after.interference_mw;
                CHECK(agree(after_mw, listed_mw) || (i > done && after_mw > listed_mw), "seed %d", (int)seed);
                state[cluster] = i > done ? today.assignment[cluster] : plan[cluster];
            }
        }
        cr_expect_arr_eq(state, plan, sizeof plan);
        today_free(&today);
        world_destroy(world);
    }
}

Test(planning_today, the_reference_plans_around_fixed_clusters)
{
    for (uint64_t seed = 0; seed < 5; seed++) {
        struct world *const world = muddled(seed, true);
        struct reference reference;
        reference_search(world->model, NULL, 1, 1, NULL, &reference);
        uint8_t *const plan = model_steady_assignment(world->model);
        double least_mw = INFINITY;
        for (unsigned code = 0; code < 729; code++) {
            for (unsigned i = 3, rest = code; i < 9; i++, rest /= 3)
                plan[i] = (uint8_t)(rest % 3);
            least_mw = fmin(least_mw, score_assignment(world->model, plan).interference_mw);
        }
        cr_expect(agree(reference.score.interference_mw, least_mw) && memcmp(plan, reference.assignment, 3) == 0);
        free(plan);
        reference_free(&reference);
        world_destroy(world);
    }
}

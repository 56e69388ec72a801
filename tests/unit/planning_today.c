#include "common/units.h"
#include "tests/unit/model_support.h"
#include "tools/ddfalab/planning/matching.h"
#include "tools/ddfalab/planning/reference.h"
#include "tools/ddfalab/planning/search/ledger.h"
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

/* Thirty access points of mixed widths and loads, on a few floors. */
static struct world *office(uint64_t seed, const char *cost)
{
    static const uint8_t channels[] = {36, 40, 44, 48, 149, 153, 157, 161};
    struct site *const site = generated("random:30");
    struct rng rng = rng_seeded(seed, 1);
    site->has_floors = true;
    for (struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++) {
        cluster->position = (struct position){80 * rng_uniform(&rng), 40 * rng_uniform(&rng), 0};
        cluster->floor = (int16_t)rng_below(&rng, 3);
        cluster->band = channels[rng_below(&rng, 8)];
        cluster->width_mhz = (uint16_t)(20 << rng_below(&rng, 3));
        cluster->tx_power_dbm = 10 + 10 * rng_uniform(&rng);
        cluster->idle = seed % 2 ? rng_uniform(&rng) : 0;
    }
    return world_create(
        site,
        WORDS("radio.type=wifi", "cluster.bands=36,40,44,48,149,153,157,161", "channel.path_loss_exponent=3", cost),
        NULL);
}

static struct world *any_world(uint64_t seed)
{
    return seed % 3 == 0 ? muddled(seed, false) : office(seed, seed % 3 == 1 ? "wifi.cost=airtime" : "wifi.cost=power");
}

static void fill_today(const struct model *model, uint8_t *assignment)
{
    for (uint32_t i = 0; i < model->cluster_count; i++)
        assignment[i] = model_given_band(model, i);
}

Test(planning_today, the_ledger_foretells_the_score_of_every_move)
{
    for (uint64_t seed = 0; seed < 6; seed++) {
        struct world *const world = any_world(seed);
        const struct model *const model = world->model;
        uint8_t start[30];
        fill_today(model, start);
        double loads = 0;
        for (uint32_t i = 0; i < 30; i++)
            loads += 1 - world->site->clusters[i].idle;
        struct ledger *const ledger = ledger_create(model, start);
        struct rng rng = rng_seeded(seed, 2);
        for (int i = 0; i < 100; i++) {
            const uint32_t cluster = rng_below(&rng, 30);
            const uint8_t band = (uint8_t)rng_below(&rng, model->bands.count);
            const struct score before = score_assignment(model, ledger_assignment(ledger));
            const struct effect tried = ledger_try(ledger, cluster, band), made = ledger_move(ledger, cluster, band);
            const struct score after = score_assignment(model, ledger_assignment(ledger));
            const double error = model->unit == COST_AIRTIME
                                     ? made.airtime / loads - (after.airtime - before.airtime)
                                     : (made.interference_mw / 30 - after.interference_mw) / before.interference_mw + 1;
            CHECK(tried.merit == made.merit && fabs(error) < 1e-9, "seed %d, move %d", (int)seed, i);
        }
        ledger_destroy(ledger);
        world_destroy(world);
    }
}

Test(planning_today, every_step_gains_a_per_cent_and_the_last_reaches_the_plan)
{
    uint32_t groups = 0, required = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct world *const world = any_world(seed);
        const struct model *const model = world->model;
        uint8_t today[30], state[30], target[30];
        fill_today(model, today);
        fill_today(model, state);
        for (uint8_t i = 0; i < 30; i++)
            target[i] = i % model->bands.count;
        struct steps steps = steps_find(model, today, target, seed % 2, NULL);
        cr_assert(steps.ranked);
        struct score before = score_assignment(model, state);
        for (const struct plan_change *change = steps.changes; change < steps.changes + steps.count; change++) {
            CHECK(state[change->cluster] == today[change->cluster] && change->to != today[change->cluster], "twice");
            state[change->cluster] = change->to;
            if (change + 1 < steps.changes + steps.count && change[1].step == change->step) {
                groups++;
                continue;
            }
            const struct score after = score_assignment(model, state);
            const double gain = score_gain(model, &after, &before);
            CHECK(agree(after.interference_mw, change->after.interference_mw), "seed %d", (int)seed);
            CHECK(change->required ||
                      (gain >= 0.01 && to_db(after.interference_mw / before.interference_mw) <= 100 * gain),
                  "seed %d gains %g", (int)seed, gain);
            required += change->required;
            before = after;
        }
        cr_expect_arr_eq(state, steps.plan, sizeof state);
        for (uint32_t i = 0; i < 30; i++)
            CHECK(model_allows(model, i, state[i]), "seed %d leaves one outside the bands", (int)seed);
        steps_free(&steps);
        world_destroy(world);
    }
    cr_expect(groups > 0 && required > 0);
}

Test(planning_today, the_first_step_beats_every_single_change)
{
    for (uint64_t seed = 0; seed < 5; seed++) {
        struct world *const world = muddled(seed, false);
        uint8_t today[30], target[30];
        fill_today(world->model, today);
        for (uint8_t i = 0; i < 30; i++)
            target[i] = i % 3;
        struct steps steps = steps_find(world->model, today, target, false, NULL);
        for (uint32_t i = 0; i < 30; i++) {
            const uint8_t was = today[i];
            today[i] = target[i];
            CHECK(score_assignment(world->model, today).interference_mw >=
                      steps.changes[0].after.interference_mw * (1 - 1e-9),
                  "seed %d", (int)seed);
            today[i] = was;
        }
        steps_free(&steps);
        world_destroy(world);
    }
}

Test(planning_today, the_search_by_airtime_does_as_well_as_the_fairest_of_all_plans)
{
    for (uint64_t seed = 0; seed < 3; seed++) {
        struct site *const site = generated("random:7");
        struct rng rng = rng_seeded(seed, 3);
        for (uint32_t i = 0; i < 7; i++)
            site->clusters[i].position = (struct position){120 * rng_uniform(&rng), 30 * rng_uniform(&rng), 0};
        struct world *const world =
            world_create(site, WORDS("radio.type=wifi", "cluster.bands=1,6", "channel.path_loss_exponent=3"), NULL);
        double fairest = -INFINITY, its_airtime = 0;
        for (unsigned code = 0; code < 128; code++) {
            uint8_t plan[7];
            for (unsigned i = 0; i < 7; i++)
                plan[i] = code >> i & 1;
            struct field *const field = field_create(world->model, plan);
            double logarithms = 0;
            for (unsigned i = 0; i < 7; i++)
                logarithms += log(field_airtime(field, i));
            its_airtime = logarithms > fairest ? field_score(field).airtime : its_airtime;
            fairest = fmax(fairest, logarithms);
            field_destroy(field);
        }
        struct reference reference;
        reference_search(world->model, NULL, 1, 1, NULL, &reference);
        cr_expect_geq(reference.score.airtime, 0.999 * its_airtime, "seed %d", (int)seed);
        reference_free(&reference);
        world_destroy(world);
    }
}

Test(planning_today, the_search_by_airtime_starves_nobody_to_raise_the_mean)
{
    struct world *const world =
        world_create(generated("grid:3x3"), WORDS("radio.type=wifi", "cluster.bands=1,6,11"), NULL);
    struct reference reference;
    reference_search(world->model, NULL, 1, 1, NULL, &reference);
    cr_expect_float_eq(reference.score.least_airtime, 1 / 3.0, 1e-6);
    reference_free(&reference);
    world_destroy(world);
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

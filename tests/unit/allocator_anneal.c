/* The anneal policy: what it gains, what it costs, and when it keeps still. */
#include "tests/unit/allocator_support.h"
#include "tests/unit/model_support.h"

TestSuite(allocator_anneal, .timeout = 120);

struct means {
    double capacity, interference_mw, moves;
};

static struct means simulate(struct world *world, enum policy policy, uint64_t anneal_scans, unsigned seeds)
{
    world->config.allocator.policy = policy;
    world->config.allocator.anneal_scans = anneal_scans;
    struct means means = {0};
    for (unsigned seed = 1; seed <= seeds; seed++) {
        const struct trial trial = trial_defaults(&world->config, seed);
        struct outcome outcome;
        trial_simulate(world->model, &trial, &outcome);
        REQUIRE(outcome.settled && outcome.local_minimum, "%s, seed %u, settled: %d", world->site->label, seed,
                outcome.settled);
        means.capacity += outcome.score.capacity / seeds;
        means.interference_mw += outcome.score.interference_mw / seeds;
        means.moves += (double)outcome.switches / world->model->cluster_count / seeds;
        outcome_free(&outcome);
    }
    return means;
}

static void expect_targets(const char *site, const char *bands, double best_capacity)
{
    struct world *const world = world_create(generated(site), WORDS(bands), NULL);
    const struct means usual = simulate(world, POLICY_ANNEAL, 200, 50),
                       patient = simulate(world, POLICY_ANNEAL, 500, 50);
    cr_expect_geq(usual.capacity / best_capacity, 0.98, "%g", usual.capacity / best_capacity);
    cr_expect_leq(usual.moves, 6, "%g", usual.moves);
    cr_expect_geq(patient.capacity / best_capacity, 0.985, "%g", patient.capacity / best_capacity);
    cr_expect_leq(patient.moves, 10, "%g", patient.moves);
    world_destroy(world);
}

Test(allocator_anneal, nears_the_best_on_a_line)
{
    expect_targets("line:100", "cluster.bands=1,2", 1.2129);
}

Test(allocator_anneal, nears_the_best_on_a_grid)
{
    expect_targets("grid:10x10", "cluster.bands=1-4", 0.6973);
}

Test(allocator_anneal, nears_the_best_on_a_hexagonal_lattice)
{
    expect_targets("hex:10x10", "cluster.bands=1-4", 0.6289);
}

Test(allocator_anneal, beats_argmin_on_irregular_sites)
{
    const char *const bands[] = {"cluster.bands=1,2", "cluster.bands=1-5", "cluster.bands=1-16"};
    for (int i = 0; i < 3; i++) {
        struct world *const world =
            world_create(generated("random:50"), WORDS(bands[i], "channel.shadowing=4dB"), NULL);
        const struct means argmin = simulate(world, POLICY_ARGMIN, 200, 20);
        cr_expect_lt(simulate(world, POLICY_ANNEAL, 200, 20).interference_mw, argmin.interference_mw, "%s", bands[i]);
        world_destroy(world);
    }
}

/* A grid of 25 whose first few members are running. */
static struct crowd *small_grid(enum policy policy, unsigned running, unsigned seed)
{
    struct crowd *const crowd = crowd_create(default_rule(policy), 25, 4, seed);
    crowd_lay_out(crowd, 5);
    for (unsigned i = 0; i < running; i++)
        crowd_start(crowd, (i + seed) % 25, 0, false);
    return crowd;
}

Test(allocator_anneal, is_not_settled_while_it_explores_and_stops_on_time)
{
    struct crowd *const crowd = small_grid(POLICY_ANNEAL, 25, 1);
    while (crowd->now_s < 150) {
        crowd_step(crowd);
        REQUIRE(!crowd_settled(crowd), "settled at %g s", crowd->now_s);
    }
    cr_expect_gt(crowd->exploring_moves, 0);
    crowd_run(crowd, 90);
    cr_expect(crowd_settled(crowd) && crowd_in_local_minimum(crowd));
    cr_expect_eq(crowd_run(crowd, 500), 0);
    crowd_destroy(crowd);
}

Test(allocator_anneal, a_restart_with_saved_bands_does_not_explore)
{
    struct crowd *const crowd = small_grid(POLICY_ANNEAL, 0, 1);
    for (unsigned i = 0; i < crowd->count; i++)
        crowd_start(crowd, i, 0, true);
    crowd_run(crowd, 20);
    cr_expect(crowd_settled(crowd));
    cr_expect_eq(crowd->exploring_moves, 0);
    crowd_destroy(crowd);
}

Test(allocator_anneal, a_newcomer_does_not_stir_a_settled_site)
{
    for (unsigned seed = 0; seed < 50; seed++) {
        struct crowd *const crowd = small_grid(POLICY_ANNEAL, 24, seed);
        crowd->config.anneal_scans = 40;
        crowd_run(crowd, 100);
        crowd->exploring_moves = 0;
        crowd_start(crowd, (24 + seed) % 25, seed % 2 ? 0 : NO_BAND, false);
        crowd_run(crowd, 120);
        cr_expect_eq(crowd->exploring_moves, 0, "explored, seed %u", seed);
        cr_expect(crowd_settled(crowd), "seed %u", seed);
        crowd_destroy(crowd);
    }
}

Test(allocator_anneal, a_reload_turns_it_on_and_off)
{
    struct crowd *const crowd = small_grid(POLICY_ARGMIN, 25, 1);
    for (int turn = 0; turn < 3; turn++) {
        crowd->config.policy = turn == 1 ? POLICY_ANNEAL : POLICY_ARGMIN;
        for (unsigned i = 0; i < crowd->count; i++)
            allocator_on_reconfigured(crowd->allocators[i], crowd->now_s);
        crowd->exploring_moves = 0;
        crowd_run(crowd, 50);
        cr_expect_eq(crowd->exploring_moves > 0, turn == 1);
        cr_expect_eq(crowd_settled(crowd), turn != 1);
    }
    crowd_destroy(crowd);
}

Test(allocator_anneal, never_wanders_among_empty_bands)
{
    struct solo solo;
    solo_start(&solo, default_rule(POLICY_ANNEAL), 4, 0, 1);
    for (int turn = 0; turn < 4; turn++)
        solo_run(&solo, POWERS(1e-9, 1e-9, 1.01e-9, 1 + turn), 0, 3);
    cr_assert(solo_view(&solo).exploring);
    cr_expect_eq(solo_run(&solo, POWERS(1e-9, 1e-9, 1.01e-9, 4), 0, 300), 0);
    cr_expect_eq(solo_view(&solo).band, 0);
}

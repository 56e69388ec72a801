/* Many allocators together under argmin: what theory promises, and the conditions of a real site. */
#include "tests/unit/allocator_support.h"
#include "tests/unit/model_support.h"

#define GRID_BEST_CAPACITY 0.6973

TestSuite(allocator_sites, .timeout = 120);

Test(allocator_sites, two_neighbours_started_together_part_for_good)
{
    struct world *const world = world_create(generated("line:2"), WORDS("cluster.bands=1,2"), NULL);
    for (unsigned seed = 0; seed < 1000; seed++) {
        struct trial trial = trial_defaults(&world->config, seed);
        trial.switch_delay_s = 0.05; /* long enough that both sometimes jump at once */
        trial.duration_s = 120;
        struct outcome outcome;
        trial_simulate(world->model, &trial, &outcome);
        REQUIRE(outcome.settled && outcome.bands[0] != outcome.bands[1] && outcome.settle_time_s < 15, "seed %u", seed);
        outcome_free(&outcome);
    }
    world_destroy(world);
}

Test(allocator_sites, on_any_reciprocal_channel_each_move_helps_and_the_end_is_within_the_bound)
{
    for (unsigned seed = 0; seed < 300; seed++) {
        struct crowd *const crowd = crowd_create(default_rule(POLICY_ARGMIN), 2 + seed % 23, 2 + seed % 7, seed);
        const double density = rng_uniform(&crowd->rng), spread_db = seed % 4 * 5;
        for (unsigned i = 0; i < crowd->count; i++)
            for (unsigned j = 0; j < i; j++)
                if (rng_uniform(&crowd->rng) < density)
                    crowd->gain[i][j] = crowd->gain[j][i] = from_db(spread_db * rng_normal(&crowd->rng));
        crowd_start_all(crowd);
        const double worst_mw = crowd_interference_mw(crowd);
        double last_mw = worst_mw;
        while (crowd->now_s < 40) {
            if (!crowd_step(crowd))
                continue;
            REQUIRE(crowd_interference_mw(crowd) < last_mw, "seed %u", seed);
            last_mw = crowd_interference_mw(crowd);
        }
        REQUIRE(crowd_settled(crowd) && crowd_in_local_minimum(crowd), "seed %u", seed);
        REQUIRE(last_mw <= worst_mw / crowd->band_count * (1 + 1e-9), "seed %u", seed);
        crowd_destroy(crowd);
    }
}

/* The mean share of the best known capacity, on each of the paper's sites. Without a duration, readings are exact.
 * Each must reach its own bound, and beat one perfect choice at power-on. */
static void expect_shares(const double least[3], enum start start, double duration_s)
{
    const char *const sites[] = {"line:100", "grid:10x10", "hex:10x10"};
    const double best[] = {1.2129, GRID_BEST_CAPACITY, 0.6289};
    const double power_on[] = {0.875, 0.941, 0.931}; /* the first row of tests/bench/rule.sh */
    const unsigned seeds = 60;
    for (int i = 0; i < 3; i++) {
        const char *const bands = i == 0 ? "cluster.bands=1,2" : "cluster.bands=1-4";
        struct world *const world =
            world_create(generated(sites[i]),
                         duration_s ? WORDS(bands, "radio.type=exec", "channel.fading=2dB") : WORDS(bands), NULL);
        double share = 0, moves = 0, last_move_s = 0;
        for (unsigned seed = 2000; seed < 2000 + seeds; seed++) {
            struct trial trial = trial_defaults(&world->config, seed);
            trial.start = start;
            trial.duration_s = duration_s;
            struct outcome outcome;
            trial_simulate(world->model, &trial, &outcome);
            cr_expect(duration_s || (outcome.settled && outcome.local_minimum), "%s, seed %u", sites[i], seed);
            share += outcome.score.capacity / best[i] / seeds;
            moves += (double)outcome.switches / 100 / seeds;
            last_move_s += outcome.settle_time_s / seeds;
            outcome_free(&outcome);
        }
        cr_expect(share >= least[i] && share > power_on[i], "%s: %g", sites[i], share);
        cr_expect_leq(moves, 1.2, "%s: %g moves", sites[i], moves);
        cr_expect(duration_s || last_move_s < 10, "%s: %g s", sites[i], last_move_s);
        world_destroy(world);
    }
}

Test(allocator_sites, exact_readings_beat_one_choice_at_power_on)
{
    expect_shares(POWERS(0.91, 0.955, 0.95), START_SAME, 0);
}

Test(allocator_sites, so_do_noisy_ones_with_a_real_radios_defaults)
{
    expect_shares(POWERS(0.895, 0.943, 0.938), START_SAME, 288 * 60);
    expect_shares(POWERS(0.88, 0.943, 0.938), START_RANDOM, 288 * 60);
}

static void expect_every_seed_to_settle(struct world *world, double scan_time_s, unsigned seeds, double limit_s)
{
    for (unsigned seed = 0; seed < seeds; seed++) {
        struct trial trial = trial_defaults(&world->config, seed);
        trial.start = seed % 2 ? START_LISTEN : START_SAME;
        trial.scan_time_s = scan_time_s;
        struct outcome outcome;
        trial_simulate(world->model, &trial, &outcome);
        cr_expect(outcome.settled && outcome.local_minimum && outcome.end_time_s < limit_s, "seed %u: %g s", seed,
                  outcome.end_time_s);
        outcome_free(&outcome);
    }
    world_destroy(world);
}

Test(allocator_sites, every_seed_settles_after_a_power_cut)
{
    expect_every_seed_to_settle(world_create(generated("grid:10x10"), NULL, NULL), 0.5, 200, 40);
}

Test(allocator_sites, a_grid_with_leakage_makes_its_last_move_within_15_intervals)
{
    const char *const leakages[] = {"channel.leakage=-20dB,-40dB", "channel.leakage=wifi"};
    for (int i = 0; i < 2; i++) {
        struct world *const world = world_create(
            generated("grid:10x10"), WORDS(i ? "cluster.bands=1-11" : "cluster.bands=1-4", leakages[i]), NULL);
        double mean_s = 0;
        for (unsigned seed = 0; seed < 20; seed++) {
            const struct trial trial = trial_defaults(&world->config, seed);
            struct outcome outcome;
            trial_simulate(world->model, &trial, &outcome);
            mean_s += outcome.settle_time_s / 20;
            outcome_free(&outcome);
        }
        cr_expect_leq(mean_s, 15, "%s: %g s", leakages[i], mean_s);
        world_destroy(world);
    }
}

Test(allocator_sites, leakage_is_not_mistaken_for_noise)
{
    expect_every_seed_to_settle(
        world_create(generated("grid:10x10"), WORDS("cluster.bands=1-11", "channel.leakage=wifi"), NULL), 0.15, 20, 40);
}

Test(allocator_sites, a_settled_grid_under_fading_stays_put_and_good)
{
    struct world *const world = world_create(generated("grid:10x10"), WORDS("channel.fading=2dB"), NULL);
    for (unsigned seed = 0; seed < 3; seed++) {
        struct trial trial = trial_defaults(&world->config, seed);
        struct outcome settled, later;
        trial_simulate(world->model, &trial, &settled);
        trial.duration_s = settled.end_time_s + 4200;
        trial_simulate(world->model, &trial, &later);
        const double scans = (double)(later.total_scans - settled.total_scans);
        cr_expect(settled.settled && scans > 100 * 1000, "seed %u: %g scans", seed, scans);
        cr_expect_lt(1000 * (double)(later.switches - settled.switches) / scans, 1, "seed %u: %g", seed,
                     1000 * (double)(later.switches - settled.switches) / scans);
        cr_expect_geq(later.score.capacity / GRID_BEST_CAPACITY, 0.93, "seed %u", seed);
        outcome_free(&settled);
        outcome_free(&later);
    }
    world_destroy(world);
}

Test(allocator_sites, an_interferer_that_blinks_or_hops_causes_few_moves_and_only_nearby)
{
    const char *const interferers[] = {"x=4.5,y=4.5,power=10dBm,from=100s,on=5s,off=5s",
                                       "x=4.5,y=4.5,power=10dBm,from=100s,hop=5s"};
    /* Each move first takes some scans of evidence, so flap damping needs longer to build up than under the plain rule.
     */
    const double spans_s[] = {100, 2000, 2400};
    const unsigned seeds = 6;
    for (int i = 0; i < 2; i++) {
        struct world *const world = world_create(generated("grid:10x10"), NULL, WORDS(interferers[i]));
        unsigned far_movers = 0, late_moves = 0;
        for (unsigned seed = 0; seed < seeds; seed++) {
            struct trial trial = trial_defaults(&world->config, seed);
            struct outcome outcomes[3];
            for (int part = 0; part < 3; part++) {
                trial.duration_s = spans_s[part];
                trial_simulate(world->model, &trial, &outcomes[part]);
            }
            for (uint32_t cluster = 0; cluster < 100; cluster++)
                far_movers += outcomes[2].cluster_switches[cluster] > outcomes[0].cluster_switches[cluster] &&
                              model_received_mw(world->model, 100, cluster) < 1;
            late_moves += (unsigned)(outcomes[2].switches - outcomes[1].switches);
            for (int part = 0; part < 3; part++)
                outcome_free(&outcomes[part]);
        }
        cr_expect_leq(far_movers, 2 * seeds, "%s: %u far movers", interferers[i], far_movers);
        cr_expect_leq(late_moves, 4 * seeds, "%s: %u late moves", interferers[i], late_moves);
        world_destroy(world);
    }
}

/* Plain argmin over the clusters that are awake, until nobody wants to move. */
static double settled_interference_mw(const struct model *model, const uint8_t *assignment)
{
    struct field *const field = field_create(model, assignment);
    for (uint32_t turn = 0; turn < 30 * model->cluster_count; turn++) {
        const uint32_t cluster = turn % model->cluster_count;
        double power_mw[BANDS_MAX];
        field_interference(field, cluster, power_mw);
        for (uint8_t band = 0; band < model->bands.count && assignment[cluster] != NO_BAND; band++)
            if (power_mw[band] < power_mw[field_assignment(field)[cluster]] * (1 - ALLOCATOR_TIE))
                field_move(field, cluster, band);
    }
    const double interference_mw = field_score(field).interference_mw;
    field_destroy(field);
    return interference_mw;
}

Test(allocator_sites, churn_costs_less_than_a_decibel)
{
    struct world *const world = world_create(generated("grid:10x10"), NULL, NULL);
    const double rates_per_s[] = {0.001, 0.01, 0.05};
    for (int i = 0; i < 3; i++) {
        double churning_mw = 0, settled_mw = 0;
        for (unsigned seed = 0; seed < 6; seed++) {
            struct trial trial = trial_defaults(&world->config, seed);
            trial.churn_per_s = rates_per_s[i];
            trial.duration_s = 400;
            struct outcome outcome;
            trial_simulate(world->model, &trial, &outcome);
            churning_mw += outcome.score.interference_mw;
            settled_mw += settled_interference_mw(world->model, outcome.assignment);
            outcome_free(&outcome);
        }
        cr_expect_lt(to_db(churning_mw / settled_mw), 1, "%g per second: %g dB", rates_per_s[i],
                     to_db(churning_mw / settled_mw));
    }
    world_destroy(world);
}

#include "tests/unit/model_support.h"

TestSuite(simulate, .timeout = 120);

static struct outcome simulated(const struct world *world, struct trial trial)
{
    struct outcome outcome;
    trial_simulate(world->model, &trial, &outcome);
    return outcome;
}

/* The expected means come from an independent model of the paper's rule. */
static void expect_means(const char *spec, const char *bands, double capacity, double moves_per_cluster)
{
    enum {
        RUNS = 200
    };
    struct world *const world = world_create(
        generated(spec), WORDS(bands, "allocator.timing=poisson", "allocator.backoff=0", "allocator.calm=no"), NULL);
    double capacity_sum = 0, moves = 0;
    for (unsigned seed = 1; seed <= RUNS; seed++) {
        struct outcome outcome = simulated(world, (struct trial){.config = &world->config, .seed = seed});
        CHECK(outcome.settled && outcome.local_minimum, "%s, seed %u", spec, seed);
        capacity_sum += outcome.score.capacity;
        moves += (double)outcome.switches / world->site->count;
        outcome_free(&outcome);
    }
    cr_expect_float_eq(capacity_sum / RUNS, capacity, 0.01 * capacity, "%s: %g", spec, capacity_sum / RUNS);
    cr_expect_float_eq(moves / RUNS, moves_per_cluster, 0.04, "%s: %g", spec, moves / RUNS);
    world_destroy(world);
}

Test(simulate, agrees_with_an_independent_model)
{
    expect_means("line:100", "cluster.bands=1,2", 0.845 * 1.2129, 0.66);
    expect_means("grid:10x10", "cluster.bands=1-4", 0.959 * 0.6973, 1.13);
    expect_means("hex:10x10", "cluster.bands=1-4", 0.951 * 0.6289, 1.14);
}

Test(simulate, a_settled_site_is_a_local_minimum)
{
    struct world *const world = world_create(generated("random:50"), WORDS("channel.shadowing=6dB"), NULL);
    for (unsigned seed = 0; seed < 90; seed++) {
        struct trial trial = trial_defaults(&world->config, seed);
        trial.start = seed % 3;
        trial.scan_time_s = seed % 2 ? 0.5 : 0;
        trial.switch_delay_s = seed % 5 * 0.05;
        struct outcome outcome = simulated(world, trial);
        CHECK(outcome.settled && outcome.local_minimum && outcome.score.active == 50, "seed %u", seed);
        CHECK(outcome.end_time_s >= outcome.settle_time_s + trial.scan_time_s, "seed %u", seed);
        CHECK(outcome.total_scans >= outcome.scans + 50, "seed %u", seed);
        double switches = 0, sum_mw = 0;
        for (unsigned cluster = 0; cluster < 50; cluster++) {
            switches += outcome.cluster_switches[cluster];
            sum_mw += outcome.interference_mw[cluster] - world->model->noise_mw;
        }
        const double true_mw = score_assignment(world->model, outcome.assignment).interference_mw;
        CHECK(agree(outcome.score.interference_mw, true_mw) && agree(sum_mw / 50, true_mw), "seed %u", seed);
        CHECK(switches == (double)outcome.switches, "seed %u", seed);
        outcome_free(&outcome);
    }
    world_destroy(world);
}

Test(simulate, one_seed_gives_one_outcome_watched_or_not)
{
    struct world *const world =
        world_create(generated("random:60"), WORDS("channel.fading=1dB"), WORDS("x=5,y=5,power=50dBm,hop=3s"));
    struct trial trial = trial_defaults(&world->config, 7);
    trial.duration_s = 40;
    trial.churn_per_s = 0.02;
    struct outcome first = simulated(world, trial);
    trial.sample_s = 0.25;
    struct outcome watched = simulated(world, trial);
    trial.seed++;
    struct outcome other = simulated(world, trial);
    cr_expect(first.trace_length == 2 && watched.trace_length == 161);
    cr_expect(first.total_scans == watched.total_scans && first.score.capacity == watched.score.capacity);
    cr_expect_arr_eq(first.interference_mw, watched.interference_mw, 60 * sizeof(double));
    cr_expect_arr_neq(first.assignment, other.assignment, 60);
    outcome_free(&first);
    outcome_free(&watched);
    outcome_free(&other);
    world_destroy(world);
}

Test(simulate, a_move_is_heard_after_the_switch_delay)
{
    struct world *const world = world_create(generated("line:1"), NULL, WORDS("x=1,y=0"));
    struct trial trial = trial_defaults(&world->config, 1);
    struct outcome quick = simulated(world, trial);
    trial.switch_delay_s += 7;
    struct outcome slow = simulated(world, trial);
    cr_expect(quick.switches == 1 && slow.switches == 1);
    cr_expect_float_eq(slow.settle_time_s - quick.settle_time_s, 7, 1e-9);
    cr_expect_geq(quick.settle_time_s, 2 * trial.scan_time_s, "a move takes two scans");
    outcome_free(&quick);
    outcome_free(&slow);
    world_destroy(world);
}

Test(simulate, a_band_in_the_file_wins_and_a_first_band_is_no_switch)
{
    struct world *const world = world_create(read_site("x,y,band\n0,0,3\n1,0,\n"), NULL, NULL);
    struct trial trial = trial_defaults(&world->config, 1);
    trial.start = START_LISTEN;
    struct outcome outcome = simulated(world, trial);
    cr_expect(outcome.start_assignment[0] == 2 && outcome.start_assignment[1] == NO_BAND);
    cr_expect(outcome.settled && outcome.switches == 0);
    cr_expect(outcome.bands[0] == 2 && outcome.bands[1] != 2 && outcome.bands[1] != NO_BAND);
    outcome_free(&outcome);
    world_destroy(world);
}

Test(simulate, waits_for_a_late_interferer)
{
    struct world *const world = world_create(generated("line:1"), NULL, WORDS("x=1,y=0,from=2h"));
    struct outcome outcome = simulated(world, trial_defaults(&world->config, 1));
    cr_expect(outcome.settled && outcome.switches == 1 && outcome.settle_time_s > 7200);
    cr_expect(outcome.start_assignment[1] == NO_BAND && outcome.assignment[1] == 0);
    outcome_free(&outcome);
    world_destroy(world);
}

Test(simulate, gives_up_on_a_chase_and_thins_its_trace)
{
    struct site *const ring = read_site("src,dst,rssi\na,b,-40\nb,c,-40\nc,a,-40\n");
    struct world *const world = world_create(ring, WORDS("cluster.bands=1,2", "allocator.calm=no"), NULL);
    struct trial trial = trial_defaults(&world->config, 1);
    trial.sample_s = 0.1;
    trial.thin_trace = true;
    struct outcome outcome = simulated(world, trial);
    cr_expect(!outcome.settled && !outcome.local_minimum);
    cr_expect_eq(outcome.end_time_s, trial_deadline_s(world->model, &trial));
    cr_assert(outcome.trace_length > 256 && outcome.trace_length <= 512, "%zu points", outcome.trace_length);
    for (size_t i = 0; i + 1 < outcome.trace_length; i++)
        CHECK(agree(outcome.trace[i].time_s, (double)i * outcome.trace[1].time_s), "point %zu", i);
    const struct trace_point last = outcome.trace[outcome.trace_length - 1];
    cr_expect(last.time_s == outcome.end_time_s && last.switches == outcome.switches && last.switches > 100);
    outcome_free(&outcome);
    world_destroy(world);
}

Test(simulate, churn_follows_the_two_state_model)
{
    enum {
        COUNT = 4000
    };
    struct world *const world = world_create(generated("line:4000"), WORDS("channel.range=2"), NULL);
    struct trial trial = trial_defaults(&world->config, 1);
    trial.churn_per_s = 0.1;
    trial.duration_s = 20;
    trial.sample_s = 2;
    struct outcome outcome = simulated(world, trial);
    cr_assert_eq(outcome.trace_length, 11);
    for (const struct trace_point *point = outcome.trace; point < outcome.trace + 11; point++) {
        const double awake = (1 + exp(-2 * trial.churn_per_s * point->time_s)) / 2;
        cr_expect_float_eq((double)point->score.active / COUNT, awake, 0.03, "at %g s", point->time_s);
    }
    for (unsigned cluster = 0; cluster < COUNT; cluster++)
        CHECK(outcome.bands[cluster] != NO_BAND &&
                  !isnan(outcome.interference_mw[cluster]) == (outcome.assignment[cluster] != NO_BAND),
              "cluster %u", cluster);
    outcome_free(&outcome);
    world_destroy(world);
}

#include "common/text.h"
#include "tests/unit/planning_support.h"
#include "tools/ddfalab/planning/pattern.h"
#include "tools/ddfalab/planning/reference.h"
#include "tools/ddfalab/planning/search/tempering.h"

TestSuite(reference, .timeout = 120);

/* Straight from the model, without the field or the search's weights. */
static double plain_interference_mw(const struct model *model, const uint8_t *assignment)
{
    double sum_mw = 0, active = 0;
    for (uint32_t receiver = 0; receiver < model->cluster_count; receiver++) {
        if (assignment[receiver] == NO_BAND)
            continue;
        active++;
        for (uint32_t sender = 0; sender < model->emitter_count; sender++)
            if (assignment[sender] != NO_BAND)
                sum_mw += model_received_mw(model, sender, receiver) *
                          model_coupling(model, sender, assignment[sender], receiver, assignment[receiver]);
    }
    return sum_mw / active;
}

static double brute_force_mw(const struct model *model, uint8_t *assignment, uint32_t from)
{
    if (from == model->cluster_count)
        return plain_interference_mw(model, assignment);
    if (assignment[from] == NO_BAND)
        return brute_force_mw(model, assignment, from + 1);
    double least_mw = INFINITY;
    for (uint8_t band = 0; band < model->bands.count; band++) {
        assignment[from] = band;
        least_mw = fmin(least_mw, brute_force_mw(model, assignment, from + 1));
    }
    return least_mw;
}

/* Both solvers must reach what brute force does. With odd seeds, one cluster is asleep. */
static void expect_optimum(struct study_case *it, uint64_t seed)
{
    uint8_t *const assignment = model_steady_assignment(it->model);
    if (seed % 2)
        assignment[2] = NO_BAND;
    const double least_mw = brute_force_mw(it->model, assignment, 0);

    struct reference reference;
    struct error error;
    cr_assert(reference_find(it->model, assignment, seed, NULL, &reference, &error));
    cr_expect(reference.optimal);
    cr_expect_str_eq(reference.method, "exact");
    cr_expect_eq(reference.assignment[2] == NO_BAND, seed % 2);
    expect_close(reference.score.interference_mw, least_mw, 1e-9 * least_mw);
    expect_close(plain_interference_mw(it->model, reference.assignment), least_mw, 1e-9 * least_mw);
    reference_free(&reference);

    struct problem *const problem = problem_create(it->model, assignment);
    uint8_t bands[16];
    tempering_solve(problem, seed, 0.003, NULL, bands);
    for (uint32_t member = 0; member < problem->count; member++)
        assignment[problem->clusters[member]] = bands[member];
    expect_close(plain_interference_mw(it->model, assignment), least_mw, 1e-9 * least_mw);
    problem_destroy(problem);
    free(assignment);
    case_close(it);
}

Test(reference, equals_brute_force_on_positions)
{
    for (uint64_t seed = 1; seed <= 6; seed++) {
        expect_optimum(case_open("random:11", seed, "cluster.bands=1-2", NULL), seed);
        expect_optimum(case_open("random:8", seed, "cluster.bands=1-3 channel.shadowing=8 channel.range=4", NULL),
                       seed);
        expect_optimum(case_open("random:7", seed, "cluster.bands=1,2,4 channel.leakage=-3,-10", NULL), seed);
        expect_optimum(case_open("random:8", seed, "cluster.bands=1-3", "x=2,y=2,band=1,power=6dBm"), seed);
        expect_optimum(case_open("random:7", seed, "cluster.bands=1-3 channel.leakage=-5", "x=1,y=1,band=3"), seed);
    }
}

Test(reference, equals_brute_force_with_unequal_powers)
{
    expect_optimum(
        case_open("x,y,tx_power\n0,0,20\n2,0,0\n4,1,-10\n1,3,5\n3,3,0\n3,3,12\n5,5,-3\n", 1, "cluster.bands=1-3", NULL),
        0);
}

Test(reference, equals_brute_force_on_one_way_links)
{
    for (uint64_t seed = 1; seed <= 12; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        char text[4096] = "src,dst,rssi\n";
        /* Sparse and dense tables take different paths. */
        for (unsigned a = 0; a < 11; a++)
            for (unsigned b = 0; b < 11; b++)
                if (b == (a + 1) % 11 || (a != b && rng_uniform(&rng) < (seed <= 6 ? 0.12 : 0.6)))
                    text_append(text, sizeof text, "n%u,n%u,%.1f\n", a, b, -40 - 30 * rng_uniform(&rng));
        expect_optimum(case_open(text, seed, "cluster.bands=1-2", NULL), seed);
    }
}

static void expect_search(const char *site, const char *settings, double effort, const char *method, double best_mw)
{
    struct study_case *const it = case_open(site, 1, settings, NULL);
    struct reference reference;
    reference_search(it->model, NULL, 1, effort, NULL, &reference);
    if (method)
        cr_expect_str_eq(reference.method, method);
    cr_expect_leq(reference.score.interference_mw, 1.003 * best_mw, "%.20s: %g", site, reference.score.interference_mw);
    reference_free(&reference);
    case_close(it);
}

/* The values come from an independent search. */
Test(reference, comes_near_the_best_known_plans)
{
    expect_search("line:100", "cluster.bands=1-2", 1, "exact", 0.7676);
    expect_search("grid:10x10", "cluster.bands=1-4", 0.25, "tempering", 1.6793);
    expect_search("hex:10x10", "cluster.bands=1-4", 1, "tempering", 1.9183);
}

/* A torus with odd sides has a bad edge in each of its row and column cycles, and a plan with no more. */
Test(reference, finds_the_best_cut_of_a_frustrated_graph)
{
    for (unsigned side = 13; side <= 17; side += 4) {
        char text[16384] = "";
        text_append(text, sizeof text, "%u %u\n", side * side, 2 * side * side);
        /* Scattered numbers hide the lattice from the greedy start. */
        for (unsigned i = 0; i < side * side; i++) {
            const unsigned ends[] = {i / side * side + (i + 1) % side, (i + side) % (side * side)};
            for (size_t end = 0; end < 2; end++)
                text_append(text, sizeof text, "%u %u 1\n", i * 101 % (side * side) + 1,
                            ends[end] * 101 % (side * side) + 1);
        }
        expect_search(text, "cluster.bands=1-2", 0.01, NULL, 4.0 / side);
    }
}

/* The best plan of a graph that was drawn around a cut is at least as good as that cut. */
Test(reference, anneals_a_large_graph_to_its_planted_cut)
{
    enum {
        VERTICES = 400,
        EDGES = 1600,
        BAD_EDGES = 200
    };
    static bool joined[VERTICES][VERTICES];
    char text[32768] = "400 1600\n";
    struct rng rng = rng_seeded(1, 0);
    for (unsigned edges = 0; edges < EDGES;) {
        const uint32_t a = rng_below(&rng, VERTICES), b = rng_below(&rng, VERTICES);
        if (a >= b || joined[a][b] || (a % 2 == b % 2) != (edges < BAD_EDGES))
            continue;
        joined[a][b] = true;
        text_append(text, sizeof text, "%u %u 1\n", a + 1, b + 1);
        edges++;
    }
    expect_search(text, "cluster.bands=1-2", 0.005, "annealing", 2.0 * BAD_EDGES / VERTICES);
}

Test(reference, is_never_worse_than_the_textbook_patterns)
{
    static const struct {
        const char *site, *settings, *pattern;
        double interference_mw;
    } cases[] = {{"line:100", "cluster.bands=1-2", "alternating", 0.7676},
                 {"grid:10x10", "cluster.bands=1-4", "1:4 reuse", 1.7122},
                 {"hex:10x10", "cluster.bands=1-4", "1:4 reuse", 1.9264}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct study_case *const it = case_open(cases[i].site, 1, cases[i].settings, NULL);
        uint8_t *const pattern = pattern_one_band(it->model, NULL);
        cr_expect_str_eq(pattern_apply(it->model, pattern), cases[i].pattern);
        expect_close(plain_interference_mw(it->model, pattern), cases[i].interference_mw, 1e-4);
        free(pattern);
        case_close(it);
    }
    expect_search("line:300", "cluster.bands=1-3", 1e-6, "alternating", 0.3655);
    expect_search("hex:20x20", "cluster.bands=1-4", 1e-6, "1:4 reuse", INFINITY);
}

Test(reference, repeats_with_its_seed_and_takes_a_better_run)
{
    struct study_case *const it = case_open("random:150", 1, "cluster.bands=1-3", NULL);
    struct reference hasty, again, careful;
    reference_search(it->model, NULL, 5, 1e-6, NULL, &hasty);
    reference_search(it->model, NULL, 5, 1e-6, NULL, &again);
    reference_search(it->model, NULL, 5, 0.01, NULL, &careful);
    cr_expect_arr_eq(hasty.assignment, again.assignment, 150);
    cr_expect_not(careful.optimal);

    reference_offer(&careful, it->model, hasty.assignment);
    cr_expect_str_eq(careful.method, "tempering");
    reference_offer(&hasty, it->model, careful.assignment);
    cr_expect_str_eq(hasty.method, "this run");
    cr_expect_eq(hasty.score.interference_mw, careful.score.interference_mw);
    /* A plan with a cluster asleep is no plan for the same site. */
    careful.assignment[0] = NO_BAND;
    reference_offer(&again, it->model, careful.assignment);
    cr_expect_str_eq(again.method, "tempering");
    reference_free(&hasty);
    reference_free(&again);
    reference_free(&careful);
    case_close(it);
}

Test(reference, says_when_a_site_is_too_large)
{
    struct study_case *const it = case_open("line:4001", 1, "cluster.bands=1-2", NULL);
    struct reference reference;
    struct error error;
    cr_expect_not(reference_find(it->model, NULL, 1, NULL, &reference, &error));
    cr_expect_null(reference.assignment);
    cr_expect_str_eq(error.text, "the search takes up to 4000 clusters, and this site has 4001");
    case_close(it);
}

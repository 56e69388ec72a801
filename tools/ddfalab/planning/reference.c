#include "tools/ddfalab/planning/reference.h"

#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/planning/pattern.h"
#include "tools/ddfalab/planning/primaries.h"
#include "tools/ddfalab/planning/search/annealing.h"
#include "tools/ddfalab/planning/search/exact.h"
#include "tools/ddfalab/planning/search/tempering.h"

/* The search by power keeps a weight for every pair that can hear each other: at most 128 MB. */
#define POSITIONS_MAX 4000
#define LINKED_CLUSTERS_MAX 50000
#define LINKS_MAX 4000000
/* In one radio's whole airtime. */
#define CHANGE_PRICE 1e-3

static bool fits(const struct model *model, struct error *error)
{
    const bool placed = site_has_positions(model->site);
    const uint32_t limit = placed && model->unit == COST_POWER ? POSITIONS_MAX : LINKED_CLUSTERS_MAX;
    if (model->cluster_count > limit)
        return fail(error, "the search takes up to %u clusters, and this site has %u", limit, model->cluster_count);
    if (!placed && model->site->link_count > LINKS_MAX)
        return fail(error, "the search takes up to %d links, and this site has %zu", LINKS_MAX,
                    model->site->link_count);
    return true;
}

/* A per cent of airtime is not worth more than a decibel of interference. */
static bool is_better(const struct model *model, const struct score *score, const struct score *best, double least_gain)
{
    const double gain = score_gain(model, score, best);
    return gain > least_gain &&
           (model->unit != COST_AIRTIME || score->interference_mw + model->noise_mw <=
                                               (best->interference_mw + model->noise_mw) * from_db(100 * gain));
}

/* Owns assignment, and keeps it if it beats the reference by that share. */
static void consider(struct reference *reference, const struct model *model, uint8_t *assignment, const char *method,
                     double least_gain)
{
    const struct score score = score_assignment(model, assignment);
    if (reference->assignment && !is_better(model, &score, &reference->score, least_gain)) {
        free(assignment);
        return;
    }
    free(reference->assignment);
    reference->assignment = assignment;
    reference->score = score;
    reference->method = method;
    reference->optimal |= score.interference_mw == 0;
}

static void search_pairs(const struct model *model, const uint8_t *known, uint64_t seed, double effort,
                         const struct progress *progress, struct reference *reference)
{
    uint8_t *const found = pattern_one_band(model, known);
    struct problem *const problem = problem_create(model, found);
    uint8_t *const bands = xcalloc(problem->count, 1);
    reference->optimal = exact_solve(problem, bands);
    const char *const method = reference->optimal ? "exact" : tempering_solve(problem, seed, effort, progress, bands);
    for (uint32_t member = 0; member < problem->count; member++)
        found[problem->clusters[member]] = bands[member];
    free(bands);
    problem_destroy(problem);
    consider(reference, model, found, method, 0);

    uint8_t *const regular = pattern_one_band(model, known);
    const char *const pattern = reference->optimal ? NULL : pattern_apply(model, regular);
    /* On a tie the pattern wins, because its name says more. */
    if (pattern)
        consider(reference, model, regular, pattern, -COST_TIE);
    else
        free(regular);
}

/* It starts from today's bands, and prefers them by a hair, so that it changes none for nothing. */
static void search_any(const struct model *model, const uint8_t *known, uint64_t seed, const struct progress *progress,
                       struct reference *reference)
{
    uint8_t *const start = pattern_one_band(model, known);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (start[cluster] != NO_BAND && model->site->clusters[cluster].band)
            start[cluster] = model_given_band(model, cluster);
    const struct annealing request = {.start = start,
                                      .change_price = model->unit == COST_AIRTIME ? CHANGE_PRICE : 0,
                                      .seed = seed,
                                      .progress = progress,
                                      .task = "searching for the reference"};
    uint8_t *const found = annealing_solve(model, &request);
    primaries_match(model, NULL, MATCH_ALL, found);
    consider(reference, model, found, "annealing", 0);
    free(start);
}

void reference_search(const struct model *model, const uint8_t *known, uint64_t seed, double effort,
                      const struct progress *progress, struct reference *reference)
{
    *reference = (struct reference){0};
    if (problem_fits(model))
        search_pairs(model, known, seed, effort, progress, reference);
    else
        search_any(model, known, seed, progress, reference);
    if (known)
        reference_offer(reference, model, known);
}

bool reference_find(const struct model *model, const uint8_t *known, uint64_t seed, const struct progress *progress,
                    struct reference *reference, struct error *error)
{
    *reference = (struct reference){0};
    if (!fits(model, error))
        return false;
    reference_search(model, known, seed, 1, progress, reference);
    return true;
}

void reference_offer(struct reference *reference, const struct model *model, const uint8_t *assignment)
{
    if (reference->optimal)
        return;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if ((assignment[cluster] == NO_BAND) != (reference->assignment[cluster] == NO_BAND) ||
            (assignment[cluster] >= model->bands.count && assignment[cluster] != reference->assignment[cluster]))
            return;
    uint8_t *const steady = model_steady_assignment(model);
    memcpy(steady, assignment, model->cluster_count);
    consider(reference, model, steady, "this run", COST_TIE);
}

json_t *reference_describe(const struct reference *reference)
{
    return json_pack("{ss sb so so so}", "method", reference->method, "optimal", reference->optimal, "interference",
                     json_figure(reference->score.interference_mw), "capacity", json_figure(reference->score.capacity),
                     "airtime", json_figure(reference->score.airtime));
}

void reference_free(struct reference *reference)
{
    free(reference->assignment);
    *reference = (struct reference){0};
}

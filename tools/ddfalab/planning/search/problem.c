#include "tools/ddfalab/planning/search/problem.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define NO_MEMBER UINT32_MAX

static void weigh_all_pairs(struct problem *problem, const struct model *model)
{
    const size_t count = problem->count;
    problem->weight_mw = xcalloc(count * count, sizeof *problem->weight_mw);
    for (size_t a = 0; a < count; a++) {
        problem->first[a + 1] = (a + 1) * count;
        for (size_t b = 0; b < a; b++) {
            const uint32_t one = problem->clusters[a], other = problem->clusters[b];
            const double weight_mw = model_received_mw(model, one, other) + model_received_mw(model, other, one);
            problem->weight_mw[a * count + b] = problem->weight_mw[b * count + a] = weight_mw;
        }
    }
}

/* The weight of the pair that a link joins, or 0 if the pair is not ours or the link's reverse stands for it. */
static double link_weight_mw(const struct model *model, const uint32_t *member_of, const struct link *link)
{
    if (member_of[link->sender] == NO_MEMBER || member_of[link->receiver] == NO_MEMBER)
        return 0;
    const double there_mw = model_received_mw(model, link->sender, link->receiver);
    const double back_mw = model_received_mw(model, link->receiver, link->sender);
    return there_mw == 0 || (back_mw > 0 && link->sender > link->receiver) ? 0 : there_mw + back_mw;
}

static void weigh_links(struct problem *problem, const struct model *model)
{
    const struct site *const site = model->site;
    uint32_t *const member_of = xcalloc(model->cluster_count, sizeof *member_of);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        member_of[cluster] = NO_MEMBER;
    for (uint32_t member = 0; member < problem->count; member++)
        member_of[problem->clusters[member]] = member;

    for (size_t i = 0; i < site->link_count; i++) {
        if (link_weight_mw(model, member_of, &site->links[i]) > 0) {
            problem->first[member_of[site->links[i].sender] + 1]++;
            problem->first[member_of[site->links[i].receiver] + 1]++;
        }
    }
    size_t *const next = xcalloc(problem->count, sizeof *next);
    for (uint32_t member = 0; member < problem->count; member++) {
        next[member] = problem->first[member];
        problem->first[member + 1] += problem->first[member];
    }
    problem->peers = xcalloc(problem->first[problem->count], sizeof *problem->peers);
    problem->weight_mw = xcalloc(problem->first[problem->count], sizeof *problem->weight_mw);
    for (size_t i = 0; i < site->link_count; i++) {
        const double weight_mw = link_weight_mw(model, member_of, &site->links[i]);
        const uint32_t ends[] = {member_of[site->links[i].sender], member_of[site->links[i].receiver]};
        for (size_t end = 0; weight_mw > 0 && end < 2; end++) {
            problem->peers[next[ends[end]]] = ends[1 - end];
            problem->weight_mw[next[ends[end]]++] = weight_mw;
        }
    }
    free(next);
    free(member_of);
}

/* An interferer or a fixed cluster. The cost includes what the latter suffers. */
static void add_outsider(struct problem *problem, const struct model *model, uint32_t emitter, uint8_t its_band)
{
    problem->has_outside = true;
    for (uint32_t member = 0; member < problem->count; member++) {
        const uint32_t cluster = problem->clusters[member];
        const double received_mw = model_received_mw(model, emitter, cluster);
        const double caused_mw = emitter < model->cluster_count ? model_received_mw(model, cluster, emitter) : 0;
        for (uint8_t band = 0; band < problem->band_count; band++)
            problem->outside_mw[(size_t)band * problem->count + member] +=
                received_mw * model_coupling(model, emitter, its_band, cluster, band) +
                caused_mw * model_coupling(model, cluster, band, emitter, its_band);
    }
}

bool problem_fits(const struct model *model)
{
    const struct form *first = NULL;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        const struct form *const form = spread_form(&model->spread, cluster);
        if (model_is_fixed(model, cluster) || form == first)
            continue;
        first = first ? first : form;
        for (uint8_t band = 0; band < model->bands.count; band++)
            if (!model_allows(model, cluster, band) || form->stretch[band] != first->stretch[band])
                return false;
    }
    return model->unit == COST_POWER;
}

struct problem *problem_create(const struct model *model, const uint8_t *assignment)
{
    struct problem *const problem = xcalloc(1, sizeof *problem);
    problem->band_count = model->bands.count;
    problem->clusters = xcalloc(model->cluster_count, sizeof *problem->clusters);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (assignment[cluster] != NO_BAND && !model_is_fixed(model, cluster))
            problem->clusters[problem->count++] = cluster;
    const uint32_t any = problem->clusters[0];
    for (uint8_t a = 0; a < problem->band_count; a++) {
        for (uint8_t b = 0; b < problem->band_count; b++) {
            problem->coupling[a][b] = model_coupling(model, any, a, any, b);
            problem->leaks |= a != b && problem->coupling[a][b] > 0;
        }
    }

    const size_t count = problem->count;
    problem->first = xcalloc(count + 1, sizeof *problem->first);
    if (site_has_positions(model->site) || model->site->link_count > count * count / 4)
        weigh_all_pairs(problem, model);
    else
        weigh_links(problem, model);

    problem->outside_mw = xcalloc(count * problem->band_count, sizeof *problem->outside_mw);
    for (uint32_t emitter = 0; emitter < model->emitter_count; emitter++)
        if (assignment[emitter] != NO_BAND && (emitter >= model->cluster_count || model_is_fixed(model, emitter)))
            add_outsider(problem, model, emitter, assignment[emitter]);
    return problem;
}

void problem_destroy(struct problem *problem)
{
    free(problem->clusters);
    free(problem->first);
    free(problem->peers);
    free(problem->weight_mw);
    free(problem->outside_mw);
    free(problem);
}

static size_t prices_size(const struct problem *problem)
{
    return (size_t)problem->count * problem->band_count * sizeof(double);
}

struct plan plan_create(const struct problem *problem)
{
    const struct plan plan = {xcalloc(problem->count, 1), xcalloc(prices_size(problem), 1), 0};
    memset(plan.bands, NO_BAND, problem->count);
    memcpy(plan.price_mw, problem->outside_mw, prices_size(problem));
    return plan;
}

void plan_free(struct plan *plan)
{
    free(plan->bands);
    free(plan->price_mw);
}

void plan_copy(const struct problem *problem, struct plan *to, const struct plan *from)
{
    memcpy(to->bands, from->bands, problem->count);
    memcpy(to->price_mw, from->price_mw, prices_size(problem));
    to->cost_mw = from->cost_mw;
}

/* Adds share times the member's weights to its peers' prices on one band. */
static size_t spread(const struct problem *problem, struct plan *plan, uint32_t member, size_t band, double share)
{
    const size_t first = problem->first[member], length = problem->first[member + 1] - first;
    const double *const weight_mw = problem->weight_mw + first;
    double *const price_mw = plan->price_mw + band * problem->count;
    if (problem->peers) {
        for (size_t i = 0; i < length; i++)
            price_mw[problem->peers[first + i]] += share * weight_mw[i];
        /* Scattered writes take about twice as long. */
        return 2 * length;
    }
#pragma omp simd
    for (size_t i = 0; i < length; i++)
        price_mw[i] += share * weight_mw[i];
    return length;
}

size_t plan_move(const struct problem *problem, struct plan *plan, uint32_t member, uint8_t band)
{
    const uint8_t old = plan->bands[member];
    plan->bands[member] = band;
    plan->cost_mw +=
        plan_price(problem, plan, member, band) - (old == NO_BAND ? 0 : plan_price(problem, plan, member, old));
    if (!problem->leaks)
        return spread(problem, plan, member, band, 1) + (old == NO_BAND ? 0 : spread(problem, plan, member, old, -1));

    size_t work = 0;
    for (size_t reached = 0; reached < problem->band_count; reached++) {
        const double share = problem->coupling[band][reached] - (old == NO_BAND ? 0 : problem->coupling[old][reached]);
        if (share != 0)
            work += spread(problem, plan, member, reached, share);
    }
    return work;
}

void plan_refresh(const struct problem *problem, struct plan *plan)
{
    memcpy(plan->price_mw, problem->outside_mw, prices_size(problem));
    plan->cost_mw = 0;
    for (uint32_t member = 0; member < problem->count; member++) {
        const uint8_t band = plan->bands[member];
        plan->bands[member] = NO_BAND;
        plan_move(problem, plan, member, band);
    }
}

uint8_t plan_cheapest_band(const struct problem *problem, const struct plan *plan, uint32_t member)
{
    uint8_t cheapest = 0;
    for (uint8_t band = 1; band < problem->band_count; band++)
        if (plan_price(problem, plan, member, band) < plan_price(problem, plan, member, cheapest))
            cheapest = band;
    return cheapest;
}

#include "tools/ddfalab/planning/search/annealing.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/rng.h"
#include "tools/ddfalab/planning/search/ledger.h"

/* In ledger_work's units. A small site gets several runs, each of which ends after so many sweeps. */
#define WORK_MIN 1e8
#define WORK_PER_MEMBER 4e5
#define WORK_MAX 4e9
#define SWEEPS_PER_BAND 100
#define RUNS_MAX 12
#define DESCENT_SWEEPS_MAX 20

/* The first temperature, as a share of a typical move's effect, and the last as a share of the first. Powers span
 * many more decades than shares of time. */
#define HOT_SHARE 0.5
#define COLD_SHARE_AIRTIME 0.02
#define COLD_SHARE_POWER 1e-4

struct search {
    const struct model *model;
    const struct annealing *request;
    struct ledger *ledger;
    struct rng rng;
    uint32_t *members, count;
    double budget;
    double worth; /* of the ledger's plan above the first one, net of the price of its changes */
};

static bool has_left(const struct search *search, uint32_t cluster, uint8_t band)
{
    const struct spread *const spread = &search->model->spread;
    return spread_stretch(spread, cluster, band) != spread_stretch(spread, cluster, search->request->start[cluster]);
}

static double gain_of(struct search *search, uint32_t cluster, uint8_t band)
{
    const int more_changes =
        has_left(search, cluster, band) - has_left(search, cluster, ledger_assignment(search->ledger)[cluster]);
    return ledger_try(search->ledger, cluster, band).merit - more_changes * search->request->change_price;
}

static void move_if(struct search *search, uint32_t cluster, uint8_t band, double least_gain)
{
    const double gain = gain_of(search, cluster, band);
    if (gain > least_gain) {
        ledger_move(search->ledger, cluster, band);
        search->worth += gain;
    }
}

static uint8_t any_band(struct search *search, uint32_t cluster)
{
    return model_usable_band(search->model, cluster, (uint8_t)rng_below(&search->rng, search->model->bands.count));
}

static double typical_effect(struct search *search)
{
    double sum = 0, count = 0;
    for (uint32_t i = 0; i < search->count || i < 100; i++) {
        const uint32_t cluster = search->members[i % search->count];
        const double effect = fabs(ledger_try(search->ledger, cluster, any_band(search, cluster)).merit);
        sum += effect;
        count += effect > 0;
    }
    return count > 0 ? sum / count : 0;
}

/* Cools until it has made its sweeps or spent the work that is left, whichever comes first. */
static void cool(struct search *search, double hot)
{
    const double cold_share = search->model->unit == COST_AIRTIME ? COLD_SHARE_AIRTIME : COLD_SHARE_POWER;
    const double began = ledger_work(search->ledger), sweeps = SWEEPS_PER_BAND * search->model->bands.count;
    double done = 0;
    for (unsigned sweep = 1; done < 1; sweep++) {
        const double heat = hot * pow(cold_share, done);
        for (const uint32_t *member = search->members; member < search->members + search->count; member++) {
            const uint8_t band = any_band(search, *member);
            move_if(search, *member, band, heat * log(1 - rng_uniform(&search->rng)));
        }
        const double work = ledger_work(search->ledger);
        done = fmax(sweep / sweeps, (work - began) / fmax(search->budget - began, 1));
        progress_tell(search->request->progress, search->request->task, fmin(work / search->budget, 1));
    }
}

static void descend(struct search *search, double least_gain)
{
    double before = -INFINITY;
    for (unsigned sweep = 0; search->worth > before && sweep < DESCENT_SWEEPS_MAX; sweep++) {
        before = search->worth;
        for (const uint32_t *member = search->members; member < search->members + search->count; member++)
            for (uint8_t band = 0; band < search->model->bands.count; band++)
                if (model_allows(search->model, *member, band))
                    move_if(search, *member, band, least_gain);
        if (ledger_work(search->ledger) > 1.5 * search->budget)
            break;
    }
}

uint8_t *annealing_solve(const struct model *model, const struct annealing *request)
{
    struct search search = {.model = model,
                            .request = request,
                            .rng = rng_seeded(request->seed, 0x616e6e65616cU),
                            .members = xcalloc(model->cluster_count, sizeof *search.members)};
    uint8_t *best = model_copy_assignment(model, request->start);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        if (best[cluster] == NO_BAND || model_is_fixed(model, cluster) ||
            (request->keep_unlisted && !model->site->clusters[cluster].band))
            continue;
        search.members[search.count++] = cluster;
        best[cluster] = model_usable_band(model, cluster, best[cluster]);
    }
    search.ledger = ledger_create(model, best);
    search.budget = fmin(fmax(WORK_PER_MEMBER * search.count, WORK_MIN), WORK_MAX);

    const double hot = search.count > 0 ? HOT_SHARE * typical_effect(&search) : 0;
    double best_worth = 0;
    for (unsigned run = 0; hot > 0 && run < RUNS_MAX && (run == 0 || ledger_work(search.ledger) < search.budget);
         run++) {
        cool(&search, hot);
        descend(&search, 1e-9 * hot);
        if (search.worth > best_worth) {
            best_worth = search.worth;
            free(best);
            best = model_copy_assignment(model, ledger_assignment(search.ledger));
        }
    }
    /* All the primary channels of a stretch tie here, so one that has not left its stretch has not moved. */
    for (const uint32_t *member = search.members; member < search.members + search.count; member++)
        if (!has_left(&search, *member, best[*member]) && model_allows(model, *member, request->start[*member]))
            best[*member] = request->start[*member];
    ledger_destroy(search.ledger);
    free(search.members);
    return best;
}

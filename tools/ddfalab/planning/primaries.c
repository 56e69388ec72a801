#include "tools/ddfalab/planning/primaries.h"

#include <stdlib.h>

#include "tools/ddfalab/model/air.h"

#define SWEEPS_MAX 8
/* Less than what one idle neighbour counts for. */
#define LEAST_GAIN 0.1

static double colliders_on(const struct model *model, const uint8_t *plan, uint32_t cluster, uint8_t band)
{
    const struct air_lists *const heard = &model->air->heard;
    struct contention contention = {.busy = NAN};
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const uint32_t other = heard->links[i].other;
        const double coupling = model_coupling(model, other, plan[other], cluster, band);
        if (coupling > 0)
            airtime_add(&contention, heard->links[i].received_mw * coupling, air_load(model, other),
                        airtime_unmatched(model_span(model, cluster, band), model_span(model, other, plan[other])));
    }
    return contention.colliders;
}

static uint8_t best_primary(const struct model *model, const uint8_t *plan, uint32_t cluster, uint8_t own)
{
    const struct form *const form = spread_form(&model->spread, cluster);
    uint8_t best = own;
    double least = colliders_on(model, plan, cluster, own) - LEAST_GAIN;
    for (uint8_t band = 0; least > 0 && band < model->bands.count; band++) {
        if (band == own || form->stretch[band] != form->stretch[own] || !model_allows(model, cluster, band))
            continue;
        const double colliders = colliders_on(model, plan, cluster, band);
        if (colliders < least) {
            least = colliders;
            best = band;
        }
    }
    return best;
}

static bool may_move(const struct model *model, const uint8_t *today, enum match_whom whom, const uint8_t *plan,
                     uint32_t cluster)
{
    if (plan[cluster] == NO_BAND || model_is_fixed(model, cluster) ||
        model_span(model, cluster, plan[cluster])->width_mhz == SUBCHANNEL_MHZ)
        return false;
    return whom == MATCH_ALL ||
           (model->site->clusters[cluster].band && (whom == MATCH_MOVING) == (today[cluster] != plan[cluster]));
}

void primaries_match(const struct model *model, const uint8_t *today, enum match_whom whom, uint8_t *plan)
{
    if (!model->air || !model->match_primary)
        return;
    /* Those that move anyway arrive one by one, so that they follow those already there and not each other. */
    uint8_t *const wanted = model_copy_assignment(model, plan);
    for (uint32_t cluster = 0; whom != MATCH_STAYING && cluster < model->cluster_count; cluster++)
        if (may_move(model, today, whom, wanted, cluster))
            plan[cluster] = NO_BAND;
    bool moved = true;
    for (unsigned sweep = 0; moved && sweep < SWEEPS_MAX; sweep++) {
        moved = false;
        for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
            if (!may_move(model, today, whom, wanted, cluster))
                continue;
            const uint8_t own = plan[cluster];
            plan[cluster] = best_primary(model, plan, cluster, own == NO_BAND ? wanted[cluster] : own);
            moved |= plan[cluster] != own;
        }
    }
    free(wanted);
}

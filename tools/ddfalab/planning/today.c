#include "tools/ddfalab/planning/today.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/model/air.h"
#include "tools/ddfalab/planning/matching.h"

/* Changes times emitters. */
#define RANKING_WORK_MAX 3e7
/* Under airtime, power decides only between changes that are otherwise equal. */
#define POWER_WEIGHT 1e-9
#define SCORE_TIE 1e-9

/* What a sender costs a receiver, by the measure that the clusters choose by. */
static double harm(const struct model *model, uint32_t sender, uint8_t sent_on, uint32_t receiver, uint8_t heard_on)
{
    if (sent_on == NO_BAND || heard_on == NO_BAND || receiver >= model->cluster_count)
        return 0;
    const double coupling = model_coupling(model, sent_on, heard_on);
    const double power_mw = coupling > 0 ? coupling * model_received_mw(model, sender, receiver) : 0;
    if (!model->by_airtime || power_mw == 0)
        return power_mw;
    const double offer = sender < model->cluster_count ? air_offer(model, sender, sent_on, receiver, heard_on) : 1;
    return (1 - model->site->clusters[receiver].idle) * offer + POWER_WEIGHT * power_mw;
}

/* How much less a cluster and another emitter harm each other once the first has changed. */
static double relief(const struct model *model, uint32_t cluster, uint8_t from, uint8_t to, uint32_t other, uint8_t its)
{
    return harm(model, cluster, from, other, its) + harm(model, other, its, cluster, from) -
           harm(model, cluster, to, other, its) - harm(model, other, its, cluster, to);
}

static void rank_changes(const struct model *model, const uint8_t *plan, struct today *today)
{
    struct plan_change *const changes = today->changes;
    const uint8_t *const old = today->assignment;
    double *const gain = xcalloc(model->cluster_count, sizeof *gain);
    for (uint32_t i = 0; i < today->change_count; i++) {
        const uint32_t cluster = changes[i].cluster;
        for (uint32_t other = 0; other < model->emitter_count; other++)
            gain[cluster] += relief(model, cluster, old[cluster], plan[cluster], other, old[other]);
    }
    struct field *const field = field_create(model, old);
    for (uint32_t done = 0; done < today->change_count; done++) {
        uint32_t best = done;
        for (uint32_t i = done + 1; i < today->change_count; i++)
            best = gain[changes[i].cluster] > gain[changes[best].cluster] ? i : best;
        const uint32_t moved = changes[best].cluster;
        changes[best] = changes[done];
        field_move(field, moved, plan[moved]);
        changes[done] = (struct plan_change){moved, field_score(field)};
        for (uint32_t i = done + 1; i < today->change_count; i++) {
            const uint32_t cluster = changes[i].cluster;
            gain[cluster] += relief(model, cluster, old[cluster], plan[cluster], moved, plan[moved]) -
                             relief(model, cluster, old[cluster], plan[cluster], moved, old[moved]);
        }
    }
    field_destroy(field);
    free(gain);
}

bool today_assess(const struct model *model, const uint8_t *plan, struct today *today)
{
    *today = (struct today){0};
    bool any = false;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        any |= model->site->clusters[cluster].band && !model_is_fixed(model, cluster);
    if (!any)
        return false;

    today->assignment = memcpy(xcalloc(model->emitter_count, 1), plan, model->emitter_count);
    today->changes = xcalloc(model->cluster_count, sizeof *today->changes);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        const uint8_t given = model_given_band(model, cluster);
        if (given == NO_BAND)
            today->unknown++;
        else if (given != plan[cluster])
            today->changes[today->change_count++].cluster = cluster;
        today->assignment[cluster] = given == NO_BAND ? plan[cluster] : given;
    }
    today->score = score_assignment(model, today->assignment);
    today->ranked = (double)today->change_count * model->emitter_count <= RANKING_WORK_MAX;
    if (today->ranked)
        rank_changes(model, plan, today);
    return true;
}

void today_free(struct today *today)
{
    free(today->assignment);
    free(today->changes);
    *today = (struct today){0};
}

uint32_t today_count_changes(const struct model *model, const struct today *today, const uint8_t *plan)
{
    uint32_t count = 0;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        count += model->site->clusters[cluster].band && today->assignment[cluster] != plan[cluster];
    return count;
}

void today_relabel(const struct model *model, const struct today *today, uint8_t *plan)
{
    const uint8_t count = model->bands.count;
    uint32_t staying[BANDS_MAX * BANDS_MAX] = {0};
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (!model_is_fixed(model, cluster) && model->site->clusters[cluster].band &&
            today->assignment[cluster] < count)
            staying[plan[cluster] * count + today->assignment[cluster]]++;
    uint8_t renamed[BANDS_MAX];
    matching_find(staying, count, renamed);

    uint8_t *const other = memcpy(xcalloc(model->emitter_count, 1), plan, model->emitter_count);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (!model_is_fixed(model, cluster))
            other[cluster] = renamed[plan[cluster]];
    if (score_assignment(model, other).interference_mw <=
        score_assignment(model, plan).interference_mw * (1 + SCORE_TIE))
        memcpy(plan, other, model->cluster_count);
    free(other);
}

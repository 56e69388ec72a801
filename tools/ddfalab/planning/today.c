#include "tools/ddfalab/planning/today.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/planning/matching.h"

/* In changes tried times emitters. */
#define ROUND_WORK_MAX 3e7
#define RANKING_WORK_MAX 6e7
#define SCORE_TIE 1e-9

static bool is_better(const struct model *model, const struct score *a, const struct score *b)
{
    if (model->unit == COST_AIRTIME && fabs(a->airtime - b->airtime) > SCORE_TIE)
        return a->airtime > b->airtime;
    return a->interference_mw < b->interference_mw;
}

/* Each round tries every change that is left. Once the work is spent, the last round's trials order the rest. */
static void rank_changes(const struct model *model, const uint8_t *plan, struct today *today)
{
    struct plan_change *const end = today->changes + today->change_count;
    struct field *const field = field_create(model, today->assignment);
    double work = 0;
    for (struct plan_change *next = today->changes; next < end; next++) {
        const bool trying = work < RANKING_WORK_MAX;
        struct plan_change *best = next;
        for (struct plan_change *change = next; change < end; change++) {
            if (trying) {
                field_move(field, change->cluster, plan[change->cluster]);
                change->after = field_score(field);
                field_move(field, change->cluster, today->assignment[change->cluster]);
                work += model->emitter_count;
            }
            best = is_better(model, &change->after, &best->after) ? change : best;
        }
        const uint32_t cluster = best->cluster;
        *best = *next;
        field_move(field, cluster, plan[cluster]);
        *next = (struct plan_change){cluster, field_score(field)};
    }
    field_destroy(field);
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
    today->ranked = (double)today->change_count * model->emitter_count <= ROUND_WORK_MAX;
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

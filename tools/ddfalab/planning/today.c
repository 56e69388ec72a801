#include "tools/ddfalab/planning/today.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/planning/matching.h"
#include "tools/ddfalab/planning/primaries.h"
#include "tools/ddfalab/planning/search/annealing.h"

#define SCORE_TIE 1e-9
/* Of two lists of changes whose scores are this close, the shorter is the better. */
#define SLIVER 0.005
/* A plan that gains less than this over the advice would be shown as the same, with more changes. */
#define UNSEEN_AIRTIME 0.0005

bool today_is_known(const struct model *model)
{
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (model->site->clusters[cluster].band && !model_is_fixed(model, cluster))
            return true;
    return false;
}

static void relabel(const struct model *model, const struct today *today, struct reference *reference)
{
    uint8_t *const plan = reference->assignment;
    const uint8_t count = model->bands.count;
    uint32_t staying[BANDS_MAX * BANDS_MAX] = {0};
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (!model_is_fixed(model, cluster) && model->site->clusters[cluster].band &&
            today->assignment[cluster] < count)
            staying[plan[cluster] * count + today->assignment[cluster]]++;
    uint8_t renamed[BANDS_MAX];
    matching_find(staying, count, renamed);

    uint8_t *const other = model_copy_assignment(model, plan);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (!model_is_fixed(model, cluster))
            other[cluster] = model_usable_band(model, cluster, renamed[plan[cluster]]);
    const struct score score = score_assignment(model, other);
    if (score_gain(model, &score, &reference->score) > -SCORE_TIE &&
        score.interference_mw <= reference->score.interference_mw * (1 + SCORE_TIE)) {
        memcpy(plan, other, model->cluster_count);
        reference->score = score;
    }
    free(other);
}

static bool is_better(const struct steps *steps, const struct steps *other, double gain)
{
    if (steps->ranked != other->ranked)
        return steps->ranked;
    return fabs(gain) > SLIVER || steps->count == other->count ? gain > SCORE_TIE : steps->count < other->count;
}

/* The best plan may differ from today's everywhere, and pay only once all of it is done. So a second search pays for
 * each change. Merit decides between the two, since it also asks how evenly the airtime is shared. */
static struct steps central_steps(const struct model *model, const uint8_t *today, const struct reference *reference,
                                  uint64_t seed, const struct progress *progress)
{
    const struct annealing request = {.start = today,
                                      .change_price = steps_least_gain(model, &reference->score),
                                      .keep_unlisted = true,
                                      .seed = seed,
                                      .progress = progress,
                                      .task = "searching for the fewest changes"};
    uint8_t *const target = annealing_solve(model, &request);
    struct steps near = steps_find(model, today, target, true, progress);
    struct steps far = steps_find(model, today, reference->assignment, true, progress);
    free(target);
    const double gain = model->unit == COST_AIRTIME ? (far.merit - near.merit) / (100 * request.change_price)
                                                    : score_gain(model, &far.score, &near.score);
    const bool go_far = is_better(&far, &near, gain);
    steps_free(go_far ? &near : &far);
    return go_far ? far : near;
}

static struct steps choose_steps(const struct model *model, const uint8_t *ended, const struct reference *reference,
                                 uint64_t seed, const struct progress *progress, struct today *today)
{
    struct steps local = steps_find(model, today->assignment, ended, false, progress);
    if (!reference->assignment)
        return local;
    struct steps central = central_steps(model, today->assignment, reference, seed, progress);
    today->central = is_better(&central, &local, score_gain(model, &central.score, &local.score));
    steps_free(today->central ? &local : &central);
    return today->central ? central : local;
}

static void list_matches(const struct model *model, struct today *today)
{
    uint8_t *const matched = model_copy_assignment(model, today->plan);
    primaries_match(model, today->assignment, MATCH_STAYING, matched);
    today->matches = xcalloc(model->cluster_count, sizeof *today->matches);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (matched[cluster] != today->plan[cluster])
            today->matches[today->match_count++] = (struct plan_change){.cluster = cluster, .to = matched[cluster]};
    free(matched);
}

static void score_each(const struct model *model, struct today *today)
{
    struct field *const field = field_create(model, today->plan);
    today->interference_mw = xcalloc(model->cluster_count, sizeof *today->interference_mw);
    today->airtime = model->air ? xcalloc(model->cluster_count, sizeof *today->airtime) : NULL;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        double by_band_mw[BANDS_MAX];
        field_interference(field, cluster, by_band_mw);
        today->interference_mw[cluster] =
            today->plan[cluster] == NO_BAND ? NAN : by_band_mw[today->plan[cluster]] + model->noise_mw;
        if (today->airtime)
            today->airtime[cluster] = field_airtime(field, cluster);
    }
    field_destroy(field);
}

void today_assess(const struct model *model, const uint8_t *ended, struct reference *reference, uint64_t seed,
                  const struct progress *progress, struct today *today)
{
    *today = (struct today){.assignment = model_copy_assignment(model, ended)};
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        if (model->site->clusters[cluster].band)
            today->assignment[cluster] = model_given_band(model, cluster);
        else
            today->unknown += ended[cluster] != NO_BAND;
    }
    today->score = score_assignment(model, today->assignment);
    if (reference->assignment)
        relabel(model, today, reference);

    const struct steps steps = choose_steps(model, ended, reference, seed, progress, today);
    today->plan = steps.plan;
    today->plan_score = steps.score;
    today->changes = steps.changes;
    today->change_count = steps.count;
    today->ranked = steps.ranked;
    primaries_match(model, today->assignment, MATCH_MOVING, today->plan);
    for (struct plan_change *change = today->changes; change < today->changes + today->change_count; change++)
        change->to = today->plan[change->cluster];
    const double least_gain = model->unit == COST_AIRTIME ? -UNSEEN_AIRTIME : SCORE_TIE;
    if (reference->assignment && score_gain(model, &today->plan_score, &reference->score) > least_gain) {
        memcpy(reference->assignment, today->plan, model->cluster_count);
        reference->score = today->plan_score;
    }
    list_matches(model, today);
    score_each(model, today);
}

void today_free(struct today *today)
{
    free(today->assignment);
    free(today->plan);
    free(today->changes);
    free(today->interference_mw);
    free(today->airtime);
    free(today->matches);
    *today = (struct today){0};
}

uint32_t today_count_changes(const struct model *model, const struct today *today, const uint8_t *plan)
{
    uint32_t count = 0;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        count += model->site->clusters[cluster].band && today->assignment[cluster] != plan[cluster];
    return count;
}

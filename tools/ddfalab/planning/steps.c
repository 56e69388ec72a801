#include "tools/ddfalab/planning/steps.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/model/air.h"
#include "tools/ddfalab/model/reach.h"
#include "tools/ddfalab/planning/search/ledger.h"

#define LEAST_SHARE 0.01
/* Beyond this many, no one radio holds a per cent of the score, however badly off it is. */
#define COUNTED_MAX 100

#define GROUP_MAX 4
#define PARTNERS 8
#define REQUIRED_SWEEPS 4

/* In changes times emitters. */
#define RANKED_MAX 1e8
/* In ledger_work's units. Until the first is spent, every change is tried anew after each step. */
#define THOROUGH_WORK 2e7
#define GROUP_WORK_PER_CLUSTER 2e5

/* The best step that begins with one cluster's change, as it was last tried. */
struct offer {
    uint32_t members[GROUP_MAX], size;
    double gain; /* for each change; 0 if the step is not worth making */
    uint32_t tried_at_step;
};

struct ranking {
    const struct model *model;
    const uint8_t *today;
    uint8_t *target;
    struct ledger *ledger;
    struct field *field;
    struct offer *offers; /* by cluster */
    struct steps steps;
    uint32_t step;   /* the next one */
    uint32_t wanted; /* changes between today and the first target */
    double least_gain;
    const struct progress *progress;
};

static bool can_change(const struct model *model, uint32_t cluster)
{
    return model->site->clusters[cluster].band && !model_is_fixed(model, cluster);
}

double steps_least_gain(const struct model *model, const struct score *score)
{
    double movable = 0, loads = 0;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        movable += !model_is_fixed(model, cluster);
        loads += model_is_fixed(model, cluster) ? 0 : air_load(model, cluster);
    }
    const double each =
        model->unit == COST_AIRTIME ? score->airtime * loads / movable : score->interference_mw + model->noise_mw;
    return LEAST_SHARE * each * fmin(movable, COUNTED_MAX);
}

static bool is_unchanged(const struct ranking *ranking, uint32_t cluster)
{
    return ledger_assignment(ranking->ledger)[cluster] == ranking->today[cluster] &&
           can_change(ranking->model, cluster);
}

static bool is_pending(const struct ranking *ranking, uint32_t cluster)
{
    return ranking->target[cluster] != ranking->today[cluster] && is_unchanged(ranking, cluster);
}

static double gain_of(const struct ranking *ranking, struct effect effect)
{
    return ranking->model->unit == COST_AIRTIME ? effect.airtime : -effect.interference_mw;
}

/* Each per cent of airtime may cost a decibel of interference, and no more. */
static bool is_worthwhile(const struct ranking *ranking, struct effect effect)
{
    const struct score *const score = &ranking->steps.score;
    const double before_mw = score->active * (score->interference_mw + ranking->model->noise_mw);
    const double percent = gain_of(ranking, effect) / ranking->least_gain;
    return percent >= 1 && effect.merit > 0 && effect.interference_mw <= before_mw * (from_db(percent) - 1);
}

struct partners {
    const struct ranking *ranking;
    uint32_t clusters[PARTNERS], count;
    double gains[PARTNERS];
};

/* Keeps the nearest of those that have yet to change. */
static void note_partners(void *context, uint32_t first, uint32_t count, const double *gain)
{
    struct partners *const partners = context;
    const uint32_t *const member_at = reach_cells(partners->ranking->model->reach)->member_at + first;
    for (uint32_t i = 0; i < count; i++) {
        if (gain[i] <= partners->gains[PARTNERS - 1] || !is_pending(partners->ranking, member_at[i]))
            continue;
        uint32_t place = partners->count < PARTNERS ? partners->count++ : PARTNERS - 1;
        for (; place > 0 && partners->gains[place - 1] < gain[i]; place--) {
            partners->gains[place] = partners->gains[place - 1];
            partners->clusters[place] = partners->clusters[place - 1];
        }
        partners->gains[place] = gain[i];
        partners->clusters[place] = member_at[i];
    }
}

/* The change beside a group that does it the most good, or false if there is none. */
static bool find_partner(struct ranking *ranking, const struct offer *group, uint32_t *best)
{
    double most = -INFINITY;
    for (uint32_t member = 0; member < group->size; member++) {
        struct partners partners = {.ranking = ranking};
        reach_senders(ranking->model->reach, group->members[member], note_partners, &partners);
        for (const uint32_t *other = partners.clusters; other < partners.clusters + partners.count; other++) {
            const double merit = ledger_try(ranking->ledger, *other, ranking->target[*other]).merit;
            if (merit > most) {
                most = merit;
                *best = *other;
            }
        }
    }
    return isfinite(most);
}

/* Grows a group until it is worth making, and owes that to acting together: slivers that merely add up do not count. */
static void grow_group(struct ranking *ranking, struct offer *group)
{
    struct effect together = {0};
    double apart = 0;
    uint32_t next = group->members[0];
    for (group->size = 0; group->gain == 0 && group->size < GROUP_MAX;) {
        for (uint32_t i = 0; i < group->size; i++)
            ledger_move(ranking->ledger, group->members[i], ranking->target[group->members[i]]);
        const bool found = group->size == 0 || find_partner(ranking, group, &next);
        if (found)
            together = effect_sum(together, ledger_try(ranking->ledger, next, ranking->target[next]));
        for (uint32_t i = 0; i < group->size; i++)
            ledger_move(ranking->ledger, group->members[i], ranking->today[group->members[i]]);
        if (!found)
            return;
        group->members[group->size++] = next;
        const struct effect alone = ledger_try(ranking->ledger, next, ranking->target[next]);
        if (is_worthwhile(ranking, alone))
            return;
        apart += alone.merit;
        if (is_worthwhile(ranking, together) && together.merit - apart >= ranking->least_gain)
            group->gain = gain_of(ranking, together) / group->size;
    }
}

static void make_offer(struct ranking *ranking, uint32_t cluster, bool with_groups)
{
    struct offer *const offer = &ranking->offers[cluster];
    *offer = (struct offer){.members = {cluster}, .size = 1, .tried_at_step = ranking->step};
    if (!is_pending(ranking, cluster))
        return;
    const struct effect effect = ledger_try(ranking->ledger, cluster, ranking->target[cluster]);
    if (is_worthwhile(ranking, effect))
        offer->gain = gain_of(ranking, effect);
    else if (with_groups &&
             ledger_work(ranking->ledger) < THOROUGH_WORK + GROUP_WORK_PER_CLUSTER * ranking->model->cluster_count)
        grow_group(ranking, offer);
}

static void make_all_offers(struct ranking *ranking, bool with_groups)
{
    for (uint32_t cluster = 0; cluster < ranking->model->cluster_count; cluster++)
        make_offer(ranking, cluster, with_groups);
}

/* Old offers are tried anew only when they come to the top. NULL if none is left. */
static const struct offer *best_offer(struct ranking *ranking)
{
    for (;;) {
        const struct offer *best = ranking->offers;
        for (uint32_t cluster = 1; cluster < ranking->model->cluster_count; cluster++)
            best = ranking->offers[cluster].gain > best->gain ? &ranking->offers[cluster] : best;
        if (best->gain == 0 || best->tried_at_step == ranking->step)
            return best->gain > 0 ? best : NULL;
        make_offer(ranking, best->members[0], best->size > 1);
    }
}

static void take(struct ranking *ranking, const uint32_t *members, uint32_t size)
{
    struct steps *const steps = &ranking->steps;
    for (const uint32_t *member = members; member < members + size; member++) {
        steps->merit += ledger_move(ranking->ledger, *member, ranking->target[*member]).merit;
        field_move(ranking->field, *member, ranking->target[*member]);
    }
    field_mend(ranking->field);
    steps->score = field_score(ranking->field);
    for (const uint32_t *member = members; member < members + size; member++)
        steps->changes[steps->count++] = (struct plan_change){
            *member, ranking->target[*member], !model_allows(ranking->model, *member, ranking->today[*member]),
            ranking->step, steps->score};
    ranking->step++;
    progress_tell(ranking->progress, "ranking the changes", fmin((double)steps->count / ranking->wanted, 1));
    ranking->least_gain = steps_least_gain(ranking->model, &steps->score);
}

/* Returns whether it took any. On a large site, groups wait until no single change is left. */
static bool take_worthwhile(struct ranking *ranking)
{
    const uint32_t first_step = ranking->step;
    for (unsigned idle_rounds = 0; idle_rounds < 2;) {
        const bool thorough = ledger_work(ranking->ledger) < THOROUGH_WORK && ranking->wanted <= COUNTED_MAX;
        make_all_offers(ranking, thorough || idle_rounds > 0);
        idle_rounds += thorough ? 2 : 1;
        for (const struct offer *offer; (offer = best_offer(ranking));) {
            take(ranking, offer->members, offer->size);
            idle_rounds = 0;
            if (thorough)
                break;
        }
    }
    return ranking->step > first_step;
}

static void aim_at_best_band(struct ranking *ranking, uint32_t cluster)
{
    double most = -INFINITY;
    for (uint8_t band = 0; band < ranking->model->bands.count; band++) {
        if (!model_allows(ranking->model, cluster, band))
            continue;
        const double merit = ledger_try(ranking->ledger, cluster, band).merit;
        if (merit > most) {
            most = merit;
            ranking->target[cluster] = band;
        }
    }
}

static bool must_move(const struct ranking *ranking, uint32_t cluster)
{
    return is_unchanged(ranking, cluster) && !model_allows(ranking->model, cluster, ranking->today[cluster]);
}

/* The targets of those that must move count on changes that were left out. So they choose again, but only once all of
 * them have left the bands that are not allowed. */
static void take_required(struct ranking *ranking)
{
    uint32_t *const movers = xcalloc(ranking->model->cluster_count, sizeof *movers), *end = movers;
    for (uint32_t cluster = 0; cluster < ranking->model->cluster_count; cluster++)
        if (must_move(ranking, cluster))
            *end++ = cluster;
    for (unsigned sweep = 0; sweep <= REQUIRED_SWEEPS; sweep++) {
        for (const uint32_t *mover = movers; mover < end; mover++) {
            if (sweep > 0)
                aim_at_best_band(ranking, *mover);
            ledger_move(ranking->ledger, *mover, ranking->target[*mover]);
        }
    }
    for (const uint32_t *mover = movers; mover < end; mover++)
        ledger_move(ranking->ledger, *mover, ranking->today[*mover]);
    for (const uint32_t *mover = movers; mover < end; mover++)
        take(ranking, mover, 1);
    free(movers);
}

static void rank(struct ranking *ranking, bool beyond)
{
    const struct model *const model = ranking->model;
    take_worthwhile(ranking);
    take_required(ranking);
    while (beyond) {
        for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
            if (is_unchanged(ranking, cluster))
                aim_at_best_band(ranking, cluster);
        beyond = take_worthwhile(ranking);
    }
}

struct steps steps_find(const struct model *model, const uint8_t *today, const uint8_t *target, bool beyond,
                        const struct progress *progress)
{
    struct steps steps = {.changes = xcalloc(model->cluster_count, sizeof *steps.changes),
                          .plan = model_copy_assignment(model, today)};
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        if (can_change(model, cluster) && target[cluster] != today[cluster]) {
            steps.plan[cluster] = target[cluster];
            steps.changes[steps.count] = (struct plan_change){.cluster = cluster,
                                                              .to = target[cluster],
                                                              .required = !model_allows(model, cluster, today[cluster]),
                                                              .step = steps.count + 1};
            steps.count++;
        }
    }
    if ((double)steps.count * model->emitter_count > RANKED_MAX) {
        steps.score = score_assignment(model, steps.plan);
        return steps;
    }

    struct ranking ranking = {.model = model,
                              .today = today,
                              .target = steps.plan,
                              .ledger = ledger_create(model, today),
                              .field = field_create(model, today),
                              .offers = xcalloc(model->cluster_count, sizeof *ranking.offers),
                              .steps = {.changes = steps.changes, .ranked = true},
                              .step = 1,
                              .wanted = steps.count,
                              .progress = progress};
    ranking.steps.score = field_score(ranking.field);
    ranking.least_gain = steps_least_gain(model, &ranking.steps.score);
    rank(&ranking, beyond);
    ranking.steps.plan = model_copy_assignment(model, ledger_assignment(ranking.ledger));
    ledger_destroy(ranking.ledger);
    field_destroy(ranking.field);
    free(ranking.offers);
    free(ranking.target);
    return ranking.steps;
}

void steps_free(struct steps *steps)
{
    free(steps->changes);
    free(steps->plan);
}

#include "tools/ddfalab/planning/search/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/model/air.h"
#include "tools/ddfalab/model/reach.h"

/* The mean share is highest when a few have their channels to themselves and the rest starve on one. So this part of a
 * cluster's merit is the logarithm of its share, as in proportional fairness, and only the remainder is the share. */
#define FAIRNESS 0.33
/* Neighbours louder than -70 dBm also drown the clients' signals. Each further dB costs this much of a share. */
#define LOUD_MW 1e-7
#define LOSS_PER_DB 0.003

#define MOVE_WORK 20
#define LINK_WORK 2
#define MERIT_WORK 12

/* What reaches one cluster where it is. */
struct exposure {
    double offered, received_mw, merit;
};

struct ledger {
    const struct model *model;
    uint8_t *assignment;
    uint8_t *stretches;         /* by emitter */
    struct exposure *exposures; /* NULL unless the clusters choose by airtime */
    double work;
};

static double from_interferers_mw(const struct ledger *ledger, uint32_t cluster, uint8_t stretch)
{
    const struct model *const model = ledger->model;
    double sum_mw = 0;
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++)
        sum_mw += model_received_mw(model, emitter, cluster) *
                  spread_coupling(&model->spread, ledger->stretches[emitter], stretch);
    return sum_mw;
}

static struct exposure appraise(struct ledger *ledger, double offered, double received_mw)
{
    const double share = air_share(fmax(offered, 0));
    const double loud_db = received_mw > LOUD_MW ? to_db(received_mw / LOUD_MW) : 0;
    ledger->work += MERIT_WORK;
    return (struct exposure){fmax(offered, 0), received_mw,
                             (1 - FAIRNESS) * share + FAIRNESS * log(share) - LOSS_PER_DB * loud_db};
}

static struct exposure expose(struct ledger *ledger, uint32_t cluster, uint8_t stretch)
{
    const struct model *const model = ledger->model;
    const struct air_lists *const heard = &model->air->heard;
    double offered = 0, received_mw = from_interferers_mw(ledger, cluster, stretch);
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const struct air_link *const link = &heard->links[i];
        const double coupling = spread_coupling(&model->spread, ledger->stretches[link->other], stretch);
        offered += air_load(model, link->other) * air_deferral(link, coupling);
        received_mw += link->received_mw * coupling;
        ledger->work += LINK_WORK;
    }
    return appraise(ledger, offered, received_mw);
}

static struct effect replace(struct ledger *ledger, uint32_t cluster, struct exposure after, bool lasting)
{
    const struct exposure before = ledger->exposures[cluster];
    const double load = air_load(ledger->model, cluster);
    if (lasting)
        ledger->exposures[cluster] = after;
    return (struct effect){load * (air_share(after.offered) - air_share(before.offered)),
                           after.received_mw - before.received_mw, load * (after.merit - before.merit)};
}

static struct effect by_airtime(struct ledger *ledger, uint32_t cluster, uint8_t from, uint8_t to, bool lasting)
{
    const struct model *const model = ledger->model;
    const struct air_lists *const hearers = &model->air->hearers;
    struct effect effect = replace(ledger, cluster, expose(ledger, cluster, to), lasting);
    for (size_t i = hearers->first[cluster]; i < hearers->first[cluster + 1]; i++) {
        const struct air_link *const link = &hearers->links[i];
        const double was = spread_coupling(&model->spread, from, ledger->stretches[link->other]);
        const double is = spread_coupling(&model->spread, to, ledger->stretches[link->other]);
        ledger->work += LINK_WORK;
        if (was == is)
            continue;
        const struct exposure *const before = &ledger->exposures[link->other];
        const double more = air_load(model, cluster) * (air_deferral(link, is) - air_deferral(link, was));
        const struct exposure after =
            appraise(ledger, before->offered + more, before->received_mw + link->received_mw * (is - was));
        effect = effect_sum(effect, replace(ledger, link->other, after, lasting));
    }
    return effect;
}

struct tally {
    struct ledger *ledger;
    const double *powers_mw;          /* by slot; NULL to count each as 1 */
    double change[STRETCHES_MAX + 1]; /* in coupling, by the other's stretch */
    double sum;
};

static void add_to_tally(void *context, uint32_t first, uint32_t count, const double *gain)
{
    struct tally *const tally = context;
    const uint32_t *const member_at = reach_cells(tally->ledger->model->reach)->member_at + first;
    const uint8_t *const stretches = tally->ledger->stretches;
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += gain[i] * tally->change[stretches[member_at[i]]] * (tally->powers_mw ? tally->powers_mw[first + i] : 1);
    tally->sum += sum;
    tally->ledger->work += count;
}

static struct effect by_power(struct ledger *ledger, uint32_t cluster, uint8_t from, uint8_t to)
{
    const struct model *const model = ledger->model;
    const struct spread *const spread = &model->spread;
    struct tally suffered = {ledger, reach_powers_mw(model->reach), {0}, 0}, caused = {ledger, NULL, {0}, 0};
    for (uint8_t other = 0; other < spread->stretch_count; other++) {
        suffered.change[other] = spread_coupling(spread, other, to) - spread_coupling(spread, other, from);
        caused.change[other] = spread_coupling(spread, to, other) - spread_coupling(spread, from, other);
    }
    reach_senders(model->reach, cluster, add_to_tally, &suffered);
    reach_hearers(model->reach, cluster, add_to_tally, &caused);
    const double more_mw = suffered.sum + model->emitters[cluster].power_mw * caused.sum +
                           from_interferers_mw(ledger, cluster, to) - from_interferers_mw(ledger, cluster, from);
    return (struct effect){.interference_mw = more_mw, .merit = -more_mw};
}

static struct effect account(struct ledger *ledger, uint32_t cluster, uint8_t band, bool lasting)
{
    const uint8_t from = ledger->stretches[cluster], to = spread_stretch(&ledger->model->spread, cluster, band);
    struct effect effect = {0};
    ledger->work += MOVE_WORK;
    if (from != to)
        effect =
            ledger->exposures ? by_airtime(ledger, cluster, from, to, lasting) : by_power(ledger, cluster, from, to);
    if (lasting) {
        ledger->assignment[cluster] = band;
        ledger->stretches[cluster] = to;
    }
    return effect;
}

struct effect ledger_try(struct ledger *ledger, uint32_t cluster, uint8_t band)
{
    return account(ledger, cluster, band, false);
}

struct effect ledger_move(struct ledger *ledger, uint32_t cluster, uint8_t band)
{
    return account(ledger, cluster, band, true);
}

struct ledger *ledger_create(const struct model *model, const uint8_t *assignment)
{
    struct ledger *const ledger = xcalloc(1, sizeof *ledger);
    ledger->model = model;
    ledger->assignment = model_copy_assignment(model, assignment);
    ledger->stretches = xcalloc(model->emitter_count, 1);
    for (uint32_t emitter = 0; emitter < model->emitter_count; emitter++)
        ledger->stretches[emitter] = spread_stretch(&model->spread, emitter, assignment[emitter]);
    if (model->unit == COST_AIRTIME)
        ledger->exposures = xcalloc(model->cluster_count, sizeof *ledger->exposures);
    for (uint32_t cluster = 0; ledger->exposures && cluster < model->cluster_count; cluster++)
        ledger->exposures[cluster] = expose(ledger, cluster, ledger->stretches[cluster]);
    return ledger;
}

void ledger_destroy(struct ledger *ledger)
{
    free(ledger->assignment);
    free(ledger->stretches);
    free(ledger->exposures);
    free(ledger);
}

const uint8_t *ledger_assignment(const struct ledger *ledger)
{
    return ledger->assignment;
}

double ledger_work(const struct ledger *ledger)
{
    return ledger->work;
}

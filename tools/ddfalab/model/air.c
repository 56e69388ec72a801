#include "tools/ddfalab/model/air.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/model/reach.h"

/* No fainter beacon is decoded, and the daemon keeps no more than so many. */
#define AUDIBLE_DBM (-95.0)
#define HEARD_MAX 512
/* A visit of 0.1 s samples bursty traffic: at half load, the busy share errs by this for each dB of channel.fading. */
#define BUSY_ERROR_PER_DB 0.05

struct listening {
    const struct model *model;
    double least_mw;
    struct air_link *links;
    size_t count, capacity;
};

static void note_audible(void *context, uint32_t first, uint32_t count, const double *gain)
{
    struct listening *const listening = context;
    const struct reach *const reach = listening->model->reach;
    for (uint32_t i = 0; i < count; i++) {
        const double received_mw = reach_powers_mw(reach)[first + i] * gain[i];
        if (received_mw < listening->least_mw)
            continue;
        listening->links = xgrow(listening->links, listening->count, &listening->capacity, sizeof *listening->links);
        listening->links[listening->count++] =
            (struct air_link){reach_cells(reach)->member_at[first + i], (float)received_mw, 0};
    }
}

static int by_loudness(const void *left, const void *right)
{
    const struct air_link *const a = left, *const b = right;
    if (a->received_mw != b->received_mw)
        return a->received_mw > b->received_mw ? -1 : 1;
    return a->other < b->other ? -1 : 1;
}

static struct air_lists list_heard(const struct model *model)
{
    size_t *const first = xcalloc((size_t)model->cluster_count + 1, sizeof *first);
    struct listening listening = {model, from_db(AUDIBLE_DBM), xcalloc(HEARD_MAX, sizeof(struct air_link)), 0,
                                  HEARD_MAX};
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        reach_senders(model->reach, cluster, note_audible, &listening);
        if (listening.count - first[cluster] > HEARD_MAX) {
            qsort(listening.links + first[cluster], listening.count - first[cluster], sizeof *listening.links,
                  by_loudness);
            listening.count = first[cluster] + HEARD_MAX;
        }
        first[cluster + 1] = listening.count;
        for (size_t i = first[cluster]; i < listening.count; i++)
            listening.links[i].back_mw = (float)model_received_mw(model, cluster, listening.links[i].other);
    }
    return (struct air_lists){first, listening.links};
}

static struct air_lists reversed(const struct air_lists *lists, uint32_t count)
{
    const struct air_lists other = {xcalloc((size_t)count + 2, sizeof *other.first),
                                    xcalloc(lists->first[count], sizeof *other.links)};
    for (size_t i = 0; i < lists->first[count]; i++)
        other.first[lists->links[i].other + 2]++;
    for (uint32_t cluster = 0; cluster < count; cluster++)
        other.first[cluster + 2] += other.first[cluster + 1];
    for (uint32_t cluster = 0; cluster < count; cluster++)
        for (size_t i = lists->first[cluster]; i < lists->first[cluster + 1]; i++)
            other.links[other.first[lists->links[i].other + 1]++] =
                (struct air_link){cluster, lists->links[i].received_mw, lists->links[i].back_mw};
    return other;
}

struct air *air_create(const struct model *model)
{
    struct air *const air = xcalloc(1, sizeof *air);
    air->heard = list_heard(model);
    air->hearers = reversed(&air->heard, model->cluster_count);
    return air;
}

void air_destroy(struct air *air)
{
    if (!air)
        return;
    free(air->heard.first);
    free(air->heard.links);
    free(air->hearers.first);
    free(air->hearers.links);
    free(air);
}

void air_on_move(const struct model *model, const uint8_t *assignment, uint32_t cluster, uint8_t left, double *offered)
{
    const struct air_lists *const heard = &model->air->heard, *const hearers = &model->air->hearers;
    const uint8_t band = assignment[cluster];
    offered[cluster] = 0;
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const struct air_link *const link = &heard->links[i];
        offered[cluster] +=
            air_load(model, link->other) *
            air_deferral(link, model_coupling(model, link->other, assignment[link->other], cluster, band));
    }
    for (size_t i = hearers->first[cluster]; i < hearers->first[cluster + 1]; i++) {
        const struct air_link *const link = &hearers->links[i];
        const uint8_t theirs = assignment[link->other];
        const double change = air_deferral(link, model_coupling(model, cluster, band, link->other, theirs)) -
                              air_deferral(link, model_coupling(model, cluster, left, link->other, theirs));
        offered[link->other] = fmax(offered[link->other] + air_load(model, cluster) * change, 0);
    }
}

/* The share of time in which a cluster does send. */
static double sending(const struct model *model, uint32_t cluster, double offered)
{
    const double load = air_load(model, cluster);
    return load + offered > 1 ? load / (load + offered) : load;
}

static double sampled(const struct model *model, double busy, struct rng *rng)
{
    if (!rng || model->channel.fading_db == 0)
        return busy;
    const double error = BUSY_ERROR_PER_DB * model->channel.fading_db * 2 * sqrt(fmax(busy * (1 - busy), 0));
    return fmin(fmax(busy + error * rng_normal(rng), 0), 1);
}

/* The distinct stretches among a cluster's bands. The daemon takes one busy time for all the primary channels of one.
 */
struct choices {
    uint8_t count;
    uint8_t stretch[BANDS_MAX];
    uint8_t of_band[BANDS_MAX];
};

static struct choices choices_of(const struct model *model, const struct form *form)
{
    struct choices choices = {0};
    for (uint8_t band = 0; band < model->bands.count; band++) {
        uint8_t choice = 0;
        while (choice < choices.count && choices.stretch[choice] != form->stretch[band])
            choice++;
        if (choice == choices.count)
            choices.stretch[choices.count++] = form->stretch[band];
        choices.of_band[band] = choice;
    }
    return choices;
}

/* busy is by choice, and zero at first. */
static void survey(const struct model *model, const uint8_t *assignment, const double *offered, uint32_t cluster,
                   const struct choices *choices, struct rng *rng, double *busy)
{
    const struct spread *const spread = &model->spread;
    const struct air_lists *const heard = &model->air->heard;
    const uint8_t home = spread_stretch(spread, cluster, assignment[cluster]);
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const struct air_link *const link = &heard->links[i];
        const uint8_t theirs = spread_stretch(spread, link->other, assignment[link->other]);
        for (uint8_t choice = 0; choice < choices->count; choice++) {
            const double coupling = spread_coupling(spread, theirs, choices->stretch[choice]);
            if (coupling == 0)
                continue;
            /* While it listens elsewhere, those who shared its time have it to themselves. */
            const double back = choices->stretch[choice] == home ? 0 : spread_coupling(spread, home, theirs);
            const double ours = air_load(model, cluster) * airtime_deferral(back * link->back_mw);
            busy[choice] += air_deferral(link, coupling) * sending(model, link->other, offered[link->other] - ours);
        }
    }
    for (uint8_t choice = 0; choice < choices->count; choice++) {
        const double own = choices->stretch[choice] == home ? sending(model, cluster, offered[cluster]) : 0;
        busy[choice] = sampled(model, own < 1 ? airtime_without(fmin(busy[choice] + own, 1), own) : 0, rng);
    }
}

/* An interferer sends no beacon, and shows in the survey's noise, which is that of 20 MHz. */
static double noise_on(const struct model *model, const uint8_t *assignment, uint32_t cluster, uint8_t band)
{
    double sum_mw = 0;
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++)
        sum_mw += model_received_mw(model, emitter, cluster) *
                  model_coupling(model, emitter, assignment[emitter], cluster, band);
    return model->noise_mw + sum_mw / span_subchannel_count(model_span(model, cluster, band));
}

void air_scan(const struct model *model, const uint8_t *assignment, const double *offered, uint32_t cluster,
              struct rng *rng, struct airtime *found)
{
    const struct form *const form = spread_form(&model->spread, cluster);
    const struct choices choices = choices_of(model, form);
    double busy[BANDS_MAX] = {0};
    survey(model, assignment, offered, cluster, &choices, rng, busy);
    struct contention contention[BANDS_MAX];
    for (uint8_t band = 0; band < model->bands.count; band++)
        contention[band] = (struct contention){.busy = busy[choices.of_band[band]]};

    const double own = sending(model, cluster, offered[cluster]);
    const struct air_lists *const heard = &model->air->heard;
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const struct air_link link = heard->links[i];
        const uint8_t theirs = assignment[link.other];
        if (theirs == NO_BAND)
            continue;
        const double fade =
            rng && model->channel.fading_db > 0 ? from_db(model->channel.fading_db * rng_normal(rng)) : 1;
        /* Its beacon tells how busy the channel is where it stands, not how much of that is its own. */
        const double wanted = air_load(model, link.other) + offered[link.other];
        double load = wanted < 1 ? wanted : 1;
        if (model_coupling(model, cluster, assignment[cluster], link.other, theirs) > 0)
            load = airtime_without(load, own);
        for (uint8_t band = 0; band < model->bands.count; band++) {
            const double coupling = model_coupling(model, link.other, theirs, cluster, band);
            if (coupling > 0)
                airtime_add(&contention[band], link.received_mw * fade * coupling, load,
                            model->match_primary &&
                                airtime_unmatched(&form->span[band], model_span(model, link.other, theirs)));
        }
    }
    for (uint8_t band = 0; band < model->bands.count; band++) {
        found[band] = airtime_total(&contention[band], noise_on(model, assignment, cluster, band));
        if (!model_allows(model, cluster, band))
            found[band].cost = NAN;
    }
}

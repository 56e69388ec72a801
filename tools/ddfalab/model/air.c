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
            listening.links[i].deferral = (float)airtime_deferral(listening.links[i].received_mw);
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
                (struct air_link){cluster, lists->links[i].received_mw, lists->links[i].deferral};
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

double air_offer(const struct model *model, uint32_t sender, uint8_t sent_on, uint32_t receiver, uint8_t heard_on)
{
    const double coupling = model_coupling(model, sender, sent_on, receiver, heard_on);
    return coupling > 0
               ? air_load(model, sender) * airtime_deferral(coupling * model_received_mw(model, sender, receiver))
               : 0;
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
    return air_load(model, cluster) / fmax(1, air_load(model, cluster) + offered);
}

static double sampled(const struct model *model, double busy, struct rng *rng)
{
    if (!rng || model->channel.fading_db == 0)
        return busy;
    const double error = BUSY_ERROR_PER_DB * model->channel.fading_db * 2 * sqrt(fmax(busy * (1 - busy), 0));
    return fmin(fmax(busy + error * rng_normal(rng), 0), 1);
}

static double busy_on(const struct model *model, const uint8_t *assignment, const double *offered, uint32_t cluster,
                      uint8_t band)
{
    const struct air_lists *const heard = &model->air->heard;
    const uint8_t home = assignment[cluster];
    const bool at_home = spread_stretch(&model->spread, cluster, band) == spread_stretch(&model->spread, cluster, home);
    double others = 0;
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const struct air_link link = heard->links[i];
        const double heard_share =
            air_deferral(&link, model_coupling(model, link.other, assignment[link.other], cluster, band));
        if (heard_share == 0)
            continue;
        /* While it listens elsewhere, those who shared its time have it to themselves. */
        const double ours = at_home ? 0 : air_offer(model, cluster, home, link.other, assignment[link.other]);
        others += heard_share * sending(model, link.other, fmax(offered[link.other] - ours, 0));
    }
    const double own = at_home ? sending(model, cluster, offered[cluster]) : 0;
    return own < 1 ? airtime_without(fmin(others + own, 1), own) : 0;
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
    struct contention contention[BANDS_MAX];
    for (uint8_t band = 0; band < model->bands.count; band++) {
        /* The daemon takes one busy time for all the primary channels of a stretch. */
        uint8_t twin = 0;
        while (form->stretch[twin] != form->stretch[band])
            twin++;
        contention[band] = (struct contention){
            .busy = twin < band ? contention[twin].busy
                                : sampled(model, busy_on(model, assignment, offered, cluster, band), rng)};
    }

    const struct air_lists *const heard = &model->air->heard;
    for (size_t i = heard->first[cluster]; i < heard->first[cluster + 1]; i++) {
        const struct air_link link = heard->links[i];
        const uint8_t theirs = assignment[link.other];
        if (theirs == NO_BAND)
            continue;
        const double fade =
            rng && model->channel.fading_db > 0 ? from_db(model->channel.fading_db * rng_normal(rng)) : 1;
        /* Its beacon tells how busy the channel is where it stands, not how much of that is its own. */
        double load = fmin(air_load(model, link.other) + offered[link.other], 1);
        if (model_coupling(model, cluster, assignment[cluster], link.other, theirs) > 0)
            load = airtime_without(load, sending(model, cluster, offered[cluster]));
        for (uint8_t band = 0; band < model->bands.count; band++) {
            const double coupling = model_coupling(model, link.other, theirs, cluster, band);
            if (coupling > 0)
                airtime_add(&contention[band], link.received_mw * fade * coupling, load,
                            airtime_unmatched(&form->span[band], model_span(model, link.other, theirs)));
        }
    }
    for (uint8_t band = 0; band < model->bands.count; band++) {
        found[band] = airtime_total(&contention[band], noise_on(model, assignment, cluster, band));
        if (!model_allows(model, cluster, band))
            found[band].cost = NAN;
    }
}

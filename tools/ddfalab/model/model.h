/* A site on a channel: who receives how much from whom. Emitters are numbered with the site's clusters first and
 * the outside interferers after them. An assignment is one band index for each emitter, NO_BAND for a silent one. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/config.h"
#include "common/scan.h"
#include "tools/ddfalab/model/interferer.h"
#include "tools/ddfalab/model/spread.h"
#include "tools/ddfalab/sites/site.h"

/* More floors than these in between take away no more. */
#define FLOORS_BETWEEN_MAX 15

struct air;
struct reach;

struct model {
    const struct site *site;
    struct channel channel;     /* without leakage where the radios are Wi-Fi, since spread then has it */
    enum cost_unit unit;        /* of what the clusters choose by, and so of the score that leads */
    bool match_primary;         /* as wifi.match_primary */
    struct band_list bands;     /* those that clusters choose among */
    struct band_list all_bands; /* the same, and then any others that the site's file has clusters on */
    double noise_mw;
    uint32_t cluster_count, emitter_count;
    struct emitter *emitters; /* an access point's power is less the loss of the first metre, so all powers are true */
    struct spread spread;
    int16_t *floors; /* by emitter; NULL unless floors take away signal */
    double floor_loss_db, floor_gain[FLOORS_BETWEEN_MAX + 1];
    const struct interferer *interferers;
    size_t *first_link; /* for links and graphs: sender s owns site->links[first_link[s] .. first_link[s + 1]) */
    struct reach *reach;
    struct air *air; /* NULL unless the radios are Wi-Fi */
};

/* site and interferers must outlive the model. Fails on interferers in a site without positions, and on more than
 * BANDS_MAX bands in all. */
struct model *model_create(const struct site *site, const struct config *config, const struct interferer *interferers,
                           uint32_t interferer_count, struct error *error);
void model_destroy(struct model *model);

/* On the sender's own band, without fading; 0 from an emitter to itself. */
double model_received_mw(const struct model *model, uint32_t sender, uint32_t receiver);

static inline double model_floor_gain(const struct model *model, uint32_t a, uint32_t b)
{
    const int between = model->floors ? abs(model->floors[a] - model->floors[b]) : 0;
    return between ? model->floor_gain[between < FLOORS_BETWEEN_MAX ? between : FLOORS_BETWEEN_MAX] : 1;
}

/* The share of a sender's power that falls within a receiver's band; 0 if either is on NO_BAND. */
static inline double model_coupling(const struct model *model, uint32_t sender, uint8_t sent_on, uint32_t receiver,
                                    uint8_t heard_on)
{
    const struct spread *const spread = &model->spread;
    return spread_coupling(spread, spread_stretch(spread, sender, sent_on), spread_stretch(spread, receiver, heard_on));
}

/* The spectrum that a Wi-Fi radio occupies on that band. */
static inline const struct span *model_span(const struct model *model, uint32_t emitter, uint8_t band)
{
    return &spread_form(&model->spread, emitter)->span[band];
}

/* Whether a cluster may choose the band. A Wi-Fi radio keeps its width and its part of the spectrum. */
static inline bool model_allows(const struct model *model, uint32_t cluster, uint8_t band)
{
    return band < model->bands.count && (spread_form(&model->spread, cluster)->allowed >> band & 1);
}

/* The band itself if the cluster may choose it, or else the next in the list that it may. NO_BAND if there is none. */
uint8_t model_usable_band(const struct model *model, uint32_t cluster, uint8_t band);

/* The index of the band that the site's file gives a cluster, or NO_BAND. */
uint8_t model_given_band(const struct model *model, uint32_t cluster);

/* The site says so, or it may choose none of the bands. */
static inline bool model_is_fixed(const struct model *model, uint32_t cluster)
{
    return model->site->clusters[cluster].fixed || !spread_form(&model->spread, cluster)->allowed;
}

/* Whether a radio is in another part of the spectrum than every band that clusters choose among. */
static inline bool model_is_elsewhere(const struct model *model, uint32_t cluster)
{
    const struct form *const form = spread_form(&model->spread, cluster);
    return !form->allowed && !memchr(model->spread.ghz, form->ghz, model->bands.count);
}

/* An assignment, to be freed, with every cluster that can move on its first band, and only the steady interferers on.
 */
uint8_t *model_steady_assignment(const struct model *model);

/* To be freed. */
uint8_t *model_copy_assignment(const struct model *model, const uint8_t *assignment);

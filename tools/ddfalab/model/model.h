/* A site on a channel: who receives how much from whom. Emitters are numbered with the site's clusters first and
 * the outside interferers after them. An assignment is one band index for each emitter, NO_BAND for a silent one. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/config.h"
#include "tools/ddfalab/model/interferer.h"
#include "tools/ddfalab/sites/site.h"

struct air;
struct reach;

struct model {
    const struct site *site;
    struct channel channel;
    struct band_list bands;     /* those that clusters choose among */
    struct band_list all_bands; /* the same, and then any others that the site's file has clusters on */
    double noise_mw;
    uint32_t cluster_count, emitter_count;
    struct emitter *emitters;
    const struct interferer *interferers;
    size_t *first_link; /* for links and graphs: sender s owns site->links[first_link[s] .. first_link[s + 1]) */
    struct reach *reach;
    struct air *air; /* NULL unless the radios are Wi-Fi */
    bool by_airtime; /* and choose by it */
};

/* site and interferers must outlive the model. Fails on interferers in a site without positions, and on more than
 * BANDS_MAX bands in all. */
struct model *model_create(const struct site *site, const struct config *config, const struct interferer *interferers,
                           uint32_t interferer_count, struct error *error);
void model_destroy(struct model *model);

/* On the sender's own band, without fading; 0 from an emitter to itself. */
double model_received_mw(const struct model *model, uint32_t sender, uint32_t receiver);

/* channel_coupling by band index. */
double model_coupling(const struct model *model, uint8_t band_a, uint8_t band_b);

/* The index of the band that the site's file gives a cluster, or NO_BAND. */
uint8_t model_given_band(const struct model *model, uint32_t cluster);

static inline bool model_is_fixed(const struct model *model, uint32_t cluster)
{
    return model->site->clusters[cluster].fixed;
}

/* An assignment, to be freed, with every cluster that can move on the first band, and only the steady interferers on.
 */
uint8_t *model_steady_assignment(const struct model *model);

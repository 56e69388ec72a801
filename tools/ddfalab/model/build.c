/* model_create and model_destroy: the one place that knows all of a model's parts. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/model/air.h"
#include "tools/ddfalab/model/model.h"
#include "tools/ddfalab/model/reach.h"

/* An emitter's power is that at one metre, whereas an access point's is given at its antenna. */
#define FIRST_METRE_2GHZ_DB 40.0
#define FIRST_METRE_5GHZ_DB 47.0

static bool add_given_bands(const struct site *site, struct band_list *bands, struct error *error)
{
    for (const struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++) {
        char name[CLUSTER_NAME_SIZE];
        if (!cluster->band || band_list_index(bands, cluster->band) != NO_BAND)
            continue;
        if (bands->count == BANDS_MAX)
            return fail(error,
                        "%s: \"%s\" is on band %u, one more than the %d that a site and --bands may have together; "
                        "list fewer, or give --columns band=none",
                        site->label, text_printable(name, sizeof name, cluster->name), cluster->band, BANDS_MAX);
        bands->numbers[bands->count++] = cluster->band;
    }
    return true;
}

static void list_emitters(struct model *model, double default_power_dbm)
{
    const double default_power_mw = from_db(default_power_dbm);
    model->emitters = xcalloc(model->emitter_count, sizeof *model->emitters);
    for (uint32_t i = 0; i < model->cluster_count; i++) {
        const struct cluster *const cluster = &model->site->clusters[i];
        const double power_mw = isnan(cluster->tx_power_dbm) ? default_power_mw : from_db(cluster->tx_power_dbm);
        model->emitters[i] = (struct emitter){channel_name_hash(cluster->name), cluster->position, power_mw};
    }
    for (uint32_t i = 0; i < model->emitter_count - model->cluster_count; i++) {
        const struct interferer *const interferer = &model->interferers[i];
        model->emitters[model->cluster_count + i] = (struct emitter){
            channel_name_hash(interferer_name(i).text), interferer->position, from_db(interferer->power_dbm)};
    }
}

static void lose_first_metre(struct model *model)
{
    for (uint32_t emitter = 0; emitter < model->emitter_count; emitter++) {
        const uint8_t own_ghz = spread_form(&model->spread, emitter)->ghz;
        const bool low = (own_ghz ? own_ghz : model->spread.ghz[0]) == 2;
        model->emitters[emitter].power_mw *= from_db(low ? -FIRST_METRE_2GHZ_DB : -FIRST_METRE_5GHZ_DB);
    }
}

/* An interferer is on the floor of the cluster that is nearest to it in height. */
static int16_t floor_at(const struct site *site, double z_m)
{
    const struct cluster *nearest = site->clusters;
    for (const struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++)
        if (fabs(cluster->position.z_m - z_m) < fabs(nearest->position.z_m - z_m))
            nearest = cluster;
    return nearest->floor;
}

static void list_floors(struct model *model, double loss_db)
{
    model->floor_loss_db = loss_db;
    model->floors = xcalloc(model->emitter_count, sizeof *model->floors);
    for (uint32_t i = 0; i < model->emitter_count; i++)
        model->floors[i] = (int16_t)(i < model->cluster_count ? model->site->clusters[i].floor
                                                              : floor_at(model->site, model->emitters[i].position.z_m));
    for (size_t between = 0; between < ARRAY_LENGTH(model->floor_gain); between++)
        model->floor_gain[between] = from_db(-loss_db * (double)between);
}

static void index_links(struct model *model)
{
    const struct site *const site = model->site;
    model->first_link = xcalloc((size_t)site->count + 1, sizeof *model->first_link);
    for (size_t i = 0; i < site->link_count; i++)
        model->first_link[site->links[i].sender + 1]++;
    for (uint32_t sender = 0; sender < site->count; sender++)
        model->first_link[sender + 1] += model->first_link[sender];
}

struct model *model_create(const struct site *site, const struct config *config, const struct interferer *interferers,
                           uint32_t interferer_count, struct error *error)
{
    if (interferer_count > 0 && !site_has_positions(site)) {
        error_format(error, "%s has links but no positions, so an interferer has no place in it; drop --interferer",
                     site->label);
        return NULL;
    }
    struct band_list all_bands = config->cluster.bands;
    if (!add_given_bands(site, &all_bands, error))
        return NULL;
    struct model *const model = xcalloc(1, sizeof *model);
    *model = (struct model){.site = site,
                            .channel = config->channel,
                            .bands = config->cluster.bands,
                            .all_bands = all_bands,
                            .noise_mw = from_db(config->channel.noise_floor_dbm),
                            .cluster_count = site->count,
                            .emitter_count = site->count + interferer_count,
                            .interferers = interferers};
    const bool wifi = config->radio.type == RADIO_WIFI, placed = site_has_positions(site);
    model->unit = wifi && config->wifi.cost == WIFI_COST_AIRTIME ? COST_AIRTIME : COST_POWER;
    model->match_primary = config->wifi.match_primary;
    model->spread = spread_create(site, config, &all_bands, model->emitter_count);
    list_emitters(model, config->cluster.tx_power_dbm);
    if (wifi)
        model->channel.leakage = (struct leakage){0};
    if (wifi && placed)
        lose_first_metre(model);
    if (placed && site->has_floors && config->floor_loss_db > 0)
        list_floors(model, config->floor_loss_db);
    if (!placed)
        index_links(model);
    model->reach = reach_create(model);
    model->air = wifi ? air_create(model) : NULL;
    return model;
}

void model_destroy(struct model *model)
{
    if (!model)
        return;
    air_destroy(model->air);
    reach_destroy(model->reach);
    spread_free(&model->spread);
    free(model->floors);
    free(model->first_link);
    free(model->emitters);
    free(model);
}

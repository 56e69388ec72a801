#include "tools/ddfalab/model/model.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "common/wifi/spectrum.h"
#include "tools/ddfalab/model/air.h"
#include "tools/ddfalab/model/reach.h"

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

/* Channel numbers are 5 MHz apart, and channels 20 MHz wide. At 5 and 6 GHz, only every fourth number is used. */
static struct leakage wifi_overlap(void)
{
    struct leakage leakage = {0};
    struct span first, other;
    span_at(2, 1, SUBCHANNEL_MHZ, 0, &first);
    while (span_at(2, (uint8_t)(leakage.steps + 2), SUBCHANNEL_MHZ, 0, &other) && span_overlap(&first, &other) > 0)
        leakage.ratio[leakage.steps++] = span_overlap(&first, &other);
    return leakage;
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
    list_emitters(model, config->cluster.tx_power_dbm);
    if (!site_has_positions(site))
        index_links(model);
    const bool wifi = config->radio.type == RADIO_WIFI;
    if (wifi && !config_given(config, "channel.leakage"))
        model->channel.leakage = wifi_overlap();
    model->reach = reach_create(model);
    model->air = wifi ? air_create(model) : NULL;
    model->by_airtime = wifi && config->wifi.cost == WIFI_COST_AIRTIME;
    return model;
}

void model_destroy(struct model *model)
{
    if (!model)
        return;
    air_destroy(model->air);
    reach_destroy(model->reach);
    free(model->first_link);
    free(model->emitters);
    free(model);
}

static double link_gain(const struct model *model, uint32_t sender, uint32_t receiver)
{
    const struct link *const links = model->site->links;
    size_t low = model->first_link[sender], high = model->first_link[sender + 1];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (links[middle].receiver == receiver)
            return links[middle].gain;
        if (links[middle].receiver < receiver)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

double model_received_mw(const struct model *model, uint32_t sender, uint32_t receiver)
{
    if (sender == receiver)
        return 0;
    const struct emitter *const from = &model->emitters[sender];
    return from->power_mw * (model->first_link ? link_gain(model, sender, receiver)
                                               : channel_gain(&model->channel, from, &model->emitters[receiver]));
}

double model_coupling(const struct model *model, uint8_t band_a, uint8_t band_b)
{
    return channel_coupling(&model->channel, model->all_bands.numbers[band_a], model->all_bands.numbers[band_b]);
}

uint8_t model_given_band(const struct model *model, uint32_t cluster)
{
    return band_list_index(&model->all_bands, model->site->clusters[cluster].band);
}

uint8_t *model_steady_assignment(const struct model *model)
{
    uint8_t *const assignment = xcalloc(model->emitter_count, 1);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (model_is_fixed(model, cluster))
            assignment[cluster] = model_given_band(model, cluster);
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++) {
        const struct interferer *const interferer = &model->interferers[emitter - model->cluster_count];
        assignment[emitter] = interferer_is_steady(interferer) ? interferer->band : NO_BAND;
    }
    return assignment;
}

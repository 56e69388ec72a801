#include "tools/ddfalab/model/model.h"

#include <string.h>

#include "common/memory.h"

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
                                               : channel_gain(&model->channel, from, &model->emitters[receiver]) *
                                                     model_floor_gain(model, sender, receiver));
}

uint8_t model_usable_band(const struct model *model, uint32_t cluster, uint8_t band)
{
    const uint64_t allowed = spread_form(&model->spread, cluster)->allowed;
    if (band == NO_BAND || !allowed)
        return NO_BAND;
    while (!model_allows(model, cluster, band))
        band = (uint8_t)((band + 1) % model->bands.count);
    return band;
}

uint8_t model_given_band(const struct model *model, uint32_t cluster)
{
    return band_list_index(&model->all_bands, model->site->clusters[cluster].band);
}

uint8_t *model_steady_assignment(const struct model *model)
{
    uint8_t *const assignment = xcalloc(model->emitter_count, 1);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        assignment[cluster] =
            model_is_fixed(model, cluster) ? model_given_band(model, cluster) : model_usable_band(model, cluster, 0);
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++) {
        const struct interferer *const interferer = &model->interferers[emitter - model->cluster_count];
        assignment[emitter] = interferer_is_steady(interferer) ? interferer->band : NO_BAND;
    }
    return assignment;
}

uint8_t *model_copy_assignment(const struct model *model, const uint8_t *assignment)
{
    return memcpy(xcalloc(model->emitter_count, 1), assignment, model->emitter_count);
}

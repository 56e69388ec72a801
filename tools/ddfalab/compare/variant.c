#include "tools/ddfalab/compare/variant.h"

#include <assert.h>
#include <stdlib.h>

#include "common/memory.h"

void variant_open(struct variant *variant, const struct model *model, const struct trial *trial,
                  struct variant_changes changes)
{
    variant->config = *trial->config;
    variant->config.allocator.policy = POLICY_ARGMIN;
    if (changes.channel)
        variant->config.channel = *changes.channel;

    variant->site = *model->site;
    variant->site.clusters = xcalloc(model->cluster_count, sizeof *variant->site.clusters);
    for (uint32_t i = 0; i < model->cluster_count; i++) {
        const uint8_t band = changes.start_assignment ? changes.start_assignment[i] : NO_BAND;
        variant->site.clusters[i] = model->site->clusters[i];
        if (!model_is_fixed(model, i))
            variant->site.clusters[i].band = band == NO_BAND ? 0 : model->all_bands.numbers[band];
    }

    uint32_t interferer_count = model->emitter_count - model->cluster_count;
    variant->interferers = xcalloc(interferer_count + 1, sizeof *variant->interferers);
    for (uint32_t i = 0; i < interferer_count; i++)
        variant->interferers[i] = model->interferers[i];
    if (changes.interferer)
        variant->interferers[interferer_count++] = *changes.interferer;

    struct error error;
    variant->model = model_create(&variant->site, &variant->config, variant->interferers, interferer_count, &error);
    assert(variant->model);

    variant->trial = trial_defaults(&variant->config, trial->seed);
    variant->trial.start = trial->start;
    variant->trial.timeout_s = trial->timeout_s;
    variant->trial.scan_time_s = trial->scan_time_s;
    variant->trial.switch_delay_s = trial->switch_delay_s;
}

void variant_close(struct variant *variant)
{
    model_destroy(variant->model);
    free(variant->interferers);
    free(variant->site.clusters);
}

void variant_use_paper_rule(struct config *config, struct trial *trial)
{
    config->allocator = (struct allocator_config){.policy = POLICY_ARGMIN,
                                                  .timing = TIMING_POISSON,
                                                  .scan_interval_s = 1,
                                                  .anneal_scans = config->allocator.anneal_scans,
                                                  .calm = false};
    trial->start = START_SAME;
    trial->scan_time_s = trial->switch_delay_s = 0;
}

#include "tools/ddfalab/model/trial.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define START_STREAM 0x7374617274000000U
/* The multicast radio sends a burst as soon as it has switched, so this is only the trip through two hosts. */
#define SWITCH_DELAY_S 1e-3
/* What the default timeout allows, beyond exploring. */
#define TIMEOUT_SCANS 1000
#define TIMEOUT_HOLDS 20

struct trial trial_defaults(const struct config *config, uint64_t seed)
{
    return (struct trial){
        .config = config, .seed = seed, .scan_time_s = config->multicast.dwell_s, .switch_delay_s = SWITCH_DELAY_S};
}

double trial_earliest_proof_s(const struct model *model)
{
    double time_s = 0;
    for (uint32_t i = 0; i < model->emitter_count - model->cluster_count; i++)
        time_s = fmax(time_s, interferer_first_round_end_s(&model->interferers[i], model->bands.count));
    return time_s;
}

double trial_deadline_s(const struct model *model, const struct trial *trial)
{
    if (trial->duration_s > 0)
        return trial->duration_s;
    if (trial->timeout_s > 0)
        return trial->timeout_s;
    const struct allocator_config *const allocator = &trial->config->allocator;
    const double scans = TIMEOUT_SCANS + (allocator->policy == POLICY_ANNEAL ? 2 * (double)allocator->anneal_scans : 0);
    const double round_s = allocator->scan_interval_s + allocator->backoff_s + trial->scan_time_s;
    return trial_earliest_proof_s(model) + scans * (round_s + trial->switch_delay_s) +
           TIMEOUT_HOLDS * allocator->hold_s;
}

static uint8_t *draw_start(const struct model *model, const struct trial *trial)
{
    uint8_t *const assignment = xcalloc(model->emitter_count, 1);
    struct rng rng = rng_seeded(trial->seed, START_STREAM);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        if (model->site->clusters[cluster].band)
            assignment[cluster] = model_given_band(model, cluster);
        else if (trial->start == START_RANDOM)
            assignment[cluster] = (uint8_t)rng_below(&rng, model->bands.count);
        else if (trial->start == START_LISTEN)
            assignment[cluster] = NO_BAND;
        if (!model->site->clusters[cluster].band)
            assignment[cluster] = model_usable_band(model, cluster, assignment[cluster]);
    }
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++) {
        double until_s;
        assignment[emitter] =
            interferer_band_at(&model->interferers[emitter - model->cluster_count], model->bands.count, 0, &until_s);
    }
    return assignment;
}

void outcome_start(struct outcome *outcome, const struct model *model, const struct trial *trial)
{
    uint8_t *const start = draw_start(model, trial);
    *outcome = (struct outcome){.start_assignment = start,
                                .assignment = memcpy(xcalloc(model->emitter_count, 1), start, model->emitter_count),
                                .bands = memcpy(xcalloc(model->cluster_count, 1), start, model->cluster_count),
                                .cluster_switches = xcalloc(model->cluster_count, sizeof *outcome->cluster_switches),
                                .interference_mw = xcalloc(model->cluster_count, sizeof *outcome->interference_mw)};
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        outcome->interference_mw[cluster] = NAN;
}

void outcome_log_change(struct outcome *outcome, const struct trial *trial, struct air_change change)
{
    if (!trial->logs_changes)
        return;
    outcome->changes = xgrow(outcome->changes, outcome->change_count, &outcome->change_capacity, sizeof change);
    outcome->changes[outcome->change_count++] = change;
}

void outcome_finish(struct outcome *outcome, const struct model *model, const struct trial *trial, struct field *field,
                    double time_s)
{
    memcpy(outcome->assignment, field_assignment(field), model->emitter_count);
    outcome->score = field_score(field);
    outcome->local_minimum = field_is_local_minimum(field, &trial->config->allocator);
    outcome->end_time_s = time_s;
    outcome->airtime = model->air ? xcalloc(model->cluster_count, sizeof *outcome->airtime) : NULL;
    for (uint32_t cluster = 0; model->air && cluster < model->cluster_count; cluster++)
        outcome->airtime[cluster] = field_airtime(field, cluster);
}

void outcome_free(struct outcome *outcome)
{
    free(outcome->start_assignment);
    free(outcome->assignment);
    free(outcome->bands);
    free(outcome->cluster_switches);
    free(outcome->interference_mw);
    free(outcome->airtime);
    free(outcome->trace);
    free(outcome->changes);
    *outcome = (struct outcome){0};
}

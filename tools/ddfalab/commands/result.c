#include "tools/ddfalab/commands/result.h"

#include <stdlib.h>
#include <string.h>

#define DURATION_SAMPLES 400
#define SAMPLES_PER_SCAN 10

void result_prepare(struct result *result, const struct scenario *scenario, uint64_t seed)
{
    outcome_free(&result->outcome);
    result->outcome = (struct outcome){0};
    result->scenario = scenario;
    result->trial = scenario_trial(scenario, seed);
    result->trial.logs_changes = scenario->arguments->trace && seed == scenario->arguments->seed;
    if (scenario->arguments->report || scenario->arguments->trace) {
        result->trial.sample_s = scenario->config.allocator.scan_interval_s / SAMPLES_PER_SCAN;
        result->trial.thin_trace = true;
    }
    /* The same samples with and without a report or a trace, so that the average is the same too. */
    if (result->trial.duration_s > 0) {
        result->trial.sample_s = result->trial.duration_s / DURATION_SAMPLES;
        result->trial.thin_trace = false;
    }
}

static void average_trace(struct result *result)
{
    const struct outcome *const outcome = &result->outcome;
    struct score sum = {0};
    double samples = 0;
    for (size_t i = 0; result->trial.duration_s > 0 && i < outcome->trace_length; i++) {
        const struct trace_point *const point = &outcome->trace[i];
        if (point->time_s < outcome->end_time_s / 2 || point->score.active == 0)
            continue;
        sum.interference_mw += point->score.interference_mw;
        sum.worst_case_mw += point->score.worst_case_mw;
        sum.capacity += point->score.capacity;
        sum.harmonic_capacity += point->score.harmonic_capacity;
        sum.airtime += point->score.airtime;
        samples++;
    }
    result->averaged = samples > 0;
    if (result->averaged)
        result->average = (struct score){.interference_mw = sum.interference_mw / samples,
                                         .worst_case_mw = sum.worst_case_mw / samples,
                                         .capacity = sum.capacity / samples,
                                         .harmonic_capacity = sum.harmonic_capacity / samples,
                                         .airtime = sum.airtime / samples};
}

/* The reference plans for the steady interferers, and is no yardstick for an end state that has others. */
static bool ended_with_steady_interferers(const struct result *result)
{
    const struct model *const model = result->scenario->model;
    uint8_t *const steady = model_steady_assignment(model);
    const bool same = memcmp(steady + model->cluster_count, result->outcome.assignment + model->cluster_count,
                             model->emitter_count - model->cluster_count) == 0;
    free(steady);
    return same;
}

static bool wants_reference(const struct result *result, struct error *why_not)
{
    if (result->scenario->arguments->skip_reference)
        return fail(why_not, "--reference none was given");
    if (result->trial.churn_per_s > 0)
        return fail(why_not, "under churn, the best plan changes whenever a cluster sleeps or wakes");
    if (result->outcome.interrupted)
        return fail(why_not, "the run was interrupted");
    return ended_with_steady_interferers(result) || fail(why_not, "the best plan changes whenever an interferer does");
}

static bool is_complete(const struct model *model, const uint8_t *assignment)
{
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (assignment[cluster] == NO_BAND && !model_is_fixed(model, cluster))
            return false;
    return true;
}

void result_assess(struct result *result, const struct progress *progress)
{
    const struct model *const model = result->scenario->model;
    /* Churn aside, a cluster that is silent at the end has only run out of time, and a planner would place it. */
    const bool complete = is_complete(model, result->outcome.assignment);
    const uint8_t *const known = complete || result->trial.churn_per_s > 0 ? result->outcome.assignment : NULL;
    if (!wants_reference(result, &result->no_reference))
        reference_free(&result->reference);
    else if (!result->reference.assignment)
        reference_find(model, known, result->trial.seed, progress, &result->reference, &result->no_reference);
    else if (known)
        reference_offer(&result->reference, model, known);
    baselines_measure(model, result->trial.config, known, result->trial.seed, result->baselines);
    average_trace(result);
    today_free(&result->today);
    if (complete && today_is_known(model))
        today_assess(model, result->outcome.assignment, &result->reference, result->trial.seed, progress,
                     &result->today);
}

void result_free(struct result *result)
{
    outcome_free(&result->outcome);
    reference_free(&result->reference);
    today_free(&result->today);
}

uint8_t result_band_number(const struct result *result, uint8_t band)
{
    return band == NO_BAND ? 0 : result->scenario->model->all_bands.numbers[band];
}

#include "tools/ddfalab/paper/bench.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/ddfalab/compare/variant.h"
#include "tools/ddfalab/planning/pattern.h"

void bench_open(struct bench *bench, const char *spec, uint8_t band_count, const struct channel *channel, uint64_t seed)
{
    char bands[32];
    snprintf(bands, sizeof bands, "cluster.bands=1-%u", band_count);
    const char *const settings[] = {bands};
    struct error error;
    const bool loaded = config_load(&bench->config, &(struct config_source){NULL, settings, 1}, &error);
    bench->site = site_load(spec, &(struct site_options){.seed = seed}, &error);
    assert(loaded && bench->site);
    (void)loaded;
    bench->config.channel = *channel;
    bench->trial = trial_defaults(&bench->config, seed);
    variant_use_paper_rule(&bench->config, &bench->trial);
    /* Under fading the paper's rule never settles. */
    if (channel->fading_db > 0)
        bench->trial.duration_s = 2 * DECAY_SCANS;
    bench->model = NULL;
    bench_remodel(bench);
}

void bench_remodel(struct bench *bench)
{
    if (bench->model)
        model_destroy(bench->model);
    struct error error;
    bench->model = model_create(bench->site, &bench->config, NULL, 0, &error);
    assert(bench->model);
}

void bench_close(struct bench *bench)
{
    model_destroy(bench->model);
    site_destroy(bench->site);
}

struct score bench_pattern(const struct bench *bench)
{
    uint8_t *const assignment = pattern_one_band(bench->model, NULL);
    pattern_apply(bench->model, assignment);
    const struct score score = score_assignment(bench->model, assignment);
    free(assignment);
    return score;
}

static void audit_run(struct audit *audit, const struct model *model, const struct outcome *outcome)
{
    audit->runs++;
    audit->local_minima += outcome->settled && outcome->local_minimum;
    for (size_t i = 1; i < outcome->trace_length; i++)
        audit->rises +=
            outcome->trace[i].score.interference_mw > outcome->trace[i - 1].score.interference_mw * (1 + ALLOCATOR_TIE);
    audit->worst_bound_share = fmax(audit->worst_bound_share,
                                    outcome->score.interference_mw * model->bands.count / outcome->score.worst_case_mw);
}

struct bench_runs bench_settle(const struct bench *bench, uint32_t runs, struct audit *audit, struct decay *decay)
{
    struct trial trial = bench->trial;
    if (decay)
        decay_prepare(&trial);
    else
        trial.sample_s = trial.config->allocator.scan_interval_s / 2;
    struct bench_runs tally = {.least_mw = INFINITY};
    for (uint32_t run = 0; run < runs; run++, trial.seed++) {
        struct outcome outcome;
        trial_simulate(bench->model, &trial, &outcome);
        audit_run(audit, bench->model, &outcome);
        if (decay)
            decay_add(decay, &trial, &outcome);
        mean_add(&tally.interference_mw, outcome.score.interference_mw);
        mean_add(&tally.capacity, outcome.score.capacity);
        mean_add(&tally.scans, (double)outcome.scans);
        tally.least_mw = fmin(tally.least_mw, outcome.score.interference_mw);
        tally.most_mw = fmax(tally.most_mw, outcome.score.interference_mw);
        outcome_free(&outcome);
    }
    return tally;
}

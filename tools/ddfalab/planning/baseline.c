#include "tools/ddfalab/planning/baseline.h"

#include <stdlib.h>

#include "common/memory.h"
#include "tools/ddfalab/compare/workload.h"
#include "tools/ddfalab/planning/pattern.h"

/* For one baseline, in the units of workload_per_pass. */
#define WORK_MAX 1e8

/* Leith's b: the share of its belief in a band that a cluster gives up on a failure. */
#define CFL_LEARNING_RATE 0.1
#define CFL_ROUNDS_MAX 1000
/* Learning stops unsettled when this much work is spent, and is skipped where that allows too few moves or rounds. */
#define CFL_WORK_MAX 3e8
#define CFL_PASSES_MIN 20
#define CFL_ROUNDS_MIN 200.0
#define CFL_SCAN_WORK 10

struct setting {
    const struct model *model;
    const uint8_t *one_band; /* says who is awake, and where the interferers are */
    double round_s, pass_work;
    struct rng rng;
};

static bool chooses(const struct setting *setting, uint32_t cluster)
{
    return setting->one_band[cluster] != NO_BAND && !model_is_fixed(setting->model, cluster);
}

/* What a scan reads, by power: with leakage, fading and noise. It is NAN on a band that the cluster may not choose. */
static void scan(struct setting *setting, struct field *field, uint32_t cluster, double *reading_mw)
{
    const struct model *const model = setting->model;
    double sent_mw[BANDS_MAX];
    field_sent(field, cluster, sent_mw);
    channel_measure(&model->channel, &model->all_bands, sent_mw, model->noise_mw, &setting->rng, reading_mw);
}

static struct field *random_field(struct setting *setting)
{
    uint8_t *const assignment = pattern_one_band(setting->model, setting->one_band);
    for (uint32_t cluster = 0; cluster < setting->model->cluster_count; cluster++)
        if (chooses(setting, cluster))
            assignment[cluster] = model_usable_band(setting->model, cluster,
                                                    (uint8_t)rng_below(&setting->rng, setting->model->bands.count));
    struct field *const field = field_create(setting->model, assignment);
    free(assignment);
    return field;
}

static uint8_t quietest_band(struct setting *setting, const double *reading_mw)
{
    uint8_t quietest = 0;
    uint32_t ties = 1;
    for (uint8_t band = 1; band < setting->model->bands.count; band++) {
        if (isnan(reading_mw[quietest]) || reading_mw[band] < reading_mw[quietest] * (1 - ALLOCATOR_TIE)) {
            quietest = band;
            ties = 1;
        } else if (reading_mw[band] <= reading_mw[quietest] * (1 + ALLOCATOR_TIE) &&
                   rng_below(&setting->rng, ++ties) == 0) {
            quietest = band;
        }
    }
    return quietest;
}

static struct field *power_on_field(struct setting *setting)
{
    const struct model *const model = setting->model;
    struct field *const field = field_create(model, NULL);
    for (uint32_t emitter = 0; emitter < model->emitter_count; emitter++)
        if (setting->one_band[emitter] != NO_BAND &&
            (emitter >= model->cluster_count || model_is_fixed(model, emitter)))
            field_move(field, emitter, setting->one_band[emitter]);

    uint32_t *const order = xcalloc(model->cluster_count, sizeof *order);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        const uint32_t slot = rng_below(&setting->rng, cluster + 1);
        order[cluster] = order[slot];
        order[slot] = cluster;
    }
    for (uint32_t i = 0; i < model->cluster_count; i++) {
        if (chooses(setting, order[i])) {
            double reading_mw[BANDS_MAX];
            scan(setting, field, order[i], reading_mw);
            field_move(field, order[i], quietest_band(setting, reading_mw));
        }
    }
    free(order);
    return field;
}

/* A transmission fails on a band that is louder than the mean of all bands. On a reciprocal channel every local
 * minimum passes that test, so the learners always have a solution to find. */
static bool cfl_fails(struct setting *setting, struct field *field, uint32_t cluster)
{
    uint8_t band_count = 0;
    double reading_mw[BANDS_MAX], sum_mw = 0;
    scan(setting, field, cluster, reading_mw);
    for (uint8_t band = 0; band < setting->model->bands.count; band++) {
        if (!isnan(reading_mw[band])) {
            sum_mw += reading_mw[band];
            band_count++;
        }
    }
    return reading_mw[field_assignment(field)[cluster]] > sum_mw / band_count * (1 + ALLOCATOR_TIE);
}

/* Updates a cluster's probabilities after a round on band own, and draws its next band. */
static uint8_t cfl_learn(struct setting *setting, double *belief, uint8_t own, bool failed)
{
    const uint8_t band_count = setting->model->bands.count;
    for (uint8_t band = 0; band < band_count; band++) {
        if (failed)
            belief[band] += CFL_LEARNING_RATE * ((band != own) / (band_count - 1.0) - belief[band]);
        else
            belief[band] = band == own;
    }
    if (!failed)
        return own;
    double left = rng_uniform(&setting->rng);
    uint8_t next = 0;
    while (next + 1 < band_count && left >= belief[next])
        left -= belief[next++];
    return next;
}

static struct field *cfl_field(struct setting *setting, struct baseline *baseline)
{
    const uint32_t count = setting->model->cluster_count;
    const size_t band_count = setting->model->bands.count;
    struct field *const field = random_field(setting);
    uint8_t *const next = xcalloc(count, 1);
    double *const beliefs = xcalloc(count * band_count, sizeof *beliefs);
    for (size_t i = 0; i < count * band_count; i++)
        beliefs[i] = 1 / (double)band_count;

    double work = 0;
    baseline->settled = false;
    for (unsigned round = 1; round <= CFL_ROUNDS_MAX && work < CFL_WORK_MAX && !baseline->settled; round++) {
        work += (double)(count * band_count * CFL_SCAN_WORK);
        baseline->settled = true;
        for (uint32_t cluster = 0; cluster < count; cluster++) {
            next[cluster] = field_assignment(field)[cluster];
            if (chooses(setting, cluster)) {
                const bool failed = cfl_fails(setting, field, cluster);
                next[cluster] = model_usable_band(
                    setting->model, cluster, cfl_learn(setting, beliefs + cluster * band_count, next[cluster], failed));
                baseline->settled &= !failed;
            }
        }
        for (uint32_t cluster = 0; cluster < count; cluster++) {
            if (next[cluster] != field_assignment(field)[cluster]) {
                field_move(field, cluster, next[cluster]);
                work += setting->pass_work / count;
                baseline->switches++;
                baseline->settle_time_s = round * setting->round_s;
            }
        }
    }
    free(beliefs);
    free(next);
    return field;
}

static struct field *final_field(enum baseline_kind kind, struct setting *setting, struct baseline *baseline)
{
    switch (kind) {
    case BASELINE_RANDOM:
        return random_field(setting);
    case BASELINE_POWER_ON:
        return power_on_field(setting);
    case BASELINE_CFL:
        return cfl_field(setting, baseline);
    default:
        return field_create(setting->model, setting->one_band);
    }
}

void baselines_measure(const struct model *model, const struct config *config, const uint8_t *known, uint64_t seed,
                       struct baseline *baselines)
{
    const double pass = workload_per_pass(model);
    const double cfl_work =
        CFL_PASSES_MIN * pass + CFL_ROUNDS_MIN * CFL_SCAN_WORK * model->cluster_count * model->bands.count;
    baselines[BASELINE_ONE_BAND] = (struct baseline){"one_band", "all on one band", .skipped = pass > WORK_MAX};
    baselines[BASELINE_RANDOM] = (struct baseline){"random", "a random band", .skipped = pass > WORK_MAX};
    baselines[BASELINE_POWER_ON] = (struct baseline){"power_on", "one choice at power-on", .skipped = pass > WORK_MAX};
    baselines[BASELINE_CFL] =
        (struct baseline){"cfl", "Communication-Free Learning", .skipped = cfl_work > CFL_WORK_MAX};

    uint8_t *const one_band = pattern_one_band(model, known);
    for (enum baseline_kind kind = 0; kind < BASELINE_KINDS; kind++) {
        if (baselines[kind].skipped)
            continue;
        struct setting setting = {model, one_band, config->allocator.scan_interval_s, pass,
                                  rng_seeded(seed, 0x6261736500U + kind)};
        baselines[kind].settled = true;
        struct field *const field = final_field(kind, &setting, &baselines[kind]);
        baselines[kind].score = field_score(field);
        field_destroy(field);
    }
    free(one_band);
}

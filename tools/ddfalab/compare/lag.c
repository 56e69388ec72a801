#include "tools/ddfalab/compare/lag.h"

#include "common/units.h"

/* The first half is long enough for this many sleeps or wakes, scans and holds of each cluster, */
#define WARM_UP_CHANGES 3
#define WARM_UP_SCANS 10
#define WARM_UP_HOLDS 2
/* unless that would take more than this many. */
#define WARM_UP_CHANGES_MAX 500
#define WARM_UP_SCANS_MAX 3000
/* One-way links may never come to rest. */
#define REST_SWEEPS_MAX 50
#define REST_STREAM 0x72657374U

struct sampler {
    const struct model *model;
    double from_s, margin;
    struct rng rng;
    /* Sums over one run's samples, which are not independent of each other. */
    double samples, total_mw, total_squared_mw2, rested_mw, excess_squared_mw2, noise_mw;
};

static bool improve(const struct sampler *sampler, struct field *field, uint32_t cluster)
{
    const struct model *const model = sampler->model;
    const uint8_t own = field_assignment(field)[cluster];
    if (own == NO_BAND)
        return false;
    double power_mw[BANDS_MAX];
    field_interference(field, cluster, power_mw);
    uint8_t best = own;
    for (uint8_t band = 0; band < model->bands.count; band++)
        best = power_mw[band] < power_mw[best] ? band : best;
    if ((power_mw[best] + model->noise_mw) * sampler->margin >= (power_mw[own] + model->noise_mw) * (1 - ALLOCATOR_TIE))
        return false;
    field_move(field, cluster, best);
    return true;
}

/* Clusters take their turns at random, as they do on air, and a sweep in order proves that nobody is left. */
static struct score come_to_rest(struct sampler *sampler, const uint8_t *assignment)
{
    const uint32_t count = sampler->model->cluster_count;
    struct field *const field = field_create(sampler->model, assignment);
    bool moved = true;
    for (unsigned sweep = 0; moved && sweep < REST_SWEEPS_MAX; sweep++) {
        for (uint32_t turn = 0; turn < 2 * count; turn++)
            improve(sampler, field, rng_below(&sampler->rng, count));
        moved = false;
        for (uint32_t cluster = 0; cluster < count; cluster++)
            moved |= improve(sampler, field, cluster);
    }
    const struct score score = field_score(field);
    field_destroy(field);
    return score;
}

static void take_sample(void *context, const struct trace_point *point, struct field *field)
{
    struct sampler *const sampler = context;
    if (point->time_s < sampler->from_s)
        return;
    const double active = point->score.active, total_mw = active * point->score.interference_mw;
    const double rested_mw = active * come_to_rest(sampler, field_assignment(field)).interference_mw;
    sampler->samples++;
    sampler->total_mw += total_mw;
    sampler->total_squared_mw2 += total_mw * total_mw;
    sampler->rested_mw += rested_mw;
    sampler->excess_squared_mw2 += (total_mw - rested_mw) * (total_mw - rested_mw);
    sampler->noise_mw += active * sampler->model->noise_mw;
}

void lag_measure(const struct model *model, const struct trial *trial, unsigned samples, struct lag *lag,
                 struct outcome *outcome)
{
    const struct allocator_config *const allocator = &trial->config->allocator;
    const double change_s = 1 / trial->churn_per_s, scan_s = allocator->scan_interval_s;
    const double wanted_s =
        fmax(WARM_UP_CHANGES * change_s, fmax(WARM_UP_SCANS * scan_s, WARM_UP_HOLDS * allocator->hold_s));
    const double half_s = fmin(wanted_s, fmin(WARM_UP_CHANGES_MAX * change_s, WARM_UP_SCANS_MAX * scan_s));
    struct trial own = *trial;
    own.duration_s = 2 * half_s;
    own.sample_s = half_s / samples;
    own.thin_trace = false;
    struct sampler sampler = {.model = model,
                              .from_s = half_s + own.sample_s / 2,
                              .margin = from_db(allocator->margin_db),
                              .rng = rng_seeded(trial->seed, REST_STREAM)};
    own.observer = take_sample;
    own.observer_context = &sampler;
    trial_simulate(model, &own, outcome);
    const double count = sampler.samples;
    lag->samples += count;
    mean_add_ratio(&lag->over_rested, sampler.total_mw + sampler.noise_mw, sampler.rested_mw + sampler.noise_mw);
    mean_add_ratio(&lag->square, sampler.total_squared_mw2 / count, sampler.total_mw / count);
    mean_add_ratio(&lag->excess, sampler.excess_squared_mw2 / count, sampler.rested_mw / count);
}

struct estimate lag_db(const struct lag *lag)
{
    return lag->over_rested.y > 0 ? estimate_db(mean_estimate(&lag->over_rested)) : without_error(0);
}

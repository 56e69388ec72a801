#include "tools/ddfalab/paper/decay.h"

#define FIT_UNTIL_SHARE 0.05

void decay_prepare(struct trial *trial)
{
    trial->sample_s = trial->config->allocator.scan_interval_s / DECAY_SAMPLES_PER_SCAN;
    trial->thin_trace = false;
}

void decay_add(struct decay *decay, const struct trial *trial, const struct outcome *outcome)
{
    double *const excess_mw = decay->excess_mw[decay->capacity[0].runs % DECAY_GROUPS];
    size_t at = 0;
    for (size_t i = 0; i < DECAY_POINTS; i++) {
        /* A run that has ended stays as it was. */
        while (at + 1 < outcome->trace_length && outcome->trace[at + 1].time_s < ((double)i + 0.01) * trial->sample_s)
            at++;
        const struct score *const score = &outcome->trace[at].score;
        mean_add(&decay->interference_mw[i], score->interference_mw);
        mean_add(&decay->capacity[i], score->capacity);
        excess_mw[i] += score->interference_mw - outcome->score.interference_mw;
    }
}

static double sum_excess_mw(const struct decay *decay, size_t point, size_t without_group)
{
    double sum_mw = 0;
    for (size_t group = 0; group < DECAY_GROUPS; group++)
        sum_mw += group == without_group ? 0 : decay->excess_mw[group][point];
    return sum_mw;
}

static double fit(const struct decay *decay, size_t without_group)
{
    const struct mean *const start_mw = &decay->interference_mw[0];
    const double excess_mw = sum_excess_mw(decay, 0, without_group);
    if (!(excess_mw > ALLOCATOR_TIE * start_mw->x * start_mw->runs))
        return NAN;
    double products = 0, squares = 0;
    for (size_t i = 1; i < DECAY_POINTS; i++) {
        const double left = sum_excess_mw(decay, i, without_group) / excess_mw;
        if (left < FIT_UNTIL_SHARE)
            break;
        products -= decay_time(i) * log(left);
        squares += decay_time(i) * decay_time(i);
    }
    return products > 0 ? products / squares : NAN;
}

struct estimate decay_rho(const struct decay *decay)
{
    struct mean partial = {0};
    for (size_t group = 0; group < DECAY_GROUPS && group < decay->capacity[0].runs; group++)
        mean_add(&partial, fit(decay, group));
    return (struct estimate){fit(decay, DECAY_GROUPS), mean_estimate(&partial).error * (partial.runs - 1.0)};
}

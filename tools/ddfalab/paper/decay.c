#include "tools/ddfalab/paper/decay.h"

#define FIT_UNTIL_SHARE 0.05

void decay_prepare(struct trial *trial)
{
    trial->sample_s = trial->config->allocator.scan_interval_s / DECAY_SAMPLES_PER_SCAN;
    trial->thin_trace = false;
}

void decay_add(struct decay *decay, const struct trial *trial, const struct outcome *outcome)
{
    const double weight = 1.0 / ++decay->runs;
    size_t at = 0;
    for (size_t i = 0; i < DECAY_POINTS; i++) {
        /* A run that has ended stays as it was. */
        while (at + 1 < outcome->trace_length && outcome->trace[at + 1].time_s < ((double)i + 0.01) * trial->sample_s)
            at++;
        decay->time[i] = (double)i / DECAY_SAMPLES_PER_SCAN;
        decay->interference_mw[i] += weight * (outcome->trace[at].score.interference_mw - decay->interference_mw[i]);
        decay->capacity[i] += weight * (outcome->trace[at].score.capacity - decay->capacity[i]);
    }
    decay->final_mw += weight * (outcome->score.interference_mw - decay->final_mw);
}

double decay_rho(const struct decay *decay)
{
    const double excess_mw = decay->interference_mw[0] - decay->final_mw;
    if (!(excess_mw > ALLOCATOR_TIE * decay->final_mw))
        return NAN;
    double products = 0, squares = 0;
    for (size_t i = 1; i < DECAY_POINTS; i++) {
        const double left = (decay->interference_mw[i] - decay->final_mw) / excess_mw;
        if (left < FIT_UNTIL_SHARE)
            break;
        products -= decay->time[i] * log(left);
        squares += decay->time[i] * decay->time[i];
    }
    return products > 0 ? products / squares : NAN;
}

/* How a site's interference decays from the start, as a mean over runs, and the paper's rate rho. */
#pragma once

#include "tools/ddfalab/compare/mean.h"
#include "tools/ddfalab/model/trial.h"

#define DECAY_SAMPLES_PER_SCAN 20
#define DECAY_SCANS 6
#define DECAY_POINTS (DECAY_SCANS * DECAY_SAMPLES_PER_SCAN + 1)
#define DECAY_GROUPS 10

/* Over the runs that decay_add was given. Zero it to start. */
struct decay {
    struct mean interference_mw[DECAY_POINTS], capacity[DECAY_POINTS];
    /* The excess over the final interference, summed in groups of runs for the error of rho. */
    double excess_mw[DECAY_GROUPS][DECAY_POINTS];
};

/* In scan intervals: the paper's tau. */
static inline double decay_time(size_t point)
{
    return (double)point / DECAY_SAMPLES_PER_SCAN;
}

/* Asks a trial for the samples that decay_add needs. */
void decay_prepare(struct trial *trial);
void decay_add(struct decay *decay, const struct trial *trial, const struct outcome *outcome);

/* Fits exp(-rho t) to the excess over the final interference, by least squares on its logarithm, until 5 % of it is
 * left. NAN if there is no such decay. The error is the jackknife's, from leaving out each group of runs in turn. */
struct estimate decay_rho(const struct decay *decay);

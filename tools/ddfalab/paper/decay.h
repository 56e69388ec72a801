/* How a site's interference decays from the start, as a mean over runs, and the paper's rate rho. */
#pragma once

#include "tools/ddfalab/model/trial.h"

#define DECAY_SAMPLES_PER_SCAN 20
#define DECAY_SCANS 6
#define DECAY_POINTS (DECAY_SCANS * DECAY_SAMPLES_PER_SCAN + 1)

/* Means over the runs that decay_add was given. Time is in scan intervals: the paper's tau. */
struct decay {
    uint32_t runs;
    double time[DECAY_POINTS], interference_mw[DECAY_POINTS], capacity[DECAY_POINTS];
    double final_mw;
};

/* Asks a trial for the samples that decay_add needs. */
void decay_prepare(struct trial *trial);
void decay_add(struct decay *decay, const struct trial *trial, const struct outcome *outcome);

/* Fits exp(-rho t) to the excess over the final interference, by least squares on its logarithm, until 5 % of it is
 * left. NAN if there is no such decay. */
double decay_rho(const struct decay *decay);

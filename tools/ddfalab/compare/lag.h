/* How far a site under churn lags behind where it would come to rest if the churn stopped. */
#pragma once

#include "tools/ddfalab/model/trial.h"

/* Sums over the samples of every run so far. "Total" is the paper's aggregate: the sum over the active clusters. */
struct lag {
    double samples;
    double total_mw, total_squared_mw2;
    double rested_mw;          /* the total once argmin has settled from there, with the same clusters awake */
    double excess_squared_mw2; /* the square of total minus rested */
    double noise_mw;           /* of all active clusters */
};

/* Simulates the trial, which has churn, until the number of sleepers and the bands have forgotten their start, then
 * for as long again, and adds samples from that second half. It sets its own duration, trace and observer. */
void lag_measure(const struct model *model, const struct trial *trial, unsigned samples, struct lag *lag,
                 struct outcome *outcome);

/* The total over the rested total, with noise in both. */
double lag_db(const struct lag *lag);

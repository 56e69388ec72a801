/* How far a site under churn lags behind where it would come to rest if the churn stopped. */
#pragma once

#include "tools/ddfalab/compare/mean.h"
#include "tools/ddfalab/model/trial.h"

/* Over every run so far. "Total" is the paper's aggregate, the sum over the active clusters, and "rested" is the total
 * once argmin has settled from there, with the same clusters awake. Zero it to start. */
struct lag {
    double samples;
    struct mean over_rested; /* the total over the rested total, with noise in both */
    struct mean square;      /* for mean_over_square: the total's square, and the total */
    struct mean excess;      /* the same for the square of total minus rested, and rested */
};

/* Simulates the trial, which has churn, until the number of sleepers and the bands have forgotten their start, then
 * for as long again, and adds samples from that second half. It sets its own duration, trace and observer. */
void lag_measure(const struct model *model, const struct trial *trial, unsigned samples, struct lag *lag,
                 struct outcome *outcome);

/* over_rested in dB. */
struct estimate lag_db(const struct lag *lag);

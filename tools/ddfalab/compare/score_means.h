/* The scores of one method over many runs. */
#pragma once

#include "tools/ddfalab/compare/mean.h"
#include "tools/ddfalab/model/field.h"

/* Zero it to start. */
struct score_means {
    struct mean interference_mw, capacity, harmonic_capacity, airtime;
};

static inline void score_means_add(struct score_means *means, const struct score *score)
{
    mean_add(&means->interference_mw, score->interference_mw);
    mean_add(&means->capacity, score->capacity);
    mean_add(&means->harmonic_capacity, score->harmonic_capacity);
    mean_add(&means->airtime, score->airtime);
}

static inline struct score score_means_values(const struct score_means *means)
{
    return (struct score){.interference_mw = mean_estimate(&means->interference_mw).value,
                          .capacity = mean_estimate(&means->capacity).value,
                          .harmonic_capacity = mean_estimate(&means->harmonic_capacity).value,
                          .airtime = mean_estimate(&means->airtime).value};
}

/* One of the paper's sites under the paper's rule. */
#pragma once

#include "tools/ddfalab/model/trial.h"
#include "tools/ddfalab/paper/decay.h"

/* It points into itself, so it stays where it is. */
struct bench {
    struct config config;
    struct site *site;
    struct model *model;
    struct trial trial;
};

/* spec is a generated site. */
void bench_open(struct bench *bench, const char *spec, uint8_t band_count, const struct channel *channel,
                uint64_t seed);

/* Takes up changes to the site's positions or to config.channel. */
void bench_remodel(struct bench *bench);
void bench_close(struct bench *bench);

/* The alternating or 1:4 reuse pattern. */
struct score bench_pattern(const struct bench *bench);

/* What the theorems say of every single run, gathered over all of them. */
struct audit {
    uint64_t runs, local_minima, rises;
    double worst_bound_share; /* the largest interference over worst case / r */
};

struct bench_runs {
    struct mean interference_mw, capacity, scans;
    double least_mw, most_mw;
};

/* Lets the site settle once for each seed from the bench's upwards. decay may be NULL. */
struct bench_runs bench_settle(const struct bench *bench, uint32_t runs, struct audit *audit, struct decay *decay);

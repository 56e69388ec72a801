/* What a command line describes: a site, its configuration, the model of both, and trials on it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tools/ddfalab/commands/arguments.h"

struct scenario {
    const struct arguments *arguments;
    struct config config;
    struct site *site;
    struct interferer *interferers;
    struct model *model;
    uint64_t site_seed;
};

/* Returns EXIT_SUCCESS, or says on standard error what is wrong and returns the status to exit with. Either way the
 * scenario is for scenario_close. arguments must outlive it. */
int scenario_open(struct scenario *scenario, const struct arguments *arguments);
void scenario_close(struct scenario *scenario);

/* Places a random site anew for this seed, and then returns true: site and model are new. Others stay as they are. */
bool scenario_reseed(struct scenario *scenario, uint64_t seed);

/* The trial that the flags ask for, without a trace or an observer. It points to scenario->config. */
struct trial scenario_trial(const struct scenario *scenario, uint64_t seed);

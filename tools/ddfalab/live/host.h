/* How many daemons this machine can hold, and how fast they may go. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tools/ddfalab/output/cluster_config.h"

#define HOST_DAEMONS_MAX 5000

/* Fails at once on a site that is too large for the lab, for the free memory or for the limit on open files, which
 * it raises as far as it must. */
bool host_make_room(uint32_t daemons, struct error *error);

/* The processors that this process may use, by its affinity and its control group's quota. */
double host_cores(void);

/* How many daemons' bursts reach a daemon, on average, with multicast.cells; all of them where cells cannot work. */
double host_neighbourhood(const struct model *model);

/* Adds to settings the cells and the timing that so many daemons need on so many cores, where the defaults would
 * overload them and config has no value given outright. Returns whether it added any. */
bool host_choose_timing(const struct config *config, uint32_t daemons, double neighbourhood, double cores,
                        struct settings *settings);

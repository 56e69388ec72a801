/* Starts a live site so that no daemon decides on part of it. A thousand processes take seconds to start, so each
 * begins with a scan interval of a day: it is on the air, but does not look. Once all are up, one signal has them
 * reload their real timing, and each draws its first scan just as at a start. Interferers never get theirs. */
#pragma once

#include <stdbool.h>

#include "tools/ddfalab/live/fleet.h"
#include "tools/ddfalab/model/trial.h"
#include "tools/ddfalab/output/cluster_config.h"

struct launch {
    const struct model *model;
    const uint8_t *start_assignment;
    struct settings settings;
};

/* Enters the private network, opens the fleet, and writes the key and the daemons' first files. Either way the launch
 * is for launch_free and the fleet for fleet_close. */
bool launch_prepare(struct launch *launch, const struct model *model, const struct trial *trial,
                    const uint8_t *start_assignment, struct fleet *fleet, struct error *error);

/* Lets the clusters begin. Every daemon must have answered on its socket. */
bool launch_release(const struct launch *launch, const struct fleet *fleet, struct error *error);

void launch_free(struct launch *launch);

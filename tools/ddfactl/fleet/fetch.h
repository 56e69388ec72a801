/* Asks many hosts at once for their status, over HTTP. */
#pragma once

#include "tools/ddfactl/fleet/hosts.h"

/* Leaves each host with either a status or a problem. Each gets timeout_s in all, from the look-up of its name to the
 * last byte of its reply. */
bool fetch_statuses(struct hosts *hosts, double timeout_s, struct error *error);

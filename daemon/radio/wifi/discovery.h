/* Finds the access point of a host that has only one radio with any, so that ddfad --once needs no settings. */
#pragma once

#include "common/config.h"

/* Fills wifi.interface, unless it is set, from the sockets in wifi.control_dir. */
bool wifi_discover(struct config *config, struct error *error);

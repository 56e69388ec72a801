/* Finds the interface that ddfad --once should use, so that it needs no settings: the host's access point if it has
 * one, and else its station. */
#pragma once

#include <event2/event.h>

#include "common/config.h"

/* Fills wifi.interface, unless it is set. */
bool wifi_discover(struct config *config, struct error *error);

/* Whether wifi.interface is a client's, and no business of hostapd's. */
bool wifi_is_station(struct event_base *base, const struct wifi_config *wifi);

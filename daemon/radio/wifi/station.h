/* The Wi-Fi radio of a laptop, for --once. It scans through a station interface, and weighs the channels for the router
 * that the station is connected to, or for a new one if there is none. It needs no hostapd, and can move nothing. */
#pragma once

#include "daemon/radio/radio.h"
#include "daemon/radio/wifi/driver.h"
#include "daemon/radio/wifi/waits.h"

/* The radio destroys the driver with itself. */
struct radio *station_radio_assemble(struct event_base *base, const struct config *config,
                                     const struct radio_events *events, struct driver *driver,
                                     const struct waits *waits);

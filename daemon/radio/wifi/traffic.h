/* Counts our own clients' traffic, and tells whether they are too busy to be disturbed. */
#pragma once

#include "common/config.h"
#include "daemon/radio/wifi/messages.h"

struct traffic {
    bool counted;
    uint64_t bytes;
    double counted_at_s;
    double busy_since_s; /* NAN while the clients are idle, as at the start */
};

void traffic_begin(struct traffic *traffic, struct driver *driver, const struct ap_status *status, double now_s);

/* Whether the clients have moved too little since traffic_begin to show in the busy time of one visit. */
bool traffic_was_slight(const struct traffic *traffic, struct driver *driver, const struct ap_status *status);

/* Judges the time since traffic_begin. Clients that have been busy at every look for wifi.busy_wait, and clients whose
 * traffic the driver does not count, are not waited for. */
bool traffic_must_wait(struct traffic *traffic, struct driver *driver, const struct ap_status *status,
                       const struct wifi_config *config, double now_s);

/* How long the Wi-Fi radio waits for things. */
#pragma once

#include <math.h>

#include "common/config.h"

struct waits {
    double poll_s;       /* between two STATUS requests, which catch what hostapd sends no event for */
    double reconnect_s;  /* between two tries to reach hostapd */
    double reply_s;      /* for hostapd's answer */
    double batch_s;      /* for the driver to scan a few channels */
    double rest_s;       /* back with the clients between two batches */
    double grace_s;      /* for a switch to end after its last beacon */
    unsigned scan_tries; /* for one batch, with a rest between them, while the driver is busy with another's scan */
    double traffic_s;    /* over which the clients' traffic is measured */
};

static inline struct waits waits_for(const struct config *config)
{
    return (struct waits){
        .poll_s = 5,
        .reconnect_s = 1,
        .reply_s = 5,
        .batch_s = 5 + 0.25 * (double)config->wifi.channels_per_scan,
        .rest_s = fmin(fmax(config->allocator.scan_interval_s / 20, 0.25), 1),
        .grace_s = 3,
        .scan_tries = 30,
        .traffic_s = 1,
    };
}

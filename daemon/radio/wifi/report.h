/* What the Wi-Fi radio tells people: whom it hears, and what --once adds to its advice. Anyone in range can choose a
 * network's name, so names leave here only as printable text. */
#pragma once

#include <jansson.h>

#include "common/scan.h"
#include "daemon/radio/wifi/access_point.h"

/* An array of the loudest radios, as radio_ops.heard gives it. */
json_t *report_heard(const struct neighbours *neighbours, size_t most);

struct report_scene {
    const struct config *config;
    const struct device *device;
    const struct plan *plan;
    const struct neighbours *neighbours;
};

/* Each is radio_ops.annotate: for an access point of this host, for the router that a station is connected to, and for
 * a station that is connected to none. */
void report_access_point(const struct access_point *ap, json_t *advice);
void report_router(const struct report_scene *scene, const struct network *router, json_t *advice);
void report_ranking(const struct report_scene *scene, const struct scan *mean, json_t *advice);

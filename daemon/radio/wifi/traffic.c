#include "daemon/radio/wifi/traffic.h"

#include <math.h>

/* At the slowest usual rate, 6 Mbit/s, this takes 5 % of a visit. */
#define SLIGHT_BYTES 4096

void traffic_begin(struct traffic *traffic, struct driver *driver, const struct ap_status *status, double now_s)
{
    traffic->counted = false;
    traffic->bytes = 0;
    traffic->counted_at_s = now_s;
    for (size_t i = 0; i < status->network_count; i++)
        traffic->counted |= driver->ops->count_traffic(driver, status->networks[i].interface, &traffic->bytes) == 0;
}

bool traffic_was_slight(const struct traffic *traffic, struct driver *driver, const struct ap_status *status)
{
    struct traffic now;
    traffic_begin(&now, driver, status, 0);
    if (!traffic->counted || !now.counted)
        return !status->has_clients;
    return now.bytes >= traffic->bytes && now.bytes - traffic->bytes <= SLIGHT_BYTES;
}

bool traffic_must_wait(struct traffic *traffic, struct driver *driver, const struct ap_status *status,
                       const struct wifi_config *config, double now_s)
{
    const struct traffic before = *traffic;
    traffic_begin(traffic, driver, status, now_s);

    /* A client that leaves takes its count along, which hides what the others did. They are taken for busy. */
    const double kbit = traffic->bytes < before.bytes ? INFINITY : (double)(traffic->bytes - before.bytes) * 8 / 1e3;
    const bool busy =
        before.counted && traffic->counted && kbit >= (double)config->busy_kbit_per_s * (now_s - before.counted_at_s);
    traffic->busy_since_s = busy ? fmin(traffic->busy_since_s, now_s) : NAN;
    return busy && now_s - traffic->busy_since_s < config->busy_wait_s;
}

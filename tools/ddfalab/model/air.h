/* Wi-Fi's sharing of time, for a site under radio.type = wifi. docs/simulator.md says what is modelled. Each cluster
 * has a figure `offered`: the sum of the loads of those that it defers to, where it is. */
#pragma once

#include "common/wifi/airtime.h"
#include "tools/ddfalab/model/model.h"

struct air_link {
    uint32_t other;
    float received_mw;
    float back_mw; /* the same in the other direction */
};

/* Cluster c owns links[first[c] .. first[c + 1]). */
struct air_lists {
    size_t *first;
    struct air_link *links;
};

/* Whose beacons each cluster can decode, and who can decode its own. */
struct air {
    struct air_lists heard, hearers;
};

struct air *air_create(const struct model *model);
void air_destroy(struct air *air);

/* How surely the receiver defers, when that share of the sender's power falls within its width. */
static inline double air_deferral(const struct air_link *link, double coupling)
{
    return airtime_deferral(link->received_mw * coupling);
}

/* The share of time in which a cluster has something to send. */
static inline double air_load(const struct model *model, uint32_t cluster)
{
    return 1 - model->site->clusters[cluster].idle;
}

/* Brings offered up to date after a cluster has left that band for the one in assignment. */
void air_on_move(const struct model *model, const uint8_t *assignment, uint32_t cluster, uint8_t left, double *offered);

/* The share of time that a cluster would get if it always had something to send. */
static inline double air_share(double offered)
{
    return 1 / (1 + offered);
}

/* What a cluster's scan finds on each of the bands, from beacons and busy time alone. The cost is NAN on a band that
 * it may not choose. A NULL rng leaves out fading. */
void air_scan(const struct model *model, const uint8_t *assignment, const double *offered, uint32_t cluster,
              struct rng *rng, struct airtime *found);

/* A node on a simulated clock, with a scripted radio, disk, owner and operator. A seed decides the whole history. */
#pragma once

#include "common/node.h"

#define WORLD_BANDS 6

struct world;

/* Any of these may be NULL. */
struct world_watcher {
    /* A node was made. Its config, boot_id and now are those that it was given. */
    void (*started)(struct world *world, const struct saved_state *saved, uint64_t seed);
    void (*before)(struct world *world, const struct node_input *input);
    void (*told)(struct world *world, const struct node_input *input);
    void (*ordered)(struct world *world, const struct node_order *order); /* any order, at node->now */
    void *context;
};

enum world_radio {
    WORLD_EMULATED,      /* has no band until it is given one */
    WORLD_ACCESS_POINT,  /* goes back to its owner's band when it restarts */
    WORLD_NETWORK,       /* stores its band, and announces its moves */
    WORLD_BLIND,         /* cannot tell its band */
    WORLD_BLIND_NETWORK, /* both */
    WORLD_RADIOS,
};

enum world_change {
    CHANGE_NONE,
    CHANGE_ORDERED,
    CHANGE_OWNER,
    CHANGE_RADAR,
    CHANGE_RESTART,
};

struct world {
    uint64_t seed;
    struct rng rng;
    struct world_watcher watcher;
    struct config configs[2], *config;
    struct node *node; /* NULL while the daemon is down */

    double time_s, booted_s; /* true time */
    double wall_error_s;
    int32_t utc_offset_s;
    uint32_t boots;
    bool clock_was_wrong;

    struct saved_state disk;
    bool disk_fails;
    bool disk_was_stale; /* at some start */

    enum world_radio radio;
    struct radio_traits traits;
    uint8_t band, owner_band;
    enum world_change change; /* that put it there */
    uint8_t coming_band;      /* announced */
    double announced_s, coming_s;
    uint32_t failures; /* switches that were refused or lost */

    double level_db[WORLD_BANDS + 1];
    double noise_db;
    uint32_t steady_scans; /* valid ones in this run since the levels changed */
    struct scan scan;
};

/* Runs one history of so many steps. */
void world_run(struct world *world, uint64_t seed, unsigned steps, const struct world_watcher *watcher);

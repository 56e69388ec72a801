/* What the daemons' status reports add up to: who is where, and whether the site has settled. It does no I/O. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "tools/ddfalab/model/field.h"

struct sighting {
    bool reported, awake, settled;
    uint8_t band; /* asleep or not; NO_BAND before it takes one */
    uint64_t scans, switches, discarded_scans, failed_scans;
    uint64_t misses;     /* scans without figures since the last valid one, a failure weighing more than a discard */
    double born_s;       /* when the daemon's uptime was zero */
    double scan_began_s; /* its last valid scan; -INFINITY before it */
    double interference_mw;
};

/* Times are on clock_now_s. */
struct tally {
    const struct model *model;
    struct field *field;
    struct sighting *clusters;
    uint64_t scans, switches, discarded_scans;
    double moved_s;   /* the last move or first band; -INFINITY before it */
    double changed_s; /* the same, or anyone's falling silent or coming on */
    uint64_t scans_at_move;
    /* If set, is told whenever an emitter comes on the air, moves or falls silent. */
    void (*on_change)(void *context, uint32_t emitter, uint8_t band, double now_s);
    void *context;
};

/* Everyone starts silent. */
struct tally tally_create(const struct model *model);
void tally_destroy(struct tally *tally);

/* Takes in a status, as docs/control.md describes it, that arrived at now_s. */
void tally_hear(struct tally *tally, uint32_t cluster, const json_t *status, double now_s);

/* Whether so many of its scans in a row have come to nothing that waiting is pointless. */
bool tally_cannot_scan(const struct tally *tally, uint32_t cluster);

/* An interferer is now on band, or silent. */
void tally_place(struct tally *tally, uint32_t emitter, uint8_t band, double now_s);

/* The awake clusters that say they are settled. */
uint32_t tally_count_settled(const struct tally *tally);

/* Every awake cluster says so, and has a valid scan that began after the site last changed, and after since_s. */
bool tally_site_settled(const struct tally *tally, double since_s);

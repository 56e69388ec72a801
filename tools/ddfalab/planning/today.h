/* A site's channels as they stand, and the changes that lead from there to a plan. */
#pragma once

#include "tools/ddfalab/model/field.h"

struct plan_change {
    uint32_t cluster;
    struct score after; /* with this change and those before it; only where today.ranked */
};

struct today {
    uint8_t *assignment; /* a cluster for which the file gives no band is where the plan puts it */
    uint32_t unknown;    /* how many those are */
    struct score score;
    struct plan_change *changes;
    uint32_t change_count;
    bool ranked; /* each change is the most useful of those that remain; a very large site keeps its own order */
};

/* Fails, and leaves *today zeroed, if no cluster that can move has a band in the site's file. */
bool today_assess(const struct model *model, const uint8_t *plan, struct today *today);
void today_free(struct today *today);

/* Renames the plan's bands so that it needs the fewest changes, unless that would make it worse. */
void today_relabel(const struct model *model, const struct today *today, uint8_t *plan);

uint32_t today_count_changes(const struct model *model, const struct today *today, const uint8_t *plan);

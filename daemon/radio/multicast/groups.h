/* Which multicast group carries what. A group is named by its offset from multicast.group: first come those of the
 * bands, then those of the cells. docs/bursts.md gives the reasons. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "common/config.h"

#define NO_GROUP 0
#define FIRST_CELL_GROUP BAND_NUMBERS
/* A Linux bridge tracks 4,096 groups, and the hosts need some of their own. */
#define CELL_GROUPS 3600
#define GROUPS_END (FIRST_CELL_GROUP + CELL_GROUPS)
#define CELLS_AROUND 9

struct group_list {
    size_t count;
    uint16_t offsets[BANDS_MAX];
};

/* Where a cluster at that position, with this configuration's cells and range, sends its bursts for a band. */
uint16_t group_to_send(const struct config *config, struct position position, uint8_t band);

/* All that can carry a burst within the cluster's range. No two are the same. */
struct group_list groups_to_join(const struct config *config);

#include "daemon/radio/multicast/groups.h"

/* Rounding must never put two clusters that are just in range two cells apart. */
#define CELL_WIDTH_RANGES (1 + 1e-6)
/* Cells that share a group lie at least 59 cells apart, and 3,600 in a row or a column. */
#define ROW_STRIDE 61

static int64_t cell_number(const struct config *config, struct position position)
{
    const double width_m = CELL_WIDTH_RANGES * config->channel.range_m;
    return (int64_t)floor(position.x_m / width_m) + ROW_STRIDE * (int64_t)floor(position.y_m / width_m);
}

static uint16_t cell_group(int64_t cell)
{
    return (uint16_t)(FIRST_CELL_GROUP + (cell % CELL_GROUPS + CELL_GROUPS) % CELL_GROUPS);
}

uint16_t group_to_send(const struct config *config, struct position position, uint8_t band)
{
    return config->multicast.cells ? cell_group(cell_number(config, position)) : band;
}

struct group_list groups_to_join(const struct config *config)
{
    struct group_list groups = {0};
    if (!config->multicast.cells) {
        for (; groups.count < config->cluster.bands.count; groups.count++)
            groups.offsets[groups.count] = config->cluster.bands.numbers[groups.count];
        return groups;
    }
    const int64_t own = cell_number(config, config->cluster.position);
    for (int64_t row = -1; row <= 1; row++)
        for (int64_t column = -1; column <= 1; column++)
            groups.offsets[groups.count++] = cell_group(own + ROW_STRIDE * row + column);
    return groups;
}

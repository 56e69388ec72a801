#include "tools/ddfalab/planning/pattern.h"

uint8_t *pattern_one_band(const struct model *model, const uint8_t *known)
{
    uint8_t *const assignment = model_steady_assignment(model);
    for (uint32_t cluster = 0; known && cluster < model->cluster_count; cluster++)
        if (known[cluster] == NO_BAND)
            assignment[cluster] = NO_BAND;
    return assignment;
}

static uint32_t reuse_band(const struct site *site, uint32_t cluster)
{
    const uint32_t row = cluster / site->columns, column = cluster % site->columns;
    /* Two rows up a hexagonal lattice, the nearest cell of the same band lies one column aside. */
    const uint32_t shift = site->shape == SITE_HEX ? row / 2 : 0;
    return (column + shift) % 2 + 2 * (row % 2);
}

const char *pattern_apply(const struct model *model, uint8_t *assignment)
{
    const struct site *const site = model->site;
    const bool line = site->shape == SITE_LINE, lattice = site->shape == SITE_GRID || site->shape == SITE_HEX;
    if (!line && !(lattice && model->bands.count >= 4))
        return NULL;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        if (assignment[cluster] != NO_BAND)
            assignment[cluster] = (uint8_t)(line ? cluster % model->bands.count : reuse_band(site, cluster));
    return line ? "alternating" : "1:4 reuse";
}

/* Where the report's maps put each cluster. All floors share one frame and one scale. */
#pragma once

#include <stdint.h>

#include "tools/ddfalab/model/model.h"

#define LAYOUT_WIDTH 1000.0
#define LAYOUT_SPOTS_MAX 6000
/* A marker's radius, in the layout's units before zooming, and as a share of the spacing. */
#define LAYOUT_RADIUS_MIN 5.0
#define LAYOUT_RADIUS_MAX 30.0
#define LAYOUT_RADIUS_SHARE 0.38

struct spot {
    uint32_t cluster;
    double x, y; /* y runs downwards */
    int16_t floor;
};

struct layout {
    uint32_t count;
    struct spot *spots;
    uint32_t elsewhere; /* radios that are left out, since they are in another part of the spectrum than the plan */
    double height;
    double spacing; /* the median distance to a nearest neighbour */
    double radius;
    bool fanned;  /* some clusters share a place, and are drawn around it */
    bool in_rows; /* the clusters are set in their order, like text, so there is no scale */
    double metres_per_unit;
    struct position origin;
};

/* Of a site with too many clusters, takes those nearest to focus. */
struct layout layout_create(const struct model *model, uint32_t focus);
void layout_free(struct layout *layout);

/* NULL if the cluster is not drawn. */
const struct spot *layout_find(const struct layout *layout, uint32_t cluster);

struct spot layout_project(const struct layout *layout, struct position position);

#include "tools/ddfalab/output/report/layout.h"

#include <stdlib.h>

#include "common/memory.h"

#define MARGIN 45.0
#define HEIGHT_MIN 160.0
#define GOLDEN_ANGLE 2.399963

struct candidate {
    double distance;
    uint32_t cluster;
};

static int by_distance(const void *a, const void *b)
{
    const struct candidate *const one = a, *const other = b;
    if (one->distance != other->distance)
        return one->distance < other->distance ? -1 : 1;
    return (one->cluster > other->cluster) - (one->cluster < other->cluster);
}

/* A line of a hundred markers would be a smear, so it is folded like text. */
static bool is_set_in_rows(const struct site *site)
{
    return !site_has_positions(site) || (site->shape == SITE_LINE && site->count > 20);
}

static void choose_clusters(struct layout *layout, const struct model *model, uint32_t focus)
{
    const struct site *const site = model->site;
    struct candidate *const candidates = xcalloc(site->count, sizeof *candidates);
    const struct position centre = site->clusters[focus].position;
    for (uint32_t i = 0; i < site->count; i++) {
        const struct position at = site->clusters[i].position;
        const bool in_window = i + LAYOUT_SPOTS_MAX / 2 >= focus || i + LAYOUT_SPOTS_MAX >= site->count;
        const double apart_m = fmax(fabs(at.x_m - centre.x_m), fabs(at.y_m - centre.y_m));
        candidates[i] = (struct candidate){layout->in_rows ? !in_window : apart_m, i};
        if (layout->elsewhere > 0 && model_is_elsewhere(model, i))
            candidates[i].distance = INFINITY;
    }
    if (site->count > layout->count)
        qsort(candidates, site->count, sizeof *candidates, by_distance);
    for (uint32_t i = 0; i < layout->count; i++)
        layout->spots[i] =
            (struct spot){.cluster = candidates[i].cluster, .floor = site->clusters[candidates[i].cluster].floor};
    free(candidates);
}

static struct position place_of(const struct layout *layout, const struct site *site, uint32_t index)
{
    if (!layout->in_rows)
        return site->clusters[layout->spots[index].cluster].position;
    const uint32_t columns = (uint32_t)ceil(sqrt(2.0 * layout->count)), row = index / columns;
    return (struct position){index % columns, -1.5 * row, 0};
}

struct spot layout_project(const struct layout *layout, struct position position)
{
    return (struct spot){.x = (position.x_m - layout->origin.x_m) / layout->metres_per_unit,
                         .y = (layout->origin.y_m - position.y_m) / layout->metres_per_unit};
}

static void fit(struct layout *layout, const struct site *site)
{
    struct position low = place_of(layout, site, 0), high = low;
    for (uint32_t i = 1; i < layout->count; i++) {
        const struct position at = place_of(layout, site, i);
        low = (struct position){fmin(low.x_m, at.x_m), fmin(low.y_m, at.y_m), 0};
        high = (struct position){fmax(high.x_m, at.x_m), fmax(high.y_m, at.y_m), 0};
    }
    const double scale = fmax(1, fmax(high.x_m - low.x_m, high.y_m - low.y_m)) / (LAYOUT_WIDTH - 2 * MARGIN);
    layout->metres_per_unit = scale;
    layout->height = fmax(HEIGHT_MIN, (high.y_m - low.y_m) / scale + 2 * MARGIN);
    layout->origin = (struct position){(low.x_m + high.x_m - LAYOUT_WIDTH * scale) / 2,
                                       (low.y_m + high.y_m + layout->height * scale) / 2, 0};
    for (uint32_t i = 0; i < layout->count; i++) {
        const struct spot spot = layout_project(layout, place_of(layout, site, i));
        layout->spots[i].x = spot.x;
        layout->spots[i].y = spot.y;
    }
}

/* Sizes the markers, and winds the clusters that share a place around it so that none hides another. */
static void space_out(struct layout *layout)
{
    struct candidate *const nearest = xcalloc(layout->count, sizeof *nearest);
    uint32_t *const beneath = xcalloc(layout->count, sizeof *beneath);
    for (uint32_t i = 0; i < layout->count; i++) {
        double least = pow(LAYOUT_RADIUS_MAX / LAYOUT_RADIUS_SHARE, 2);
        for (uint32_t j = 0; j < layout->count; j++) {
            const double dx = layout->spots[i].x - layout->spots[j].x, dy = layout->spots[i].y - layout->spots[j].y;
            const double squared = dx * dx + dy * dy;
            if (layout->spots[i].floor != layout->spots[j].floor)
                continue;
            if (squared == 0)
                beneath[i] += j < i;
            else if (squared < least)
                least = squared;
        }
        nearest[i].distance = sqrt(least);
        layout->fanned |= beneath[i] > 0;
    }
    qsort(nearest, layout->count, sizeof *nearest, by_distance);
    /* Markers that are wound around a place must be small enough to do so within the margin. */
    layout->spacing =
        fmin(nearest[layout->count / 2].distance, layout->fanned ? MARGIN / 3 / LAYOUT_RADIUS_SHARE : INFINITY);
    layout->radius = fmax(LAYOUT_RADIUS_MIN, LAYOUT_RADIUS_SHARE * layout->spacing);
    for (uint32_t i = 0; i < layout->count; i++) {
        const double reach = fmin(0.76 * layout->spacing * sqrt(beneath[i]), MARGIN - layout->radius);
        layout->spots[i].x += reach * cos(GOLDEN_ANGLE * beneath[i]);
        layout->spots[i].y += reach * sin(GOLDEN_ANGLE * beneath[i]);
    }
    free(beneath);
    free(nearest);
}

struct layout layout_create(const struct model *model, uint32_t focus)
{
    const struct site *const site = model->site;
    uint32_t wanted = 0;
    for (uint32_t i = 0; i < site->count; i++)
        wanted += !model_is_elsewhere(model, i);
    wanted = wanted > 0 ? wanted : site->count;
    struct layout layout = {.count = wanted < LAYOUT_SPOTS_MAX ? wanted : LAYOUT_SPOTS_MAX,
                            .elsewhere = site->count - wanted,
                            .in_rows = is_set_in_rows(site)};
    layout.spots = xcalloc(layout.count, sizeof *layout.spots);
    choose_clusters(&layout, model, focus);
    fit(&layout, site);
    space_out(&layout);
    return layout;
}

void layout_free(struct layout *layout)
{
    free(layout->spots);
}

const struct spot *layout_find(const struct layout *layout, uint32_t cluster)
{
    for (uint32_t i = 0; i < layout->count; i++)
        if (layout->spots[i].cluster == cluster)
            return &layout->spots[i];
    return NULL;
}

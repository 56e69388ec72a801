#include "tools/ddfalab/sites/projection.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

#define EQUATOR_RADIUS_M 6378137.0
#define ECCENTRICITY_SQUARED 6.69437999014e-3
#define RADIANS_PER_DEGREE (M_PI / 180)

/* From the earth's centre: towards longitude 0, longitude 90 east, and the north pole. */
struct vector {
    double along[3];
};

static double dot(struct vector a, struct vector b)
{
    return a.along[0] * b.along[0] + a.along[1] * b.along[1] + a.along[2] * b.along[2];
}

static struct vector direction(double latitude, double longitude)
{
    return (struct vector){{cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)}};
}

static struct vector vertical_at(const struct cluster *cluster)
{
    return direction(cluster->position.y_m * RADIANS_PER_DEGREE, cluster->position.x_m * RADIANS_PER_DEGREE);
}

/* The point of the ellipsoid that has this vertical. */
static struct vector surface_point(struct vector up)
{
    const double radius_m = EQUATOR_RADIUS_M / sqrt(1 - ECCENTRICITY_SQUARED * up.along[2] * up.along[2]);
    return (struct vector){
        {radius_m * up.along[0], radius_m * up.along[1], radius_m * (1 - ECCENTRICITY_SQUARED) * up.along[2]}};
}

static int compare_doubles(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* A median, so that one mistyped row does not pull the middle away and distort the rest. */
static struct vector median_vertical(const struct cluster *clusters, uint32_t count)
{
    struct vector median;
    double *const values = xcalloc(count, sizeof *values);
    for (size_t axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < count; i++)
            values[i] = vertical_at(&clusters[i]).along[axis];
        qsort(values, count, sizeof *values, compare_doubles);
        median.along[axis] = values[count / 2];
    }
    free(values);
    return median;
}

void project_degrees(struct cluster *clusters, uint32_t count)
{
    const struct vector middle = median_vertical(clusters, count);
    const double latitude = atan2(middle.along[2], hypot(middle.along[0], middle.along[1]));
    const double longitude = atan2(middle.along[1], middle.along[0]);
    const struct vector up = direction(latitude, longitude);
    const struct vector north = direction(latitude + M_PI / 2, longitude);
    const struct vector east = direction(0, longitude + M_PI / 2);
    const struct vector origin = surface_point(up);

    for (uint32_t i = 0; i < count; i++) {
        const struct vector vertical = vertical_at(&clusters[i]);
        struct vector chord = surface_point(vertical);
        for (size_t axis = 0; axis < 3; axis++)
            chord.along[axis] -= origin.along[axis];
        const double half_angle = acos(fmax(-1, fmin(1, dot(vertical, up)))) / 2;
        const double arc_m = sqrt(dot(chord, chord)) * (half_angle > 0 ? half_angle / sin(half_angle) : 1);
        const double bearing = atan2(dot(chord, east), dot(chord, north));
        /* To the micrometre, which hides the rounding of the steps above; adding 0 turns -0 into 0. */
        clusters[i].position.x_m = round(arc_m * sin(bearing) * 1e6) / 1e6 + 0.0;
        clusters[i].position.y_m = round(arc_m * cos(bearing) * 1e6) / 1e6 + 0.0;
    }
}

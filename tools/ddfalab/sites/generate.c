#include "tools/ddfalab/sites/generate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/rng.h"
#include "common/text.h"

#define AREA_PER_CLUSTER_M2 4.0
#define PLACEMENT_STREAM 0x706c616365U
/* Small enough that two clusters a metre apart never share a cell, large enough that they are at most two apart. */
#define CELL_M 0.7
#define CELL_REACH 2

static const char *const generators[] = {
    [SITE_LINE] = "line", [SITE_GRID] = "grid", [SITE_HEX] = "hex", [SITE_RANDOM] = "random", NULL};

static bool find_generator(const char *spec, enum site_shape *shape)
{
    for (size_t i = 0; generators[i]; i++) {
        const size_t length = strlen(generators[i]);
        if (strncasecmp(spec, generators[i], length) == 0 && spec[length] == ':') {
            *shape = (enum site_shape)i;
            return true;
        }
    }
    return false;
}

bool site_is_generated(const char *spec)
{
    enum site_shape shape;
    return find_generator(spec, &shape);
}

const char *site_nearest_generator(const char *spec)
{
    char word[16];
    if (strpbrk(spec, "./") || !text_copy(word, sizeof word, spec))
        return NULL;
    word[strcspn(word, ":=0123456789")] = '\0';
    return strlen(word) >= 3 ? text_nearest(word, generators) : NULL;
}

/* As a double, so that no product of sizes can overflow. 0 if there are no digits. */
static double take_size(const char **text)
{
    double size = 0;
    for (; **text >= '0' && **text <= '9'; ++*text)
        size = 10 * size + (**text - '0');
    return size;
}

static bool read_size(const char *spec, struct site *site, struct error *error)
{
    const bool lattice = site->shape == SITE_GRID || site->shape == SITE_HEX;
    const char *rest = strchr(spec, ':') + 1;
    const double columns = take_size(&rest);
    double rows = lattice ? 0 : 1;
    if (lattice && (*rest == 'x' || *rest == 'X')) {
        rest++;
        rows = take_size(&rest);
    }
    if (*rest || columns < 1 || rows < 1)
        return fail(error, "cannot make the site \"%.80s\"; give %s, as in %s:%s", spec,
                    lattice ? "its columns and rows" : "the number of clusters", generators[site->shape],
                    lattice ? "10x10" : "100");
    if (columns * rows > SITE_CLUSTERS_MAX)
        return fail(error, "%.80s is too large: the limit is %d clusters", spec, SITE_CLUSTERS_MAX);
    site->count = (uint32_t)(columns * rows);
    if (site->shape != SITE_RANDOM) {
        site->columns = (uint32_t)columns;
        site->rows = (uint32_t)rows;
    }
    return true;
}

static void place_lattice(struct site *site)
{
    const bool hex = site->shape == SITE_HEX;
    for (uint32_t i = 0; i < site->count; i++) {
        const uint32_t row = i / site->columns;
        site->clusters[i].position.x_m = i % site->columns + (hex && row % 2 ? 0.5 : 0);
        site->clusters[i].position.y_m = hex ? row * sqrt(3) / 2 : row;
    }
}

/* cell holds 1 + the number of the cluster in it, or 0, and lies in a map with stride cells to a row. */
static bool has_neighbour(const struct site *site, const uint32_t *cell, ptrdiff_t stride, struct position spot)
{
    for (ptrdiff_t row = -CELL_REACH; row <= CELL_REACH; row++) {
        for (ptrdiff_t column = -CELL_REACH; column <= CELL_REACH; column++) {
            const uint32_t occupant = cell[row * stride + column];
            if (!occupant)
                continue;
            const double dx_m = site->clusters[occupant - 1].position.x_m - spot.x_m;
            const double dy_m = site->clusters[occupant - 1].position.y_m - spot.y_m;
            if (dx_m * dx_m + dy_m * dy_m < 1)
                return true;
        }
    }
    return false;
}

/* Draws again when a spot is taken. The clusters bar at most pi/4 of the square, so that always ends. */
static void place_at_random(struct site *site, uint64_t seed)
{
    const double side_m = sqrt(AREA_PER_CLUSTER_M2 * site->count);
    const size_t stride = (size_t)(side_m / CELL_M) + 1 + (size_t)2 * CELL_REACH;
    uint32_t *const cells = xcalloc(stride * stride, sizeof *cells);
    struct rng rng = rng_seeded(seed, PLACEMENT_STREAM);
    for (uint32_t placed = 0; placed < site->count;) {
        struct position spot = {.x_m = side_m * rng_uniform(&rng)};
        spot.y_m = side_m * rng_uniform(&rng);
        uint32_t *const cell =
            &cells[((size_t)(spot.y_m / CELL_M) + CELL_REACH) * stride + (size_t)(spot.x_m / CELL_M) + CELL_REACH];
        if (has_neighbour(site, cell, (ptrdiff_t)stride, spot))
            continue;
        site->clusters[placed++].position = spot;
        *cell = placed;
    }
    free(cells);
}

bool site_generate(const char *spec, uint64_t seed, struct site *site, struct error *error)
{
    find_generator(spec, &site->shape);
    if (!read_size(spec, site, error))
        return false;
    site->clusters = xcalloc(site->count, sizeof *site->clusters);
    for (uint32_t i = 0; i < site->count; i++)
        site->clusters[i] = (struct cluster){.name = xasprintf("c%u", i + 1), .tx_power_dbm = NAN};
    if (site->shape == SITE_RANDOM)
        place_at_random(site, seed);
    else
        place_lattice(site);
    return true;
}

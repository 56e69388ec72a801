#include "tools/ddfalab/model/cells.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "common/memory.h"

/* Smaller cells fit the circle better, but cut it into more and shorter runs. */
#define CELLS_PER_RANGE 3
#define CELLS_PER_EMITTER_MAX 4
/* Far above the rounding of any position, so that an emitter exactly at the range is never missed. */
#define SLACK_M 1e-3

static_assert(2 * CELLS_PER_RANGE + 2 <= CELLS_RUNS_MAX, "a circle can touch that many rows");

static uint32_t step_of(double offset_m, double side_m, uint32_t steps)
{
    const double step = offset_m / side_m;
    if (step <= 0)
        return 0;
    return step < steps ? (uint32_t)step : steps - 1;
}

static uint32_t column_of(const struct cells *cells, double x_m)
{
    return step_of(x_m - cells->left_m, cells->side_m, cells->columns);
}

static uint32_t row_of(const struct cells *cells, double y_m)
{
    return step_of(y_m - cells->bottom_m, cells->side_m, cells->rows);
}

static void lay_out(struct cells *cells, const struct emitter *emitters, uint32_t count)
{
    double right_m = cells->left_m = emitters[0].position.x_m;
    double top_m = cells->bottom_m = emitters[0].position.y_m;
    for (uint32_t i = 1; i < count; i++) {
        cells->left_m = fmin(cells->left_m, emitters[i].position.x_m);
        right_m = fmax(right_m, emitters[i].position.x_m);
        cells->bottom_m = fmin(cells->bottom_m, emitters[i].position.y_m);
        top_m = fmax(top_m, emitters[i].position.y_m);
    }
    const double width_m = right_m - cells->left_m, height_m = top_m - cells->bottom_m;
    cells->side_m = cells->range_m / CELLS_PER_RANGE;
    while ((width_m / cells->side_m + 1) * (height_m / cells->side_m + 1) > (double)CELLS_PER_EMITTER_MAX * count)
        cells->side_m *= 2;
    cells->columns = (uint32_t)(width_m / cells->side_m) + 1;
    cells->rows = (uint32_t)(height_m / cells->side_m) + 1;
}

struct cells cells_sort(const struct emitter *emitters, uint32_t count, double range_m)
{
    struct cells cells = {.range_m = range_m, .side_m = 1, .columns = 1, .rows = 1};
    if (range_m > 0)
        lay_out(&cells, emitters, count);
    const size_t cell_count = (size_t)cells.columns * cells.rows;
    cells.first_slot = xcalloc(cell_count + 1, sizeof *cells.first_slot);
    cells.slot_of = xcalloc(count, sizeof *cells.slot_of);
    cells.member_at = xcalloc(count, sizeof *cells.member_at);

    /* A counting sort. slot_of holds each emitter's cell until the last loop. */
    for (uint32_t i = 0; i < count; i++) {
        const struct position spot = emitters[i].position;
        cells.slot_of[i] = row_of(&cells, spot.y_m) * cells.columns + column_of(&cells, spot.x_m);
        cells.first_slot[cells.slot_of[i]]++;
    }
    for (size_t cell = 0; cell < cell_count; cell++)
        cells.first_slot[cell + 1] += cells.first_slot[cell];
    for (uint32_t i = count; i-- > 0;) {
        cells.slot_of[i] = --cells.first_slot[cells.slot_of[i]];
        cells.member_at[cells.slot_of[i]] = i;
    }
    return cells;
}

void cells_free(struct cells *cells)
{
    free(cells->first_slot);
    free(cells->slot_of);
    free(cells->member_at);
}

uint32_t cells_near(const struct cells *cells, struct position spot, struct run *runs)
{
    if (cells->range_m == 0) {
        runs[0] = (struct run){0, cells->first_slot[1]};
        return 1;
    }
    const double radius_m = cells->range_m + SLACK_M;
    const uint32_t last_row = row_of(cells, spot.y_m + radius_m);
    uint32_t count = 0;
    for (uint32_t row = row_of(cells, spot.y_m - radius_m); row <= last_row; row++) {
        const double middle_m = cells->bottom_m + (row + 0.5) * cells->side_m;
        const double beyond_m = fabs(spot.y_m - middle_m) - cells->side_m / 2;
        const double gap_m = beyond_m > 0 ? beyond_m : 0;
        if (gap_m > radius_m)
            continue;
        const double half_chord_m = sqrt(radius_m * radius_m - gap_m * gap_m);
        const uint32_t *const first_slot = &cells->first_slot[(size_t)row * cells->columns];
        runs[count++] = (struct run){first_slot[column_of(cells, spot.x_m - half_chord_m)],
                                     first_slot[column_of(cells, spot.x_m + half_chord_m) + 1]};
    }
    return count;
}

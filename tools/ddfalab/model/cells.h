/* Clusters sorted into square cells, row by row, so that those near a spot lie in a few runs of slots. */
#pragma once

#include <stdint.h>

#include "common/channel.h"

struct cells {
    double range_m, side_m;
    double left_m, bottom_m;
    uint32_t columns, rows;
    uint32_t *first_slot;          /* cell c holds the slots from first_slot[c] up to first_slot[c + 1] */
    uint32_t *slot_of, *member_at; /* each is the other's inverse */
};

/* From first up to, but without, end. */
struct run {
    uint32_t first, end;
};

/* A range of 0 gives one cell, and slots in the emitters' own order. */
struct cells cells_sort(const struct emitter *emitters, uint32_t count, double range_m);
void cells_free(struct cells *cells);

#define CELLS_RUNS_MAX 8

/* Fills runs with every slot within range of spot, and some beyond it. Returns how many runs that took. */
uint32_t cells_near(const struct cells *cells, struct position spot, struct run *runs);

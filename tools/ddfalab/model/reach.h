/* The gains between one emitter and all the clusters that it can reach, in batches that suit vector code. Each gain
 * is the channel model's to the last bit. Clusters are known here by slot: an order that keeps neighbours together. */
#pragma once

#include <stdint.h>

#include "tools/ddfalab/model/cells.h"
#include "tools/ddfalab/model/model.h"

struct reach *reach_create(const struct model *model);
void reach_destroy(struct reach *reach);

/* For its slot_of and member_at. */
const struct cells *reach_cells(const struct reach *reach);

/* The clusters' own powers, by slot. */
const double *reach_powers_mw(const struct reach *reach);

/* gain[i] belongs to slot first + i. A slot comes at most once; one that does not come has a gain of 0. */
typedef void reach_fn(void *context, uint32_t first, uint32_t count, const double *gain);

/* From an emitter to the clusters that hear it. */
void reach_hearers(const struct reach *reach, uint32_t sender, reach_fn *visit, void *context);

/* To a cluster from the clusters that it hears. Interferers have no slot, and do not come. */
void reach_senders(const struct reach *reach, uint32_t receiver, reach_fn *visit, void *context);

/* Whether a call of reach_hearers visits most of the site. */
bool reach_is_everyone(const struct reach *reach);

/* Starts loading what reach_hearers will need, where that pays. Fills up to CELLS_RUNS_MAX runs with the slots in
 * question, so that the caller can do the same, and returns their number. */
uint32_t reach_prefetch(const struct reach *reach, uint32_t emitter, struct run *runs);

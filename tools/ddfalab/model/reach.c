#include "tools/ddfalab/model/reach.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/model/path_loss.h"
#include "tools/ddfalab/model/prefetch.h"

/* Fits the first-level cache beside the figures that it updates. */
#define BATCH 256
/* Up to here, all gains are computed once and kept: at most 8 MB. */
#define TABLE_EMITTERS_MAX 1024

struct reach {
    const struct model *model;
    struct cells cells;
    bool plain;              /* see path_loss_is_plain */
    double *x_m, *y_m, *z_m; /* by slot; z_m is NULL if every emitter is at one height */
    double *power_mw;        /* by slot */
    double *table;           /* small sites: a row of gains by slot for each emitter */
    uint32_t *first_inbound; /* links: receiver r owns inbound[first_inbound[r] .. first_inbound[r + 1]) */
    uint32_t *inbound;       /* indexes of the site's links */
};

static void compute_gains(const struct reach *reach, uint32_t emitter, uint32_t first, uint32_t count, double *gain)
{
    const struct model *const model = reach->model;
    const struct emitter *const from = &model->emitters[emitter];
    const struct spots spots = {reach->x_m + first, reach->y_m + first, reach->z_m ? reach->z_m + first : NULL, count};
    path_loss_gains(&model->channel, &from->position, &spots, gain);
    for (uint32_t i = 0; !reach->plain && i < count; i++)
        if (gain[i] > 0)
            gain[i] = channel_gain(&model->channel, from, &model->emitters[reach->cells.member_at[first + i]]);
    for (uint32_t i = 0; model->floors && i < count; i++)
        gain[i] *= model_floor_gain(model, emitter, reach->cells.member_at[first + i]);
}

static void visit_near(const struct reach *reach, uint32_t emitter, reach_fn *visit, void *context)
{
    const struct model *const model = reach->model;
    const struct emitter *const from = &model->emitters[emitter];
    const uint32_t own_slot = emitter < model->cluster_count ? reach->cells.slot_of[emitter] : UINT32_MAX;
    struct run runs[CELLS_RUNS_MAX];
    const uint32_t run_count = cells_near(&reach->cells, from->position, runs);
    for (const struct run *run = runs; run < runs + run_count; run++) {
        for (uint32_t first = run->first; first < run->end; first += BATCH) {
            const uint32_t count = run->end - first < BATCH ? run->end - first : BATCH;
            double gain[BATCH];
            compute_gains(reach, emitter, first, count, gain);
            if (own_slot >= first && own_slot - first < count)
                gain[own_slot - first] = 0;
            visit(context, first, count, gain);
        }
    }
}

void reach_hearers(const struct reach *reach, uint32_t sender, reach_fn *visit, void *context)
{
    const struct model *const model = reach->model;
    if (reach->table) {
        visit(context, 0, model->cluster_count, reach->table + (size_t)sender * model->cluster_count);
    } else if (model->first_link) {
        for (size_t i = model->first_link[sender]; i < model->first_link[sender + 1]; i++)
            visit(context, model->site->links[i].receiver, 1, &model->site->links[i].gain);
    } else {
        visit_near(reach, sender, visit, context);
    }
}

uint32_t reach_prefetch(const struct reach *reach, uint32_t emitter, struct run *runs)
{
    if (reach->table || reach->cells.range_m == 0)
        return 0;
    const uint32_t near_count = cells_near(&reach->cells, reach->model->emitters[emitter].position, runs);
    uint32_t count = 0;
    for (uint32_t i = 0; i < near_count; i++)
        if (runs[i].end > runs[i].first && runs[i].end - runs[i].first <= BATCH)
            runs[count++] = runs[i];
    for (uint32_t i = 0; i < count; i++) {
        __builtin_prefetch(reach->x_m + runs[i].first);
        __builtin_prefetch(reach->y_m + runs[i].first);
    }
    for (uint32_t i = 0; i < count; i++) {
        prefetch_bytes(reach->x_m + runs[i].first, (runs[i].end - runs[i].first) * sizeof *reach->x_m);
        prefetch_bytes(reach->y_m + runs[i].first, (runs[i].end - runs[i].first) * sizeof *reach->y_m);
    }
    return count;
}

void reach_senders(const struct reach *reach, uint32_t receiver, reach_fn *visit, void *context)
{
    /* Only measured links differ by direction. */
    if (!reach->inbound) {
        reach_hearers(reach, receiver, visit, context);
        return;
    }
    for (uint32_t i = reach->first_inbound[receiver]; i < reach->first_inbound[receiver + 1]; i++) {
        const struct link *const link = &reach->model->site->links[reach->inbound[i]];
        visit(context, link->sender, 1, &link->gain);
    }
}

static void index_inbound(struct reach *reach)
{
    const struct site *const site = reach->model->site;
    reach->first_inbound = xcalloc((size_t)site->count + 1, sizeof *reach->first_inbound);
    reach->inbound = xcalloc(site->link_count, sizeof *reach->inbound);
    for (size_t i = 0; i < site->link_count; i++)
        reach->first_inbound[site->links[i].receiver]++;
    for (uint32_t receiver = 0; receiver < site->count; receiver++)
        reach->first_inbound[receiver + 1] += reach->first_inbound[receiver];
    for (size_t i = site->link_count; i-- > 0;)
        reach->inbound[--reach->first_inbound[site->links[i].receiver]] = (uint32_t)i;
}

static void copy_positions(struct reach *reach)
{
    const struct model *const model = reach->model;
    bool level = true;
    for (uint32_t emitter = 1; emitter < model->emitter_count; emitter++)
        level &= model->emitters[emitter].position.z_m == model->emitters[0].position.z_m;
    reach->x_m = xcalloc(model->cluster_count, sizeof *reach->x_m);
    reach->y_m = xcalloc(model->cluster_count, sizeof *reach->y_m);
    reach->z_m = level ? NULL : xcalloc(model->cluster_count, sizeof *reach->z_m);
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        const uint32_t slot = reach->cells.slot_of[cluster];
        reach->x_m[slot] = model->emitters[cluster].position.x_m;
        reach->y_m[slot] = model->emitters[cluster].position.y_m;
        if (reach->z_m)
            reach->z_m[slot] = model->emitters[cluster].position.z_m;
    }
}

static void copy_to_row(void *row, uint32_t first, uint32_t count, const double *gain)
{
    memcpy((double *)row + first, gain, count * sizeof *gain);
}

static void fill_table(struct reach *reach)
{
    const struct model *const model = reach->model;
    reach->table = xcalloc((size_t)model->emitter_count * model->cluster_count, sizeof *reach->table);
    for (uint32_t emitter = 0; emitter < model->emitter_count; emitter++)
        visit_near(reach, emitter, copy_to_row, reach->table + (size_t)emitter * model->cluster_count);
}

struct reach *reach_create(const struct model *model)
{
    struct reach *const reach = xcalloc(1, sizeof *reach);
    reach->model = model;
    reach->plain = path_loss_is_plain(&model->channel);
    reach->cells = cells_sort(model->emitters, model->cluster_count, model->first_link ? 0 : model->channel.range_m);
    reach->power_mw = xcalloc(model->cluster_count, sizeof *reach->power_mw);
    for (uint32_t slot = 0; slot < model->cluster_count; slot++)
        reach->power_mw[slot] = model->emitters[reach->cells.member_at[slot]].power_mw;
    if (model->first_link) {
        index_inbound(reach);
        return reach;
    }
    copy_positions(reach);
    if (model->emitter_count <= TABLE_EMITTERS_MAX)
        fill_table(reach);
    return reach;
}

void reach_destroy(struct reach *reach)
{
    cells_free(&reach->cells);
    free(reach->x_m);
    free(reach->y_m);
    free(reach->z_m);
    free(reach->power_mw);
    free(reach->table);
    free(reach->first_inbound);
    free(reach->inbound);
    free(reach);
}

bool reach_is_everyone(const struct reach *reach)
{
    return reach->table ||
           (!reach->inbound && reach->cells.rows <= CELLS_RUNS_MAX && reach->cells.columns <= CELLS_RUNS_MAX);
}

const struct cells *reach_cells(const struct reach *reach)
{
    return &reach->cells;
}

const double *reach_powers_mw(const struct reach *reach)
{
    return reach->power_mw;
}

#include "tools/ddfalab/model/field.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/model/air.h"
#include "tools/ddfalab/model/prefetch.h"
#include "tools/ddfalab/model/reach.h"

/* Taking a loud emitter out of a sum leaves its rounding error behind. A sum that is below this share of all the
 * power taken out is therefore added up afresh, which keeps its error far below a tie. */
#define TRUSTED_SHARE 1e-4

struct field {
    const struct model *model;
    const uint32_t *slot_of, *member_at;
    const double *power_at_mw; /* by slot */
    uint8_t *stretch_at;       /* by slot */
    uint8_t *assignment;
    double *offered; /* as air.h has it; NULL unless the radios are Wi-Fi */
    uint32_t population[STRETCHES_MAX];
    /* For each slot a sum for each stretch (see spread.h), then all that was taken out of those since they were last
     * exact. Where a move reaches everyone, a stretch's sums lie together, for vector code. Elsewhere a slot's do, for
     * fewer cache misses. */
    double *sums_mw;
    size_t stretch_stride, slot_stride;
};

static double *sum_at(const struct field *field, uint32_t slot, uint8_t stretch)
{
    return &field->sums_mw[slot * field->slot_stride + stretch * field->stretch_stride];
}

static double *removed_at(const struct field *field, uint32_t slot)
{
    return sum_at(field, slot, field->model->spread.stretch_count);
}

struct transfer {
    const struct field *field;
    double power_mw;
    uint8_t from, to; /* stretches */
};

__attribute__((always_inline)) static inline void transfer_power(const struct transfer *transfer, size_t stride,
                                                                 uint32_t first, uint32_t count, const double *gain)
{
    const double power_mw = transfer->power_mw;
    if (transfer->from != NO_BAND) {
        double *const from_mw = sum_at(transfer->field, first, transfer->from);
        double *const removed_mw = removed_at(transfer->field, first);
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const double received_mw = power_mw * gain[i];
            from_mw[i * stride] -= received_mw;
            removed_mw[i * stride] += received_mw;
        }
    }
    if (transfer->to != NO_BAND) {
        double *const to_mw = sum_at(transfer->field, first, transfer->to);
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            to_mw[i * stride] += power_mw * gain[i];
    }
}

static void transfer_to_batch(void *context, uint32_t first, uint32_t count, const double *gain)
{
    const struct transfer *const transfer = context;
    /* The compiler makes vector code only of a stride that it knows. */
    if (transfer->field->slot_stride == 1)
        transfer_power(transfer, 1, first, count, gain);
    else
        transfer_power(transfer, transfer->field->slot_stride, first, count, gain);
}

static void move(struct field *field, uint32_t emitter, uint8_t band)
{
    const struct model *const model = field->model;
    const uint8_t left = field->assignment[emitter];
    struct transfer transfer = {field, model->emitters[emitter].power_mw, spread_stretch(&model->spread, emitter, left),
                                spread_stretch(&model->spread, emitter, band)};
    field->assignment[emitter] = band;
    if (transfer.from == transfer.to)
        return;
    if (emitter < model->cluster_count)
        field->stretch_at[field->slot_of[emitter]] = transfer.to;
    if (transfer.from != NO_BAND)
        field->population[transfer.from]--;
    if (transfer.to != NO_BAND)
        field->population[transfer.to]++;
    reach_hearers(model->reach, emitter, transfer_to_batch, &transfer);
    if (field->offered && emitter < model->cluster_count)
        air_on_move(model, field->assignment, emitter, left, field->offered);
}

/* field_create goes through the slots in order, and needs none of this prefetching. */
void field_move(struct field *field, uint32_t emitter, uint8_t band)
{
    __builtin_prefetch(&field->assignment[emitter]);
    if (emitter < field->model->cluster_count)
        __builtin_prefetch(&field->slot_of[emitter]);
    struct run runs[CELLS_RUNS_MAX];
    const uint32_t run_count = field->slot_stride > 1 ? reach_prefetch(field->model->reach, emitter, runs) : 0;
    for (uint32_t i = 0; i < run_count; i++) {
        __builtin_prefetch(sum_at(field, runs[i].first, 0));
        __builtin_prefetch(sum_at(field, runs[i].end - 1, 0));
    }
    for (uint32_t i = 0; i < run_count; i++)
        prefetch_bytes(sum_at(field, runs[i].first, 0),
                       (runs[i].end - runs[i].first) * field->slot_stride * sizeof(double));
    move(field, emitter, band);
}

struct field *field_create(const struct model *model, const uint8_t *assignment)
{
    struct field *const field = xcalloc(1, sizeof *field);
    field->model = model;
    field->slot_of = reach_cells(model->reach)->slot_of;
    field->member_at = reach_cells(model->reach)->member_at;
    field->power_at_mw = reach_powers_mw(model->reach);
    field->stretch_at = memset(xcalloc(model->cluster_count, 1), NO_BAND, model->cluster_count);
    field->assignment = memset(xcalloc(model->emitter_count, 1), NO_BAND, model->emitter_count);
    field->offered = model->air ? xcalloc(model->cluster_count, sizeof *field->offered) : NULL;
    const size_t sums_per_slot = model->spread.stretch_count + 1U;
    field->sums_mw = xcalloc(model->cluster_count * sums_per_slot, sizeof *field->sums_mw);
    field->stretch_stride = reach_is_everyone(model->reach) ? model->cluster_count : 1;
    field->slot_stride = reach_is_everyone(model->reach) ? 1 : sums_per_slot;
    for (uint32_t i = 0; assignment && i < model->emitter_count; i++) {
        const uint32_t emitter = i < model->cluster_count ? field->member_at[i] : i;
        move(field, emitter, assignment[emitter]);
    }
    return field;
}

void field_destroy(struct field *field)
{
    if (!field)
        return;
    free(field->assignment);
    free(field->offered);
    free(field->stretch_at);
    free(field->sums_mw);
    free(field);
}

const uint8_t *field_assignment(const struct field *field)
{
    return field->assignment;
}

struct gathering {
    const struct field *field;
    double *sent_mw;
};

static void gather_power(void *context, uint32_t first, uint32_t count, const double *gain)
{
    const struct gathering *const gathering = context;
    const struct field *const field = gathering->field;
    for (uint32_t i = 0; i < count; i++)
        if (field->stretch_at[first + i] != NO_BAND)
            gathering->sent_mw[field->stretch_at[first + i]] += field->power_at_mw[first + i] * gain[i];
}

static void add_up(const struct field *field, uint32_t cluster, double *sent_mw)
{
    const struct model *const model = field->model;
    memset(sent_mw, 0, model->spread.stretch_count * sizeof *sent_mw);
    reach_senders(model->reach, cluster, gather_power, &(struct gathering){field, sent_mw});
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++)
        if (field->assignment[emitter] != NO_BAND)
            sent_mw[spread_stretch(&model->spread, emitter, field->assignment[emitter])] +=
                model_received_mw(model, emitter, cluster);
}

/* Returns false if the running sums could not be trusted, and it had to add up afresh. */
static bool read_slot(const struct field *field, uint32_t slot, double *sent_mw)
{
    const double least_mw = TRUSTED_SHARE * *removed_at(field, slot);
    bool trusted = true;
    for (uint8_t stretch = 0; stretch < field->model->spread.stretch_count; stretch++) {
        sent_mw[stretch] = field->population[stretch] ? *sum_at(field, slot, stretch) : 0;
        trusted &= sent_mw[stretch] >= least_mw || !field->population[stretch];
    }
    if (!trusted)
        add_up(field, field->member_at[slot], sent_mw);
    return trusted;
}

static double suffered_mw(const struct spread *spread, const double *sent_mw, uint8_t stretch)
{
    double sum_mw = sent_mw[stretch];
    for (uint8_t other = 0; spread->overlaps && other < spread->stretch_count; other++)
        if (other != stretch)
            sum_mw += sent_mw[other] * spread_coupling(spread, other, stretch);
    return sum_mw;
}

/* From the power sent on each stretch to that which the cluster in a slot would suffer on each band. */
static void suffer(const struct field *field, uint32_t slot, const double *sent_mw, double *interference_mw)
{
    const struct spread *const spread = &field->model->spread;
    const struct form *const form = spread_form(spread, field->member_at[slot]);
    for (uint8_t band = 0; band < field->model->all_bands.count; band++)
        interference_mw[band] = suffered_mw(spread, sent_mw, form->stretch[band]);
}

static void read_and_mend(struct field *field, uint32_t slot, double *sent_mw)
{
    if (read_slot(field, slot, sent_mw))
        return;
    for (uint8_t stretch = 0; stretch < field->model->spread.stretch_count; stretch++)
        *sum_at(field, slot, stretch) = sent_mw[stretch];
    *removed_at(field, slot) = 0;
}

void field_mend(struct field *field)
{
    double sent_mw[STRETCHES_MAX];
    for (uint32_t slot = 0; slot < field->model->cluster_count; slot++)
        read_and_mend(field, slot, sent_mw);
}

void field_sent(struct field *field, uint32_t cluster, double *sent_mw)
{
    field_sent_to_slot(field, field->slot_of[cluster], sent_mw);
}

void field_sent_to_slot(struct field *field, uint32_t slot, double *sent_mw)
{
    if (!field->offered) {
        read_and_mend(field, slot, sent_mw);
        return;
    }
    double by_stretch_mw[STRETCHES_MAX];
    read_and_mend(field, slot, by_stretch_mw);
    suffer(field, slot, by_stretch_mw, sent_mw);
    for (uint8_t band = 0; band < field->model->bands.count; band++)
        if (!model_allows(field->model, field->member_at[slot], band))
            sent_mw[band] = NAN;
}

void field_prefetch_slot(const struct field *field, uint32_t slot)
{
    if (field->slot_stride > 1)
        prefetch_bytes(sum_at(field, slot, 0), field->slot_stride * sizeof(double));
}

static void read_interference(const struct field *field, uint32_t slot, double *interference_mw)
{
    double sent_mw[STRETCHES_MAX];
    read_slot(field, slot, sent_mw);
    suffer(field, slot, sent_mw, interference_mw);
}

void field_interference(struct field *field, uint32_t cluster, double *interference_mw)
{
    read_interference(field, field->slot_of[cluster], interference_mw);
}

double field_airtime(const struct field *field, uint32_t cluster)
{
    return field->offered && field->assignment[cluster] != NO_BAND ? air_share(field->offered[cluster]) : NAN;
}

void field_airtime_costs(const struct field *field, uint32_t cluster, struct rng *rng, double *costs)
{
    struct airtime found[BANDS_MAX];
    air_scan(field->model, field->assignment, field->offered, cluster, rng, found);
    for (uint8_t band = 0; band < field->model->bands.count; band++)
        costs[band] = found[band].cost;
}

static double mean_airtime(const struct field *field)
{
    double sum = 0, loads = 0;
    for (uint32_t cluster = 0; field->offered && cluster < field->model->cluster_count; cluster++) {
        const double load = air_load(field->model, cluster);
        if (field->assignment[cluster] != NO_BAND) {
            sum += load * field_airtime(field, cluster);
            loads += load;
        }
    }
    return loads > 0 ? sum / loads : NAN;
}

static double least_airtime(const struct field *field)
{
    double least = NAN;
    for (uint32_t cluster = 0; field->offered && cluster < field->model->cluster_count; cluster++)
        if (!model_is_fixed(field->model, cluster))
            least = fmin(least, field_airtime(field, cluster));
    return least;
}

struct score field_score(struct field *field)
{
    const struct model *const model = field->model;
    struct score score = {.airtime = mean_airtime(field), .least_airtime = least_airtime(field)};
    for (uint32_t slot = 0; slot < model->cluster_count; slot++) {
        if (field->stretch_at[slot] == NO_BAND)
            continue;
        double sent_mw[STRETCHES_MAX];
        read_slot(field, slot, sent_mw);
        const double own_mw = suffered_mw(&model->spread, sent_mw, field->stretch_at[slot]);
        score.interference_mw += own_mw;
        for (uint8_t stretch = 0; stretch < model->spread.stretch_count; stretch++)
            score.worst_case_mw += sent_mw[stretch];
        const double capacity = log2(1 + field->power_at_mw[slot] / (own_mw + model->noise_mw));
        score.capacity += capacity;
        score.harmonic_capacity += 1 / capacity;
        score.active++;
    }
    if (score.active > 0) {
        score.interference_mw /= score.active;
        score.worst_case_mw /= score.active;
        score.capacity /= score.active;
        score.harmonic_capacity = score.active / score.harmonic_capacity;
    }
    return score;
}

static bool is_content(const struct field *field, uint32_t slot, const struct allocator_config *rule)
{
    const struct model *const model = field->model;
    const uint32_t cluster = field->member_at[slot];
    const uint8_t own = field->assignment[cluster];
    if (own == NO_BAND || model_is_fixed(model, cluster))
        return true;
    double figures[BANDS_MAX] = {0};
    read_interference(field, slot, figures);
    for (uint8_t band = 0; band < model->bands.count; band++)
        figures[band] += model_allows(model, cluster, band) ? model->noise_mw : NAN;
    if (own >= model->bands.count || figures[own] <= rule->good_enough)
        return own < model->bands.count;
    if (model->unit == COST_AIRTIME)
        field_airtime_costs(field, cluster, NULL, figures);
    for (uint8_t band = 0; band < model->bands.count; band++) {
        const double handicap_db = rule->margin_db + rule->bias_db[band] - rule->bias_db[own];
        if (figures[band] * (handicap_db == 0 ? 1 : from_db(handicap_db)) * (1 + ALLOCATOR_TIE) < figures[own])
            return false;
    }
    return true;
}

bool field_is_local_minimum(struct field *field, const struct allocator_config *rule)
{
    for (uint32_t slot = 0; slot < field->model->cluster_count; slot++)
        if (!is_content(field, slot, rule))
            return false;
    return true;
}

struct score score_assignment(const struct model *model, const uint8_t *assignment)
{
    struct field *const field = field_create(model, assignment);
    const struct score score = field_score(field);
    field_destroy(field);
    return score;
}

double score_gain(const struct model *model, const struct score *score, const struct score *other)
{
    if (model->unit == COST_AIRTIME)
        return isnan(score->airtime) ? 0 : score->airtime / other->airtime - 1;
    return score->interference_mw == other->interference_mw ? 0 : 1 - score->interference_mw / other->interference_mw;
}

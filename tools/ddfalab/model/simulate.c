/* trial_simulate: one allocator for each cluster, driven in virtual time. docs/simulator.md says what is modelled. */
#include <stdlib.h>

#include "common/memory.h"
#include "tools/ddfalab/model/calendar.h"
#include "tools/ddfalab/model/churn.h"
#include "tools/ddfalab/model/prefetch.h"
#include "tools/ddfalab/model/reach.h"
#include "tools/ddfalab/model/trace.h"
#include "tools/ddfalab/model/trial.h"

#define FADING_STREAM 0x666164696e670000U
/* In events: far enough for memory to answer, near enough that the lines are still there when they are needed. */
#define PREFETCH_BATCH ((size_t)64)
#define PREFETCH_NEAR 4

/* A cluster's allocator follows it in memory. */
struct node {
    double due_s;    /* of its one live event; an event with another time was called off */
    uint64_t proven; /* the era in which its last scan began, if that left it settled; else 0 */
    uint32_t cluster;
    uint8_t target; /* the band that it is moving to; NO_BAND: the event is the end of a scan */
    bool asleep;
    bool settled;
};

struct simulation {
    const struct model *model;
    const struct trial *trial;
    struct allocator_config rule;
    struct outcome *outcome;
    struct field *field;
    const struct cells *cells;
    struct calendar *calendar; /* an event's id is a cluster's slot, or an interferer's emitter number */
    struct rng fading;
    char *nodes; /* by slot */
    size_t node_size;
    double now_s;
    uint64_t handled; /* events */
    uint64_t era;     /* counts from 1, and ends with every move, sleep or waking */
    double era_start_s, earliest_proof_s;
    uint32_t awake, settled, proven; /* clusters that are not fixed */
};

static struct node *node_of(const struct simulation *simulation, uint32_t slot)
{
    return (struct node *)(simulation->nodes + slot * simulation->node_size);
}

static struct allocator *allocator_of(struct node *node)
{
    return (struct allocator *)(node + 1);
}

static void schedule(struct simulation *simulation, uint32_t slot, double time_s)
{
    node_of(simulation, slot)->due_s = time_s;
    if (isfinite(time_s))
        calendar_add(simulation->calendar, (struct event){time_s, slot});
}

static void schedule_scan(struct simulation *simulation, uint32_t slot)
{
    struct node *const node = node_of(simulation, slot);
    const double wanted_s = node->asleep ? INFINITY : allocator_next_scan_s(allocator_of(node));
    const double start_s = wanted_s > simulation->now_s ? wanted_s : simulation->now_s;
    node->target = NO_BAND;
    schedule(simulation, slot, start_s + simulation->trial->scan_time_s);
}

static void note_settled(struct simulation *simulation, struct node *node, bool settled)
{
    simulation->settled = simulation->settled - node->settled + settled;
    node->settled = settled;
}

static void begin_era(struct simulation *simulation)
{
    simulation->era++;
    simulation->era_start_s = fmax(simulation->now_s, simulation->earliest_proof_s);
    simulation->proven = 0;
}

static void put_on_air(struct simulation *simulation, uint32_t emitter, uint8_t band)
{
    field_move(simulation->field, emitter, band);
    outcome_log_change(simulation->outcome, simulation->trial, (struct air_change){simulation->now_s, emitter, band});
}

static void end_scan(struct simulation *simulation, uint32_t slot)
{
    const struct model *const model = simulation->model;
    struct node *const node = node_of(simulation, slot);
    double sent_mw[BANDS_MAX], cost[BANDS_MAX];
    field_sent_to_slot(simulation->field, slot, sent_mw);
    channel_measure(&model->channel, &model->all_bands, sent_mw, model->noise_mw, &simulation->fading, cost);
    if (model->unit == COST_AIRTIME) {
        /* As in the daemon, good_enough stays a power. */
        const uint8_t own = simulation->outcome->bands[node->cluster];
        const bool enough = own != NO_BAND && cost[own] <= simulation->trial->config->allocator.good_enough;
        simulation->rule.good_enough = enough ? INFINITY : 0;
        field_airtime_costs(simulation->field, node->cluster, &simulation->fading, cost);
    }
    node->target = allocator_on_scan(allocator_of(node), cost, simulation->now_s).band;
    simulation->outcome->total_scans++;

    note_settled(simulation, node, node->target == NO_BAND && allocator_settled(allocator_of(node)));
    const bool proven = node->settled && simulation->now_s - simulation->trial->scan_time_s >= simulation->era_start_s;
    simulation->proven = simulation->proven - (node->proven == simulation->era) + proven;
    node->proven = proven ? simulation->era : 0;
    if (node->target == NO_BAND)
        schedule_scan(simulation, slot);
    else
        schedule(simulation, slot, simulation->now_s + simulation->trial->switch_delay_s);
}

static void end_switch(struct simulation *simulation, uint32_t slot)
{
    struct outcome *const outcome = simulation->outcome;
    struct node *const node = node_of(simulation, slot);
    const uint32_t cluster = node->cluster;
    __builtin_prefetch(&outcome->bands[cluster]);
    __builtin_prefetch(&outcome->cluster_switches[cluster]);
    put_on_air(simulation, cluster, node->target);
    if (outcome->bands[cluster] != NO_BAND && outcome->bands[cluster] != node->target) {
        outcome->switches++;
        outcome->cluster_switches[cluster]++;
        allocator_hold_until(allocator_of(node), simulation->now_s + simulation->rule.hold_s);
    }
    outcome->bands[cluster] = node->target;
    outcome->settle_time_s = simulation->now_s;
    outcome->scans = outcome->total_scans;
    allocator_on_band(allocator_of(node), node->target, true, simulation->now_s);
    begin_era(simulation);
    schedule_scan(simulation, slot);
}

/* Sleep calls off a scan or a move that is under way. */
static void toggle_sleep(struct simulation *simulation, uint32_t cluster)
{
    if (model_is_fixed(simulation->model, cluster))
        return;
    const uint32_t slot = simulation->cells->slot_of[cluster];
    struct node *const node = node_of(simulation, slot);
    struct allocator *const allocator = allocator_of(node);
    node->asleep = !node->asleep;
    simulation->awake = node->asleep ? simulation->awake - 1 : simulation->awake + 1;
    const uint8_t band = allocator_view(allocator).band;
    if (!node->asleep) /* as in the daemon, it wakes on its band, and with no memory of the others */
        allocator_init(allocator, &simulation->rule, simulation->model->bands.count, rng_next(&simulation->fading),
                       band, true, simulation->now_s);
    put_on_air(simulation, cluster, node->asleep ? NO_BAND : band);
    note_settled(simulation, node, false);
    begin_era(simulation);
    schedule_scan(simulation, slot);
}

static void follow_timetable(struct simulation *simulation, uint32_t emitter)
{
    const struct model *const model = simulation->model;
    const struct interferer *const interferer = &model->interferers[emitter - model->cluster_count];
    double until_s;
    put_on_air(simulation, emitter, interferer_band_at(interferer, model->bands.count, simulation->now_s, &until_s));
    if (isfinite(until_s))
        calendar_add(simulation->calendar, (struct event){until_s, emitter});
}

/* Most of a miss is the search for its page, and several searches overlap if they start together. So one line of each
 * page is asked for in batches, well ahead, and the other lines just before they are needed. */
static void prefetch(struct simulation *simulation)
{
    const uint32_t cluster_count = simulation->model->cluster_count;
    const struct event *events;
    const size_t count = calendar_upcoming(simulation->calendar, &events);
    if (count > PREFETCH_NEAR && events[PREFETCH_NEAR].id < cluster_count)
        prefetch_bytes(node_of(simulation, events[PREFETCH_NEAR].id), simulation->node_size);
    if (simulation->handled++ % PREFETCH_BATCH != 0)
        return;
    const size_t end = count < 2 * PREFETCH_BATCH ? count : 2 * PREFETCH_BATCH;
    for (size_t i = PREFETCH_BATCH; i < end; i++)
        if (events[i].id < cluster_count)
            __builtin_prefetch(node_of(simulation, events[i].id));
    for (size_t i = PREFETCH_BATCH; i < end; i++)
        if (events[i].id < cluster_count)
            field_prefetch_slot(simulation->field, events[i].id);
}

static void handle(struct simulation *simulation, struct event event)
{
    if (event.id >= simulation->model->cluster_count) {
        follow_timetable(simulation, event.id);
        return;
    }
    const struct node *const node = node_of(simulation, event.id);
    if (node->due_s != event.time_s)
        return;
    if (node->target == NO_BAND)
        end_scan(simulation, event.id);
    else
        end_switch(simulation, event.id);
}

static void power_on(struct simulation *simulation)
{
    const struct model *const model = simulation->model;
    const struct trial *const trial = simulation->trial;
    begin_era(simulation);
    for (uint32_t slot = 0; slot < model->cluster_count; slot++) {
        const uint32_t cluster = simulation->cells->member_at[slot];
        node_of(simulation, slot)->cluster = cluster;
        if (model_is_fixed(model, cluster)) {
            simulation->awake--;
            continue;
        }
        const uint8_t band = simulation->outcome->bands[cluster];
        allocator_init(allocator_of(node_of(simulation, slot)), &simulation->rule, model->bands.count,
                       rng_seeded(trial->seed, cluster).state, band < model->bands.count ? band : NO_BAND, false, 0);
        schedule_scan(simulation, slot);
    }
    for (uint32_t emitter = model->cluster_count; emitter < model->emitter_count; emitter++)
        follow_timetable(simulation, emitter);
}

static bool has_settled(const struct simulation *simulation)
{
    return simulation->proven == simulation->awake;
}

static void run(struct simulation *simulation)
{
    const struct trial *const trial = simulation->trial;
    const double deadline_s = trial_deadline_s(simulation->model, trial);
    struct churn churn = churn_start(simulation->model->cluster_count, trial->churn_per_s, trial->seed);
    struct trace trace = trace_start(trial, simulation->outcome);
    while (trial->duration_s > 0 || !has_settled(simulation)) {
        const struct event event = calendar_first(simulation->calendar);
        const double next_s = churn.next_s < event.time_s ? churn.next_s : event.time_s;
        while (trace.next_s <= next_s && trace.next_s < deadline_s)
            trace_record(&trace, trace.next_s, simulation->field, simulation->settled);
        simulation->now_s = next_s < deadline_s ? next_s : deadline_s;
        if (next_s >= deadline_s)
            break;
        if (churn.next_s < event.time_s) {
            toggle_sleep(simulation, churn.cluster);
            churn_advance(&churn);
        } else {
            calendar_drop_first(simulation->calendar);
            prefetch(simulation);
            handle(simulation, event);
        }
    }
    trace_record(&trace, simulation->now_s, simulation->field, simulation->settled);
}

static void conclude(const struct simulation *simulation)
{
    const struct model *const model = simulation->model;
    struct outcome *const outcome = simulation->outcome;
    outcome_finish(outcome, model, simulation->trial, simulation->field, simulation->now_s);
    outcome->settled = has_settled(simulation);
    for (uint32_t slot = 0; slot < model->cluster_count; slot++) {
        const uint32_t cluster = simulation->cells->member_at[slot];
        if (outcome->assignment[cluster] == NO_BAND)
            continue;
        double interference_mw[BANDS_MAX];
        field_interference(simulation->field, cluster, interference_mw);
        outcome->interference_mw[cluster] = interference_mw[outcome->assignment[cluster]] + model->noise_mw;
    }
}

void trial_simulate(const struct model *model, const struct trial *trial, struct outcome *outcome)
{
    outcome_start(outcome, model, trial);
    const size_t node_size = sizeof(struct node) + allocator_size(model->bands.count);
    struct simulation simulation = {
        .model = model,
        .trial = trial,
        .rule = trial->config->allocator,
        .outcome = outcome,
        .field = field_create(model, outcome->start_assignment),
        .cells = reach_cells(model->reach),
        .calendar =
            calendar_create(model->cluster_count, trial->config->allocator.scan_interval_s + trial->scan_time_s),
        .fading = rng_seeded(trial->seed, FADING_STREAM),
        .nodes = xcalloc(model->cluster_count, node_size),
        .node_size = node_size,
        .earliest_proof_s = trial_earliest_proof_s(model),
        .awake = model->cluster_count,
    };
    simulation.rule.exact = trial_is_exact(model);
    power_on(&simulation);
    run(&simulation);
    conclude(&simulation);
    free(simulation.nodes);
    calendar_destroy(simulation.calendar);
    field_destroy(simulation.field);
}

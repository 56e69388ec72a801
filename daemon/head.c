#include "daemon/head.h"

#include <sodium.h>
#include <stdlib.h>

#include "common/clock.h"
#include "common/memory.h"
#include "daemon/news.h"
#include "daemon/radio/registry.h"

/* Beyond what a radio's own timeouts allow. */
#define STUCK_AFTER_S 300.0
/* How often the radio is asked for its band while an announced move may take. */
#define ANNOUNCED_POLLS 20
#define POLL_MIN_S 0.05
/* A disk that hangs delays a move by no more than this. */
#define SAVE_WAIT_S 5.0

static void changed(struct head *head)
{
    timer_set(&head->timer, 0);
    head->events.changed(head->events.owner);
}

static void brief_radio(struct head *head)
{
    head->radio->owner_band = node_owner_band(head->node);
    if (head->radio->cannot_tell_band && head->node->radio.kind == head->config->radio.type + 1)
        head->radio->band = head->node->band;
}

/* All that the node learns passes through here. */
static void tell(struct head *head, struct node_input input)
{
    input.now = moment_now();
    node_tell(head->node, &input);
    recorder_on_input(head->recorder, &input);
    news_of_node(head);
    brief_radio(head);
    changed(head);
}

static void report_radio(struct head *head)
{
    const struct radio *const radio = head->radio;
    const struct node *const node = head->node;
    const struct radio_traits traits = {.ready = radio->ready,
                                        .bands = radio->bands,
                                        .kind = (uint8_t)(head->config->radio.type + 1),
                                        .spectrum_ghz = radio->spectrum_ghz,
                                        .movable = !radio->cannot_move,
                                        .emulated = radio->ops->mute != NULL,
                                        .tells_band = !radio->cannot_tell_band,
                                        .stores_band = radio->stores_band,
                                        .band_forced = radio->band_forced,
                                        .announce_wait_s = radio->announce_wait_s};
    const bool moved = radio->band && radio->band != node->band;
    if (radio->ready ? moved || !radio_traits_equal(&traits, &node->radio) : node->radio.ready)
        tell(head, (struct node_input){.kind = INPUT_RADIO, .band = radio->band, .traits = traits});
}

static void begin(struct head *head, enum head_activity activity)
{
    head->activity = activity;
    head->activity_since_s = clock_now_s();
}

static void on_scan_done(void *owner, const struct scan *scan)
{
    struct head *const head = owner;
    head->scans_ended = head->scans_begun;
    head->scan_cut_short = false;
    head->last_result = scan->result;
    head->scans[scan->result]++;
    if (scan->result == SCAN_VALID)
        head->scan = (struct head_scan){head->scans_begun, head->activity_since_s, clock_now_s(), *scan};
    begin(head, HEAD_IDLE);
    report_radio(head);
    tell(head, (struct node_input){.kind = INPUT_SCAN, .scan = scan});
    news_of_scan(head, scan->result);
}

static void on_switch_done(void *owner, enum switch_result result)
{
    struct head *const head = owner;
    if (head->activity >= HEAD_PREPARING)
        begin(head, HEAD_IDLE);
    report_radio(head);
    tell(head, (struct node_input){.kind = INPUT_SWITCH, .result = result});
    if (result == SWITCH_PENDING && node_announced_band(head->node))
        log_info("announced a move %s", move_format(&head->node->saved.pending.move).text);
}

static void on_radio_changed(void *owner)
{
    struct head *const head = owner;
    report_radio(head);
    changed(head);
}

static void on_hook_ready(void *owner)
{
    struct head *const head = owner;
    head->hook_busy = false;
    timer_set(&head->timer, 0);
}

static void prepare_switch(struct head *head)
{
    const struct pending_move *const pending = &head->node->saved.pending;
    const double now_s = clock_now_s();
    if (head->hook_busy)
        return;
    if (pending->since.set && now_s < head->activity_since_s + SAVE_WAIT_S &&
        !head->events.save(head->events.owner, head)) {
        timer_set(&head->timer, now_s + POLL_MIN_S);
    } else if (!head->radio->ready || head->radio->cannot_move || pending->move.from != head->node->band ||
               pending->phase != PHASE_ASKED) {
        /* Something happened while we waited. */
        on_switch_done(head, SWITCH_POSTPONED);
    } else {
        begin(head, HEAD_SWITCHING);
        head->radio->ops->switch_band(head->radio, head->order.band, head->order.urgent);
    }
}

static void begin_switch(struct head *head)
{
    const uint8_t from = head->node->band;
    begin(head, HEAD_PREPARING);
    head->hook_busy = from && *head->config->daemon.hook_command;
    const struct hook_figures figures = news_figures(head, from);
    if (head->hook_busy)
        hook_moving(head->hook, from, head->order.band, &figures, on_hook_ready, head);
    prepare_switch(head);
}

static void wait_and_poll(struct head *head, double now_s)
{
    struct radio *const radio = head->radio;
    const bool polls = radio->ready && radio->ops->poll && node_announced_band(head->node);
    const bool due = polls && now_s >= head->poll_s;
    if (due)
        head->poll_s = now_s + fmax(radio->announce_wait_s / ANNOUNCED_POLLS, POLL_MIN_S);
    timer_set(&head->timer, polls ? fmin(head->order.until_s, head->poll_s) : head->order.until_s);
    if (due)
        radio->ops->poll(radio);
}

static void step(void *context)
{
    struct head *const head = context;
    if (head->activity == HEAD_PREPARING) {
        prepare_switch(head);
        return;
    }
    if (head->activity != HEAD_IDLE)
        return;
    report_radio(head);
    const struct moment now = moment_now();
    head->order = node_next(head->node, &now);
    recorder_on_order(head->recorder, &head->order);
    if (news_of_node(head))
        head->events.changed(head->events.owner);
    brief_radio(head);
    if (head->order.kind == ORDER_SWITCH) {
        begin_switch(head);
    } else if (head->order.kind == ORDER_SCAN || (head->scan_wanted && head->radio->ready && !head->node->asleep)) {
        head->scan_wanted = false;
        head->scans_begun++;
        begin(head, HEAD_SCANNING);
        head->radio->ops->scan(head->radio);
    } else {
        wait_and_poll(head, now.clock_s);
    }
}

static struct radio *create_radio(struct head *head, const struct config *config, const struct radio *previous,
                                  struct error *error)
{
    const struct radio_ops *const ops = radio_ops_for(config->radio.type, error);
    const struct radio_events events = {on_scan_done, on_switch_done, on_radio_changed, head};
    return ops ? ops->create(head->base, config, &events, previous, error) : NULL;
}

struct head *head_create(struct event_base *base, const struct config *config, const struct saved_state *saved,
                         const struct head_events *events, struct error *error)
{
    struct head *const head = xcalloc(1, sizeof *head);
    head->base = base;
    head->config = config;
    head->events = *events;
    head->radio = create_radio(head, config, NULL, error);
    if (!head->radio) {
        free(head);
        return NULL;
    }
    uint64_t seed;
    randombytes_buf(&seed, sizeof seed);
    const struct moment now = moment_now();
    head->node = node_create(config, saved, seed, host_boot_id(), &now);
    head->recorder = recorder_create(base, head->node, seed, &head->warnings);
    head->hook = hook_create(base, config);
    head->started_s = clock_now_s();
    head->moves_told = saved->history.count;
    scan_init(&head->scan.figures, SCAN_VALID);
    brief_radio(head);
    timer_open(&head->timer, base, step, head);
    step(head);
    return head;
}

void head_destroy(struct head *head)
{
    if (!head)
        return;
    head->radio->ops->destroy(head->radio);
    recorder_destroy(head->recorder);
    timer_close(&head->timer);
    hook_destroy(head->hook);
    node_destroy(head->node);
    free(head);
}

bool head_may_reconfigure(const struct head *head)
{
    if (head->activity == HEAD_IDLE)
        return head->node->saved.pending.phase != PHASE_WANTED || !head->radio->ready;
    return head->activity == HEAD_SCANNING && !head->scan_cut_short;
}

bool head_reconfigure(struct head *head, const struct config *config, struct error *error)
{
    const bool same_type = config->radio.type == head->config->radio.type;
    struct radio *const radio = create_radio(head, config, same_type ? head->radio : NULL, error);
    if (!radio)
        return false;
    head->radio->ops->destroy(head->radio);
    head->radio = radio;
    head->config = config;
    if (!same_type && head->node->asleep && radio->ops->mute)
        radio->ops->mute(radio, true);
    head->scan_cut_short |= head->activity == HEAD_SCANNING;
    head->scan_wanted |= head->activity == HEAD_SCANNING;
    begin(head, HEAD_IDLE);
    hook_reconfigure(head->hook, config);
    warnings_clear(&head->warnings, "band_not_allowed");
    tell(head, (struct node_input){.kind = INPUT_RELOAD, .config = config});
    step(head);
    return true;
}

void head_request_scan(struct head *head)
{
    head->scan_wanted = true;
    timer_set(&head->timer, 0);
}

void head_set_asleep(struct head *head, bool asleep)
{
    if (asleep == head->node->asleep)
        return;
    if (head->radio->ops->mute)
        head->radio->ops->mute(head->radio, asleep);
    log_info("%s", asleep ? "asleep" : "awake");
    tell(head, (struct node_input){.kind = asleep ? INPUT_SLEEP : INPUT_WAKE});
}

bool head_pin(struct head *head, uint8_t band, struct error *error)
{
    const struct radio *const radio = head->radio;
    if (band && head->config->radio.dry_run)
        return fail(error, "a dry run never moves the radio; set radio.dry_run = no and reload first");
    if (band && !radio->ready)
        return fail(error, "the radio is not ready; \"ddfactl status\" says why");
    if (band && radio->cannot_move)
        return fail(error, "ddfad only measures, as %s", radio->cannot_move);
    if (band && band_list_index(&radio->bands, band) == NO_BAND)
        return fail(error, "band %u is not among this cluster's bands; give one of %s", band,
                    band_list_format(&radio->bands).text);
    if (band && band != head->node->saved.pin)
        log_info("pinned to band %u", band);
    else if (band != head->node->saved.pin)
        log_info("unpinned");
    warnings_clear(&head->warnings, "band_not_allowed");
    tell(head, (struct node_input){.kind = INPUT_PIN, .band = band});
    return true;
}

bool head_is_stuck(const struct head *head, double now_s)
{
    const struct config *const config = head->config;
    const double allowed_s =
        STUCK_AFTER_S + 20 * config->multicast.dwell_s + 3 * config->exec.timeout_s + config->daemon.hook_timeout_s;
    /* Waiting for absent hardware has no end, and is no fault that a restart would cure. */
    const double due_s = head->activity == HEAD_IDLE ? head->order.until_s : -INFINITY;
    return now_s > fmax(due_s, head->activity_since_s) + allowed_s;
}

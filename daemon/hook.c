#include "daemon/hook.h"

#include <stdlib.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/runner/runner.h"
#include "daemon/runner/words.h"
#include "daemon/timer.h"

/* The part of a move's wait that "scanned" events ahead of it may use up. */
#define SCANNED_SHARE_OF_WAIT 0.25
/* Less than procd gives a service to stop. */
#define EXIT_WAIT_S 3.0

enum hook_kind {
    HOOK_MOVING,
    HOOK_MOVED,
    HOOK_SCANNED,
    HOOK_KINDS,
};

static const char *const kind_names[HOOK_KINDS] = {
    [HOOK_MOVING] = "moving", [HOOK_MOVED] = "moved", [HOOK_SCANNED] = "scanned"};

struct hook_event {
    struct hook_event *next;
    struct hook *hook;
    enum hook_kind kind;
    uint8_t band, from, to;
    struct hook_figures figures;
    void (*ready)(void *owner); /* NULL unless a move still waits for this event */
    void *owner;
    struct timer wait_timer;
};

struct hook {
    struct event_base *base;
    char command[CONFIG_TEXT_SIZE];
    char name[CLUSTER_NAME_SIZE];
    double timeout_s;
    struct runner *runner;
    struct hook_event *queue;
    bool running; /* the first in the queue */
    struct timer next_timer, hurry_timer;
    /* Kept by kind, so that the next scan does not hide a failure to tell of a move. Empty for none. */
    struct error failures[HOOK_KINDS];
    struct warnings warnings;
};

static void remove_event(struct hook_event **link)
{
    struct hook_event *const event = *link;
    *link = event->next;
    timer_close(&event->wait_timer);
    free(event);
}

static void release_move(struct hook_event *event)
{
    void (*const ready)(void *owner) = event->ready;
    event->ready = NULL;
    if (ready)
        ready(event->owner);
}

static void finish_first(struct hook *hook)
{
    release_move(hook->queue);
    remove_event(&hook->queue);
    hook->running = false;
    timer_set(&hook->next_timer, 0);
}

static void show_failures(struct hook *hook)
{
    for (enum hook_kind kind = 0; kind < HOOK_KINDS; kind++) {
        if (*hook->failures[kind].text) {
            warnings_raise(&hook->warnings, "hook_failed", "daemon.hook_command failed for \"%s\": %s",
                           kind_names[kind], hook->failures[kind].text);
            return;
        }
    }
    warnings_clear(&hook->warnings, "hook_failed");
}

static void on_command_done(void *owner, const struct command_result *result)
{
    struct hook *const hook = owner;
    hook->failures[hook->queue->kind] = result->succeeded ? (struct error){""} : result->error;
    show_failures(hook);
    if (result->succeeded && !hook->queue->next)
        warnings_clear(&hook->warnings, "hook_slow");
    finish_first(hook);
}

/* What is unknown is set too, as empty, so that the command never sees a value that ddfad itself inherited. */
static char *band_variable(const char *name, uint8_t band)
{
    return band ? xasprintf("%s=%u", name, band) : xasprintf("%s=", name);
}

static char *figure_variable(const char *name, double value, int decimals)
{
    return isfinite(value) ? xasprintf("%s=%.*f", name, decimals, without_minus_zero(value, decimals))
                           : xasprintf("%s=", name);
}

static void run_next(void *context)
{
    struct hook *const hook = context;
    const struct hook_event *const event = hook->queue;
    if (!event || hook->running)
        return;
    hook->running = true;
    if (!*hook->command) {
        finish_first(hook);
        return;
    }
    char *const variables[] = {xasprintf("DDFA_NAME=%s", hook->name),
                               band_variable("DDFA_BAND", event->band),
                               band_variable("DDFA_OLD_BAND", event->from),
                               band_variable("DDFA_NEW_BAND", event->to),
                               figure_variable("DDFA_INTERFERENCE_DBM", event->figures.interference_dbm, 2),
                               figure_variable("DDFA_BUSY_PERCENT", event->figures.busy_percent, 2),
                               figure_variable("DDFA_SINR_DB", event->figures.sinr_db, 2),
                               figure_variable("DDFA_CAPACITY", event->figures.capacity, 6),
                               NULL};
    runner_start(hook->runner, &(struct runner_job){hook->command, kind_names[event->kind], variables, hook->timeout_s,
                                                    on_command_done, hook});
    for (char *const *variable = variables; *variable; variable++)
        free(*variable);
}

static void cancel_command(struct hook *hook)
{
    runner_cancel(hook->runner, hook);
    hook->running = false;
    timer_set(&hook->next_timer, 0);
}

static void drop_scanned(struct hook *hook, struct hook_event **link)
{
    if (link == &hook->queue && hook->running)
        cancel_command(hook);
    remove_event(link);
    warnings_raise(&hook->warnings, "hook_slow",
                   "daemon.hook_command is too slow, so it misses some scans; have it return sooner");
}

/* Clears the way for the move that waits. */
static void hurry(void *context)
{
    struct hook *const hook = context;
    const struct hook_event *awaited = hook->queue;
    while (awaited && !awaited->ready)
        awaited = awaited->next;
    for (struct hook_event **link = &hook->queue; awaited && *link != awaited;) {
        if ((*link)->kind == HOOK_SCANNED)
            drop_scanned(hook, link);
        else
            link = &(*link)->next;
    }
}

static void on_wait_over(void *context)
{
    struct hook_event *const event = context;
    warnings_raise(&event->hook->warnings, "hook_slow",
                   "daemon.hook_command is too slow, so a move went ahead without it after %s; have it return "
                   "sooner, or raise daemon.hook_timeout",
                   format_duration(event->hook->timeout_s).text);
    release_move(event);
}

static struct hook_event *enqueue(struct hook *hook, const struct hook_event *event)
{
    struct hook_event **link = &hook->queue;
    while (*link)
        link = &(*link)->next;
    *link = xcalloc(1, sizeof **link);
    **link = *event;
    (*link)->hook = hook;
    timer_set(&hook->next_timer, 0);
    return *link;
}

void hook_moving(struct hook *hook, uint8_t from, uint8_t to, const struct hook_figures *figures,
                 void (*ready)(void *owner), void *owner)
{
    struct hook_event *const event = enqueue(
        hook, &(struct hook_event){.kind = HOOK_MOVING, .band = from, .from = from, .to = to, .figures = *figures});
    event->ready = ready;
    event->owner = owner;
    if (!*hook->command)
        return;
    const double now_s = clock_now_s();
    timer_open(&event->wait_timer, hook->base, on_wait_over, event);
    timer_set(&event->wait_timer, now_s + hook->timeout_s);
    timer_set(&hook->hurry_timer, now_s + SCANNED_SHARE_OF_WAIT * hook->timeout_s);
}

void hook_moved(struct hook *hook, uint8_t from, uint8_t to, const struct hook_figures *figures)
{
    if (*hook->command)
        enqueue(hook,
                &(struct hook_event){.kind = HOOK_MOVED, .band = to, .from = from, .to = to, .figures = *figures});
}

void hook_scanned(struct hook *hook, uint8_t band, const struct hook_figures *figures)
{
    if (!*hook->command)
        return;
    struct hook_event **outdated = hook->running ? &hook->queue->next : &hook->queue;
    while (*outdated && (*outdated)->kind != HOOK_SCANNED)
        outdated = &(*outdated)->next;
    if (*outdated)
        drop_scanned(hook, outdated);
    enqueue(hook, &(struct hook_event){.kind = HOOK_SCANNED, .band = band, .figures = *figures});
}

bool hook_check(const struct config *config, struct error *error)
{
    if (!words_check("daemon.hook_command", config->daemon.hook_command, error))
        return false;
    words_warn_if_missing("daemon.hook_command", config->daemon.hook_command);
    return true;
}

void hook_reconfigure(struct hook *hook, const struct config *config)
{
    text_copy(hook->command, sizeof hook->command, config->daemon.hook_command);
    text_copy(hook->name, sizeof hook->name, config->cluster.name);
    hook->timeout_s = config->daemon.hook_timeout_s;
    for (enum hook_kind kind = 0; kind < HOOK_KINDS; kind++)
        *hook->failures[kind].text = '\0';
    warnings_forget(&hook->warnings, "hook_failed");
    warnings_forget(&hook->warnings, "hook_slow");
    /* Nothing would ever clear a warning that the last command left. */
    if (!*hook->command && hook->running)
        cancel_command(hook);
}

struct hook *hook_create(struct event_base *base, const struct config *config)
{
    struct hook *const hook = xcalloc(1, sizeof *hook);
    hook->base = base;
    hook->runner = runner_create(base, "daemon.hook_timeout");
    timer_open(&hook->next_timer, base, run_next, hook);
    timer_open(&hook->hurry_timer, base, hurry, hook);
    hook_reconfigure(hook, config);
    return hook;
}

static void on_deadline(void *late)
{
    *(bool *)late = true;
}

/* The members must still hear of the moves that were made, but of none that only waits. */
static void finish_moves(struct hook *hook)
{
    for (struct hook_event **link = &hook->queue; *link;) {
        if ((*link)->kind != HOOK_SCANNED && !(*link)->ready) {
            link = &(*link)->next;
            continue;
        }
        if (link == &hook->queue && hook->running)
            cancel_command(hook);
        remove_event(link);
    }
    bool late = false;
    struct timer deadline;
    timer_open(&deadline, hook->base, on_deadline, &late);
    timer_set(&deadline, clock_now_s() + fmin(hook->timeout_s, EXIT_WAIT_S));
    while (hook->queue && !late && event_base_loop(hook->base, EVLOOP_ONCE) == 0)
        continue;
    timer_close(&deadline);
    if (hook->queue)
        log_warning("daemon.hook_command is too slow, so it missed a move before the daemon stopped");
}

void hook_destroy(struct hook *hook)
{
    if (!hook)
        return;
    finish_moves(hook);
    runner_release(hook->runner, hook);
    while (hook->queue)
        remove_event(&hook->queue);
    timer_close(&hook->next_timer);
    timer_close(&hook->hurry_timer);
    free(hook);
}

const struct warnings *hook_warnings(const struct hook *hook)
{
    return &hook->warnings;
}

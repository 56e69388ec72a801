#include "daemon/daemon.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/options.h"
#include "daemon/status.h"

#define FEEDS_PER_WATCHDOG 3

json_t *daemon_status(void *context)
{
    const struct daemon *const daemon = context;
    return status_json(daemon->head);
}

static enum store_progress save(struct daemon *daemon, struct head *head, struct error *error)
{
    return state_store_update(daemon->store, head->config->daemon.state_file, &head->node->saved, &head->warnings,
                              error);
}

enum store_progress daemon_save(struct daemon *daemon, struct error *error)
{
    return save(daemon, daemon->head, error);
}

static bool save_before_switch(void *daemon, struct head *head)
{
    struct error shown_as_warning;
    return save(daemon, head, &shown_as_warning) != STORE_WRITING;
}

/* The old server goes first, since the new address may overlap it. */
static bool serve_metrics(struct daemon *daemon, const char *listen, struct error *error)
{
    metrics_server_destroy(daemon->metrics);
    daemon->metrics = *listen ? metrics_server_create(daemon->base, listen, daemon_status, daemon, error) : NULL;
    return daemon->metrics || !*listen;
}

/* Puts setup in force whole, or changes nothing. */
static bool apply(struct daemon *daemon, const struct setup *setup, struct error *error)
{
    const struct daemon_config *const old = &daemon->setup->config.daemon, *const new = &setup->config.daemon;
    const bool socket_moves = strcmp(old->socket, new->socket) != 0;
    const bool metrics_move = strcmp(old->metrics_listen, new->metrics_listen) != 0;
    struct listener listener = daemon->listener;
    if (socket_moves && !listener_open(&listener, new->socket, error))
        return false;
    const bool applied = (!metrics_move || serve_metrics(daemon, new->metrics_listen, error)) &&
                         head_reconfigure(daemon->head, &setup->config, error);
    struct error undo_error;
    if (!applied && metrics_move && !serve_metrics(daemon, old->metrics_listen, &undo_error))
        log_error("%s", undo_error.text);
    if (applied)
        control_server_configure(daemon->control, listener.fd, setup->control_group);
    if (socket_moves)
        listener_close(applied ? &daemon->listener : &listener);
    if (applied)
        daemon->listener = listener;
    return applied;
}

/* A pipe would be empty the second time, and so put every default in force. */
static bool can_read_again(const char *path, struct error *error)
{
    struct stat file;
    if (path && (strcmp(path, "-") == 0 || (stat(path, &file) == 0 && S_ISFIFO(file.st_mode))))
        return fail(error, "%s is a pipe, which cannot be read again; restart ddfad instead", path);
    return true;
}

static void reload(struct daemon *daemon)
{
    daemon->reload_wanted = false;
    daemon->reloads++;
    tzset();
    notifier_reloading(daemon->notifier);
    /* The default file is optional only until it has been read: its loss must not put every default in force. */
    struct config_source source = *daemon->source;
    source.path = daemon->setup->path;
    struct setup *const setup = can_read_again(source.path, &daemon->reload_error)
                                    ? setup_load(&source, false, &daemon->credentials_at_start, &daemon->reload_error)
                                    : NULL;
    daemon->reloaded = setup && apply(daemon, setup, &daemon->reload_error);
    /* Each failure gets its own line in the log, since each answers an operator. */
    warnings_forget(&daemon->head->warnings, "reload");
    if (daemon->reloaded) {
        free(daemon->setup);
        daemon->setup = setup;
        log_info("reloaded %s", setup->path ? setup->path : "the configuration");
    } else {
        free(setup);
        warnings_raise(&daemon->head->warnings, "reload", "reload failed, so the old configuration stays: %s",
                       daemon->reload_error.text);
    }
    notifier_ready(daemon->notifier);
}

/* Runs from the event loop, so that a scan and the move that it causes are published as one change. */
static void publish(void *context)
{
    struct daemon *const daemon = context;
    if (daemon->reload_wanted && head_may_reconfigure(daemon->head))
        reload(daemon);
    struct error shown_as_warning;
    daemon_save(daemon, &shown_as_warning);
    if (daemon->notifier) {
        json_t *const status = daemon_status(daemon);
        notifier_status(daemon->notifier, notifier_summary(status).text);
        json_decref(status);
    }
    control_server_on_change(daemon->control);
}

static void on_change(void *context)
{
    struct daemon *const daemon = context;
    timer_set(&daemon->change_timer, 0);
}

void daemon_request_reload(struct daemon *daemon)
{
    daemon->reload_wanted = true;
    on_change(daemon);
}

static void feed_watchdog(void *context)
{
    struct daemon *const daemon = context;
    const double now_s = clock_now_s();
    if (head_is_stuck(daemon->head, now_s))
        log_error("the radio has stopped making progress; leaving the watchdog to restart ddfad");
    else
        notifier_feed_watchdog(daemon->notifier);
    timer_set(&daemon->watchdog_timer, now_s + notifier_watchdog_s(daemon->notifier) / FEEDS_PER_WATCHDOG);
}

/* The socket comes first: a second daemon must find out before it sends a burst or moves a radio. */
static bool start(struct daemon *daemon, struct error *error)
{
    daemon->setup = setup_load(daemon->source, false, NULL, error);
    if (!daemon->setup)
        return false;
    daemon->credentials_at_start = daemon->setup->credentials;
    const struct config *const config = &daemon->setup->config;
    if (!listener_open(&daemon->listener, config->daemon.socket, error) ||
        !serve_metrics(daemon, config->daemon.metrics_listen, error))
        return false;
    control_server_configure(daemon->control, daemon->listener.fd, daemon->setup->control_group);
    log_info("%s starts: version " PACKAGE_VERSION ", %s radio, policy %s%s, socket %s", config->cluster.name,
             radio_type_names[config->radio.type], policy_names[config->allocator.policy],
             config->radio.dry_run ? ", dry run" : "", config->daemon.socket);
    struct saved_state saved;
    daemon->store = state_store_create(daemon->base, config->daemon.state_file, &saved, on_change, daemon);
    const struct head_events events = {on_change, save_before_switch, daemon};
    daemon->head = head_create(daemon->base, config, &saved, &events, error);
    return daemon->head != NULL;
}

struct daemon *daemon_create(struct event_base *base, const struct config_source *source, struct error *error)
{
    struct daemon *const daemon = xcalloc(1, sizeof *daemon);
    daemon->base = base;
    daemon->source = source;
    daemon->notifier = notifier_create();
    daemon->control = control_server_create(base, daemon_handle_request, daemon);
    timer_open(&daemon->change_timer, base, publish, daemon);
    timer_open(&daemon->watchdog_timer, base, feed_watchdog, daemon);
    if (!start(daemon, error)) {
        daemon_destroy(daemon);
        return NULL;
    }
    publish(daemon);
    notifier_ready(daemon->notifier);
    if (notifier_watchdog_s(daemon->notifier) > 0)
        feed_watchdog(daemon);
    return daemon;
}

void daemon_destroy(struct daemon *daemon)
{
    if (daemon->head)
        notifier_stopping(daemon->notifier);
    state_store_destroy(daemon->store, daemon->head ? &daemon->head->node->saved : NULL);
    control_server_destroy(daemon->control);
    metrics_server_destroy(daemon->metrics);
    timer_close(&daemon->change_timer);
    timer_close(&daemon->watchdog_timer);
    head_destroy(daemon->head);
    listener_close(&daemon->listener);
    notifier_destroy(daemon->notifier);
    free(daemon->setup);
    free(daemon);
}

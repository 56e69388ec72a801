/* The whole of ddfad around its head: control socket, metrics, saved state, service manager and reloads. */
#pragma once

#include "daemon/control/listener.h"
#include "daemon/control/server.h"
#include "daemon/head.h"
#include "daemon/service/metrics_server.h"
#include "daemon/service/notify.h"
#include "daemon/setup.h"
#include "daemon/state/store.h"

struct daemon {
    struct event_base *base;
    const struct config_source *source;
    struct setup *setup;
    struct credentials credentials_at_start;
    struct head *head;
    struct listener listener;
    struct control_server *control;
    struct metrics_server *metrics;
    struct notifier *notifier;
    struct state_store *store;
    struct timer change_timer, watchdog_timer;

    bool reload_wanted;
    uint64_t reloads; /* tried so far */
    bool reloaded;    /* the last one succeeded; else reload_error says why not */
    struct error reload_error;
};

/* source must outlive the daemon. */
struct daemon *daemon_create(struct event_base *base, const struct config_source *source, struct error *error);
void daemon_destroy(struct daemon *daemon);

/* Reads the configuration again, as soon as the head allows. */
void daemon_request_reload(struct daemon *daemon);

/* Has what the node remembers written, if it is not. error says why after STORE_FAILED. */
enum store_progress daemon_save(struct daemon *daemon, struct error *error);

/* Returns the status, to be released. */
json_t *daemon_status(void *daemon);

/* A request_handler_fn. */
json_t *daemon_handle_request(void *daemon, struct request *request);

/* daemon.hook_command, by which a head tells its members what it does. Events run one at a time and in order. Only
 * "scanned" events are dropped when the command falls behind. No call here blocks, and without a command they all do
 * nothing but answer. Bands are numbers, with 0 for none. */
#pragma once

#include <event2/event.h>

#include "common/config.h"
#include "daemon/warnings.h"

struct hook;

/* Of the band that is in use at the event: the old one for "moving", and the new one for "moved". NAN if unknown. */
struct hook_figures {
    double interference_dbm;
    double busy_percent;
    double sinr_db;
    double capacity; /* in bit/s/Hz */
};

/* Finds a command line that could never run, and logs a warning if its program is missing. */
bool hook_check(const struct config *config, struct error *error);

/* Both copy what they need of config. A reload lets a running command finish, and clears the warnings. */
struct hook *hook_create(struct event_base *base, const struct config *config);
void hook_reconfigure(struct hook *hook, const struct config *config);

/* Runs the event loop for a moment if a move is yet to be told, so close all else that is in the loop first. It calls
 * no ready that is still due. hook may be NULL. */
void hook_destroy(struct hook *hook);

/* ready is called exactly once, from the event loop and never from within this call: when the command has ended,
 * however that went, or daemon.hook_timeout from now if that is sooner. It may call anything here but hook_destroy. */
void hook_moving(struct hook *hook, uint8_t from, uint8_t to, const struct hook_figures *figures,
                 void (*ready)(void *owner), void *owner);

/* For every change of band, also the first one and those that others made. */
void hook_moved(struct hook *hook, uint8_t from, uint8_t to, const struct hook_figures *figures);

void hook_scanned(struct hook *hook, uint8_t band, const struct hook_figures *figures);

/* "hook_failed" and "hook_slow". */
const struct warnings *hook_warnings(const struct hook *hook);

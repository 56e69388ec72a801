/* Keeps the state file in step with what a node remembers. It writes only on change, and beside the event loop, since
 * flash can take seconds to answer. No fault of the file is a reason to stop. */
#pragma once

#include "daemon/state/file.h"
#include "daemon/warnings.h"

#include <event2/event.h>

enum store_progress {
    STORE_CURRENT, /* also when there is no file to keep */
    STORE_WRITING,
    STORE_FAILED, /* it tries again later */
};

struct state_store;

/* An empty path keeps nothing. Fills state with what the file holds, or zeros. on_progress is called from the event
 * loop whenever state_store_update has something new to do or say. */
struct state_store *state_store_create(struct event_base *base, const char *path, struct saved_state *state,
                                       void (*on_progress)(void *context), void *context);

/* Waits until state, which may be NULL, is written. */
void state_store_destroy(struct state_store *store, const struct saved_state *state);

/* Call it after every change. Faults are raised in warnings, and error says why after STORE_FAILED. */
enum store_progress state_store_update(struct state_store *store, const char *path, const struct saved_state *state,
                                       struct warnings *warnings, struct error *error);

/* The next update tries again at once, however lately a write has failed. */
void state_store_retry(struct state_store *store);

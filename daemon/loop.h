/* The event loop, and the signals that end it or ask for a reload. */
#pragma once

#include <event2/event.h>
#include <pthread.h>

#include "common/error.h"

/* From here on those signals wait for loop_run, so that one sent as soon as the socket appears is not fatal. */
struct event_base *loop_create(struct error *error);

/* Runs until SIGTERM, SIGINT or event_base_loopbreak. Without on_hangup, SIGHUP ends it too. */
bool loop_run(struct event_base *base, void (*on_hangup)(void *context), void *context, struct error *error);

/* As pthread_create. The thread is born with signals blocked, so that they all go to the event loop. */
int loop_start_thread(pthread_t *thread, void *(*run)(void *context), void *context);

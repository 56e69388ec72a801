#include "daemon/loop.h"

#include <signal.h>

#include "common/log.h"
#include "common/memory.h"

static const int handled[] = {SIGTERM, SIGINT, SIGHUP};

struct loop {
    struct event_base *base;
    void (*on_hangup)(void *context);
    void *context;
};

static void mask_signals(int how)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < ARRAY_LENGTH(handled); i++)
        sigaddset(&set, handled[i]);
    sigprocmask(how, &set, NULL);
}

struct event_base *loop_create(struct error *error)
{
    mask_signals(SIG_BLOCK);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct event_config *const flags = event_config_new();
    struct event_base *base = NULL;
    if (flags) {
        event_config_set_flag(flags, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NOLOCK);
        base = event_base_new_with_config(flags);
        event_config_free(flags);
    }
    if (!base)
        error_format(error, "cannot start the event loop; raise the limit on open files");
    return base;
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
    (void)what;
    const struct loop *const loop = context;
    if (number == SIGHUP && loop->on_hangup) {
        loop->on_hangup(loop->context);
        return;
    }
    log_info("stopping on %s", number == SIGINT ? "SIGINT" : number == SIGTERM ? "SIGTERM" : "SIGHUP");
    event_base_loopbreak(loop->base);
}

bool loop_run(struct event_base *base, void (*on_hangup)(void *context), void *context, struct error *error)
{
    struct loop loop = {base, on_hangup, context};
    struct event *events[ARRAY_LENGTH(handled)];
    bool fine = true;
    for (size_t i = 0; i < ARRAY_LENGTH(handled); i++) {
        events[i] = evsignal_new(base, handled[i], on_signal, &loop);
        fine = fine && events[i] && event_add(events[i], NULL) == 0;
    }
    mask_signals(SIG_UNBLOCK);
    fine = fine && event_base_dispatch(base) == 0;
    mask_signals(SIG_BLOCK);
    for (size_t i = 0; i < ARRAY_LENGTH(events); i++)
        if (events[i])
            event_free(events[i]);
    return fine || fail(error, "the event loop failed");
}

int loop_start_thread(pthread_t *thread, void *(*run)(void *context), void *context)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int failure = pthread_create(thread, NULL, run, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

#include "daemon/state/store.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/config.h"
#include "common/memory.h"
#include "common/text.h"
#include "daemon/loop.h"
#include "daemon/timer.h"

#define RETRY_S 5.0

/* The file is mended at once, so the warning is kept for long enough to be seen. */
#define UNREADABLE_NOTICE_S 600.0

/* While the thread runs, all of this is its own. */
struct write {
    char path[CONFIG_TEXT_SIZE];
    struct saved_state state;
    bool succeeded;
    struct error error;
};

struct state_store {
    void (*on_progress)(void *context);
    void *context;
    char path[CONFIG_TEXT_SIZE];
    struct saved_state written;
    bool unreadable; /* the file, until it has been replaced */
    double notice_until_s;
    struct error read_error;

    struct write write;
    bool writing;
    pthread_t thread;
    int ended_fd; /* an eventfd, by which the thread wakes the loop */
    struct event *ended;
    bool failed; /* the last write, for the reason in write_error */
    struct error write_error;
    double retry_s;
    struct timer retry_timer;
};

static void use_file(struct state_store *store, const char *path)
{
    text_copy(store->path, sizeof store->path, path);
    store->written = (struct saved_state){0};
    store->unreadable = *path && !state_load(path, &store->written, &store->read_error);
    store->notice_until_s = store->unreadable ? clock_now_s() + UNREADABLE_NOTICE_S : 0;
    store->failed = false;
}

static bool is_current(const struct state_store *store, const struct saved_state *state)
{
    return !*store->path || (!store->unreadable && saved_state_equal(state, &store->written));
}

static void *run_write(void *context)
{
    struct state_store *const store = context;
    struct write *const write = &store->write;
    write->succeeded = state_save(write->path, &write->state, &write->error);
    eventfd_write(store->ended_fd, 1);
    return NULL;
}

static void take_outcome(struct state_store *store)
{
    if (strcmp(store->write.path, store->path) != 0)
        return;
    store->failed = !store->write.succeeded;
    if (store->failed) {
        store->write_error = store->write.error;
        store->retry_s = clock_now_s() + RETRY_S;
        timer_set(&store->retry_timer, store->retry_s);
    } else {
        store->written = store->write.state;
        store->unreadable = false;
    }
}

static void begin_write(struct state_store *store, const struct saved_state *state)
{
    store->write = (struct write){.state = *state};
    text_copy(store->write.path, sizeof store->write.path, store->path);
    store->writing = store->ended && loop_start_thread(&store->thread, run_write, store) == 0;
    /* Under a limit on tasks or descriptors, a pause is better than forgetting. */
    if (!store->writing) {
        run_write(store);
        take_outcome(store);
    }
}

static void await_write(struct state_store *store)
{
    if (store->writing) {
        pthread_join(store->thread, NULL);
        store->writing = false;
        take_outcome(store);
    }
    eventfd_t count = 0;
    eventfd_read(store->ended_fd, &count);
}

static void on_ended(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct state_store *const store = context;
    await_write(store);
    store->on_progress(store->context);
}

struct state_store *state_store_create(struct event_base *base, const char *path, struct saved_state *state,
                                       void (*on_progress)(void *context), void *context)
{
    struct state_store *const store = xcalloc(1, sizeof *store);
    store->on_progress = on_progress;
    store->context = context;
    store->ended_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (store->ended_fd >= 0)
        store->ended = event_new(base, store->ended_fd, EV_READ | EV_PERSIST, on_ended, store);
    if (store->ended)
        event_add(store->ended, NULL);
    timer_open(&store->retry_timer, base, on_progress, context);
    use_file(store, path);
    *state = store->written;
    return store;
}

void state_store_destroy(struct state_store *store, const struct saved_state *state)
{
    if (!store)
        return;
    await_write(store);
    struct error error;
    if (state && !is_current(store, state) && !state_save(store->path, state, &error))
        log_warning("%s; the next start will not know the band", error.text);
    if (store->ended)
        event_free(store->ended);
    if (store->ended_fd >= 0)
        close(store->ended_fd);
    timer_close(&store->retry_timer);
    free(store);
}

enum store_progress state_store_update(struct state_store *store, const char *path, const struct saved_state *state,
                                       struct warnings *warnings, struct error *error)
{
    const double now_s = clock_now_s();
    if (strcmp(store->path, path) != 0)
        use_file(store, path);
    if (!store->writing && !is_current(store, state) && (!store->failed || now_s >= store->retry_s))
        begin_write(store, state);
    store->failed &= !is_current(store, state);

    if (store->failed) {
        *error = store->write_error;
        warnings_raise(warnings, "state",
                       "%s; a restart would forget the band, so free some space or correct daemon.state_file",
                       error->text);
    } else if (now_s < store->notice_until_s) {
        warnings_raise(warnings, "state", "%s", store->read_error.text);
    } else {
        warnings_clear(warnings, "state");
    }
    return store->writing ? STORE_WRITING : store->failed ? STORE_FAILED : STORE_CURRENT;
}

void state_store_retry(struct state_store *store)
{
    store->retry_s = 0;
}

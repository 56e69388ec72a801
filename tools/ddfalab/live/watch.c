#include "tools/ddfalab/live/watch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"

#define SIGNALS UINT32_MAX
#define EVENTS_AT_ONCE 256
#define START_TIMEOUT_S 60
#define START_POLL_S 0.002
#define DEATH_PATIENCE_S 2.0
#define WAIT_MAX_S 60.0

static sigset_t held_signals(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGCHLD);
    /* A blocked signal arrives even if it is ignored, which would undo nohup. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(&set, SIGHUP);
    return set;
}

static bool poll_for(const struct watch *watch, int fd, uint32_t tag, struct error *error)
{
    struct epoll_event event = {.events = EPOLLIN, .data.u32 = tag};
    return epoll_ctl(watch->poller, EPOLL_CTL_ADD, fd, &event) == 0 ||
           fail(error, "cannot watch the daemons: %s", strerror(errno));
}

void watch_hold_signals(const struct watch *watch, bool held)
{
    sigset_t set = held ? held_signals() : watch->mask_before;
    sigaddset(&set, SIGCHLD);
    sigprocmask(SIG_SETMASK, &set, NULL);
}

bool watch_open(struct watch *watch, struct fleet *fleet, struct tally *tally, struct error *error)
{
    const sigset_t set = held_signals();
    *watch = (struct watch){.fleet = fleet,
                            .tally = tally,
                            .streams = xcalloc(tally->model->emitter_count, sizeof *watch->streams),
                            .answered = xcalloc(tally->model->emitter_count, sizeof *watch->answered),
                            .poller = epoll_create1(EPOLL_CLOEXEC),
                            .signals = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC)};
    for (uint32_t i = 0; i < tally->model->emitter_count; i++)
        watch->streams[i].fd = -1;
    /* If SIGCHLD came ignored, no child's status could be read. */
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &set, &watch->mask_before);
    return poll_for(watch, watch->signals, SIGNALS, error);
}

void watch_detach_all(struct watch *watch)
{
    for (uint32_t i = 0; i < watch->tally->model->emitter_count; i++)
        control_close(&watch->streams[i]);
}

static bool take_signals(struct watch *watch)
{
    bool child_changed = false;
    struct signalfd_siginfo info;
    while (read(watch->signals, &info, sizeof info) == sizeof info) {
        child_changed |= info.ssi_signo == SIGCHLD;
        watch->interrupted |= info.ssi_signo != SIGCHLD;
    }
    return child_changed;
}

void watch_close(struct watch *watch)
{
    watch_detach_all(watch);
    free(watch->streams);
    free(watch->answered);
    /* An impatient second Ctrl-C must not cost the result. */
    take_signals(watch);
    close(watch->signals);
    close(watch->poller);
    sigprocmask(SIG_SETMASK, &watch->mask_before, NULL);
}

bool watch_blame(struct watch *watch, uint32_t daemon, struct error *error)
{
    fleet_died(watch->fleet, daemon, DEATH_PATIENCE_S, error);
    return false;
}

static void tell_deafness(const struct watch *watch, uint32_t daemon, const json_t *status, struct error *error)
{
    error_format(error, "the daemon %s cannot scan", watch->fleet->stems[daemon].text);
    const json_t *const warnings = json_object_get(status, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        text_append(error->text, sizeof error->text, "; %s", json_string_value(json_array_get(warnings, i)));
}

static bool take_reports(struct watch *watch, uint32_t daemon, struct error *error)
{
    json_t *status = NULL;
    enum control_result result;
    while ((result = control_receive(&watch->streams[daemon], 0, &status, error)) == CONTROL_REPLY) {
        const bool is_cluster = daemon < watch->tally->model->cluster_count;
        if (is_cluster)
            tally_hear(watch->tally, daemon, status, clock_now_s());
        const bool deaf = is_cluster && tally_cannot_scan(watch->tally, daemon);
        if (deaf)
            tell_deafness(watch, daemon, status, error);
        watch->answered[daemon] = true;
        json_decref(status);
        if (deaf)
            return false;
    }
    if (result == CONTROL_TIMEOUT)
        return true;
    control_close(&watch->streams[daemon]);
    error_format_prefix(error, "lost sight of %s", watch->fleet->stems[daemon].text);
    return watch_blame(watch, daemon, error);
}

bool watch_wait(struct watch *watch, double until_s, struct error *error)
{
    struct epoll_event events[EVENTS_AT_ONCE];
    const double span_s = fmin(fmax(until_s - clock_now_s(), 0), WAIT_MAX_S);
    const int count =
        epoll_wait(watch->poller, events, EVENTS_AT_ONCE, watch->death_untold ? 0 : (int)ceil(span_s * 1000));
    watch->death_untold |= take_signals(watch);
    for (uint32_t i = 0; watch->death_untold && i < watch->fleet->count; i++)
        if (fleet_died(watch->fleet, i, 0, error))
            return false;
    watch->death_untold = false;
    for (int i = 0; i < count; i++)
        if (events[i].data.u32 != SIGNALS && !take_reports(watch, events[i].data.u32, error))
            return false;
    return true;
}

bool watch_attach(struct watch *watch, uint32_t daemon, struct error *error)
{
    struct control *const stream = &watch->streams[daemon];
    const double deadline_s = clock_now_s() + START_TIMEOUT_S;
    while (!watch->answered[daemon] && !watch->interrupted) {
        if (stream->fd < 0 && fleet_connect(watch->fleet, daemon, stream, error) &&
            !(control_send(stream, "watch", 0, error) && poll_for(watch, stream->fd, daemon, error)))
            return watch_blame(watch, daemon, error);
        if (clock_now_s() > deadline_s)
            return fail(error, "the daemon %s did not answer within %d s of its start",
                        watch->fleet->stems[daemon].text, START_TIMEOUT_S);
        if (!watch_wait(watch, clock_now_s() + START_POLL_S, error))
            return false;
    }
    return true;
}

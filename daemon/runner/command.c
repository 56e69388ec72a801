#include "daemon/runner/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/runner/supervisor.h"
#include "daemon/timer.h"

#define OUTPUT_MAX_BYTES ((size_t)COMMAND_OUTPUT_MAX_MIB << 20)
#define CHUNK_BYTES 16384

/* A process that is stuck in a driver survives even SIGKILL, so the wait for the supervisor has an end. */
#define SUPERVISOR_WAIT_MS (SUPERVISOR_GRACE_MS + 2000)

enum stream {
    STREAM_LINE,
    STREAM_OUTPUT,
    STREAM_ERRORS,
    STREAMS,
};

struct command {
    struct command_request request;
    pid_t supervisor;
    int fds[STREAMS];
    struct event *readers[STREAMS];
    struct timer timer;
    bool stopped; /* by us, for the reason in result.error */
    struct command_result result;
    char *output;
    size_t output_capacity;
    size_t printed_bytes;
    char complaint[240]; /* the start of the last line on standard error */
    size_t complaint_size;
    bool complaint_ended;
};

/* The supervisor only ever sleeps in poll, so it dies at once. */
static void collect(pid_t supervisor)
{
    kill(supervisor, SIGKILL);
    while (waitpid(supervisor, NULL, 0) < 0 && errno == EINTR)
        continue;
}

static void release(struct command *command)
{
    if (command->supervisor > 0)
        collect(command->supervisor);
    for (size_t i = 0; i < STREAMS; i++) {
        if (command->readers[i])
            event_free(command->readers[i]);
        if (command->fds[i] >= 0)
            close(command->fds[i]);
    }
    timer_close(&command->timer);
    free(command->output);
    free(command);
}

static void stop(struct command *command)
{
    command->stopped = true;
    event_del(command->readers[STREAM_OUTPUT]);
    event_del(command->readers[STREAM_ERRORS]);
    shutdown(command->fds[STREAM_LINE], SHUT_WR);
    timer_set(&command->timer, clock_now_s() + SUPERVISOR_WAIT_MS / 1e3);
}

static void keep_output(struct command *command, const char *bytes, size_t size)
{
    while (command->result.output_size + size > command->output_capacity)
        command->output = xgrow(command->output, command->output_capacity, &command->output_capacity, 1);
    memcpy(command->output + command->result.output_size, bytes, size);
    command->result.output_size += size;
}

static void keep_complaint(struct command *command, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        const bool ends = bytes[i] == '\n' || bytes[i] == '\r';
        if (!ends && command->complaint_ended)
            command->complaint_size = 0;
        if (!ends && command->complaint_size < sizeof command->complaint - 1)
            command->complaint[command->complaint_size++] = bytes[i];
        command->complaint_ended = ends;
    }
    command->complaint[command->complaint_size] = '\0';
}

/* One chunk at a time, so that a flood cannot starve the event loop. Returns whether there may be more. */
static bool read_chunk(struct command *command, enum stream stream)
{
    char chunk[CHUNK_BYTES];
    const ssize_t got = read(command->fds[stream], chunk, sizeof chunk);
    if (got == 0)
        event_del(command->readers[stream]);
    if (got <= 0)
        return false;
    command->printed_bytes += (size_t)got;
    if (command->printed_bytes > OUTPUT_MAX_BYTES) {
        error_format(&command->result.error, "it printed more than %d MiB and was stopped; have it run once and exit",
                     COMMAND_OUTPUT_MAX_MIB);
        stop(command);
        return false;
    }
    (stream == STREAM_OUTPUT ? keep_output : keep_complaint)(command, chunk, (size_t)got);
    return true;
}

static void finish(struct command *command)
{
    command->result.output = command->output ? command->output : "";
    command->request.done(command->request.owner, &command->result);
    release(command);
}

static void judge(struct command *command)
{
    struct error *const error = &command->result.error;
    int status = 0;
    if (read(command->fds[STREAM_LINE], &status, sizeof status) != sizeof status)
        error_format(error, "it was cut off");
    else if (WIFSIGNALED(status))
        error_format(error, "it was ended by signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
    else if (WEXITSTATUS(status) != 0)
        error_format(error, "it exited with status %d", WEXITSTATUS(status));
    else
        command->result.succeeded = true;

    char shown[sizeof command->complaint];
    if (*text_printable(shown, sizeof shown, text_trim(command->complaint)))
        text_append(error->text, sizeof error->text, ": %s", shown);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    struct command *const command = context;
    if (fd != command->fds[STREAM_LINE]) {
        read_chunk(command, fd == command->fds[STREAM_OUTPUT] ? STREAM_OUTPUT : STREAM_ERRORS);
        return;
    }
    for (enum stream stream = STREAM_OUTPUT; stream < STREAMS; stream++)
        while (!command->stopped && read_chunk(command, stream))
            continue;
    if (!command->stopped)
        judge(command);
    finish(command);
}

static void on_timer(void *context)
{
    struct command *const command = context;
    if (command->stopped) {
        finish(command);
        return;
    }
    error_format(&command->result.error, "it did not end within %s and was stopped; check it, or raise %s",
                 format_duration(command->request.timeout_s).text, command->request.timeout_key);
    stop(command);
}

/* Keeps our end of a stream, and yields the supervisor's. */
static bool open_stream(struct event_base *base, struct command *command, enum stream stream, int *far_end)
{
    int ends[2];
    if ((stream == STREAM_LINE ? socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) : pipe2(ends, O_CLOEXEC)) < 0)
        return false;
    command->fds[stream] = ends[0];
    *far_end = ends[1];
    command->readers[stream] = event_new(base, ends[0], EV_READ | EV_PERSIST, on_readable, command);
    return evutil_make_socket_nonblocking(ends[0]) == 0 && command->readers[stream] &&
           event_add(command->readers[stream], NULL) == 0;
}

struct command *command_start(struct event_base *base, const struct command_request *request, struct error *error)
{
    struct command *const command = xcalloc(1, sizeof *command);
    *command = (struct command){.request = *request, .supervisor = -1, .fds = {-1, -1, -1}};
    timer_open(&command->timer, base, on_timer, command);
    int far_ends[STREAMS] = {-1, -1, -1};
    bool opened = true;
    for (enum stream stream = 0; opened && stream < STREAMS; stream++)
        opened = open_stream(base, command, stream, &far_ends[stream]);
    const struct supervisor_files files = {far_ends[STREAM_LINE], far_ends[STREAM_OUTPUT], far_ends[STREAM_ERRORS],
                                           command->fds[STREAM_OUTPUT], command->fds[STREAM_ERRORS]};
    if (opened)
        command->supervisor = supervisor_start(request->arguments, request->variables, &files);
    const int cause = errno;
    for (size_t i = 0; i < STREAMS; i++)
        if (far_ends[i] >= 0)
            close(far_ends[i]);
    if (command->supervisor < 0) {
        error_format(error, "it could not be started: %s", strerror(cause));
        release(command);
        return NULL;
    }
    timer_set(&command->timer, clock_now_s() + request->timeout_s);
    return command;
}

void command_stop(struct command *command)
{
    if (command->stopped)
        return;
    error_format(&command->result.error, "it was stopped");
    stop(command);
}

static void on_abandoned_end(evutil_socket_t line, short what, void *supervisor)
{
    (void)what;
    collect((pid_t)(intptr_t)supervisor);
    close(line);
}

void command_abandon(struct command *command)
{
    command_stop(command);
    struct event_base *const base = event_get_base(command->readers[STREAM_LINE]);
    const int line = command->fds[STREAM_LINE];
    /* The process id travels in place of a pointer, so that nothing leaks if the event loop ends first. */
    void *const supervisor = (void *)(intptr_t)command->supervisor; // NOLINT(performance-no-int-to-ptr)
    const struct timeval limit = clock_timeval(SUPERVISOR_WAIT_MS / 1e3);
    if (event_base_once(base, line, EV_READ, on_abandoned_end, supervisor, &limit) == 0) {
        command->fds[STREAM_LINE] = -1;
        command->supervisor = -1;
    }
    release(command);
}

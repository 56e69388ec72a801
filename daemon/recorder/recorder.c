#include "daemon/recorder.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/record.h"
#include "common/text.h"
#include "daemon/recorder/disk.h"
#include "daemon/timer.h"

#define WARNING_CODE "record"
/* Flash can pause for a second or two, which is worth no warning while nothing is lost. */
#define STALL_S 3.0
#define EXIT_WAIT_S 0.5

struct recorder {
    struct event_base *base;
    struct warnings *warnings;
    struct record_writer writer;
    char path[CONFIG_TEXT_SIZE]; /* empty while it is off */

    int line; /* to the thread; -1 without one */
    struct event *receipts;
    uint64_t receipts_due;
    struct timer stall_timer;
    struct batch batch; /* between calls, it holds the header for the next lines */
};

static void warn_of_slowness(void *context)
{
    const struct recorder *const recorder = context;
    warnings_raise(recorder->warnings, WARNING_CODE,
                   "%.200s is too slow, so the recording may have a gap; put daemon.record_file on another disk",
                   recorder->path);
}

static void warn_of_trouble(const struct recorder *recorder, const struct receipt *receipt)
{
    const char *why = strerror(receipt->cause), *cure = "correct daemon.record_file";
    if (receipt->trouble == DISK_FOREIGN)
        why = "it holds something other than a recording";
    else if (receipt->trouble == DISK_IN_USE)
        why = "another ddfad records there";
    else if (receipt->cause == ENOSPC || receipt->cause == EDQUOT || receipt->cause == EFBIG)
        cure = "free some space, or lower daemon.record_size";
    const char *const folder = getenv("STATE_DIRECTORY");
    const bool fenced = folder && (receipt->cause == EROFS || receipt->cause == EACCES || receipt->cause == ENOENT);
    warnings_raise(recorder->warnings, WARNING_CODE,
                   "cannot %s %.200s: %s; until that ends, the recording has a gap; %s%s%.60s",
                   receipt->trouble == DISK_CANNOT_RENAME ? "rename" : "record in", recorder->path, why, cure,
                   fenced ? "; this service may write only in " : "", fenced ? folder : "");
}

static void on_receipts(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    struct recorder *const recorder = context;
    struct receipt receipt;
    while (recv(fd, &receipt, sizeof receipt, MSG_DONTWAIT) == sizeof receipt) {
        recorder->receipts_due--;
        if (receipt.trouble)
            warn_of_trouble(recorder, &receipt);
        else if (!recorder->receipts_due && !recorder->batch.lines_lost)
            warnings_clear(recorder->warnings, WARNING_CODE);
    }
    timer_set(&recorder->stall_timer, recorder->receipts_due ? clock_now_s() + STALL_S : INFINITY);
}

static void stop_thread(struct recorder *recorder)
{
    if (recorder->receipts)
        event_free(recorder->receipts);
    if (recorder->line >= 0)
        close(recorder->line);
    recorder->receipts = NULL;
    recorder->line = -1;
    recorder->receipts_due = 0;
    timer_stop(&recorder->stall_timer);
}

static bool have_thread(struct recorder *recorder)
{
    if (recorder->line >= 0)
        return true;
    recorder->line = disk_start(recorder->path);
    if (recorder->line >= 0)
        recorder->receipts = event_new(recorder->base, recorder->line, EV_READ | EV_PERSIST, on_receipts, recorder);
    if (recorder->receipts && event_add(recorder->receipts, NULL) == 0)
        return true;
    warnings_raise(recorder->warnings, WARNING_CODE, "cannot record: %s; raise the limits on tasks and open files",
                   strerror(errno));
    stop_thread(recorder);
    return false;
}

static void send_batch(struct recorder *recorder, size_t size)
{
    struct batch *const batch = &recorder->batch;
    batch->limit_bytes = (uint64_t)(recorder->writer.node->config->daemon.record_size_bytes / 2);
    if (have_thread(recorder)) {
        if (send(recorder->line, batch, offsetof(struct batch, text) + size, MSG_DONTWAIT | MSG_NOSIGNAL) > 0) {
            batch->lines_lost = 0;
            if (recorder->receipts_due++ == 0)
                timer_set(&recorder->stall_timer, clock_now_s() + STALL_S);
            return;
        }
        warn_of_slowness(recorder);
    }
    batch->lines_lost += count_lines(batch->text + batch->header_size, size - batch->header_size);
}

/* A stream into the batch, after its header. */
static FILE *begin_lines(struct recorder *recorder)
{
    struct batch *const batch = &recorder->batch;
    FILE *const out = fmemopen(batch->text + batch->header_size, (size_t)(BATCH_TEXT_SIZE - batch->header_size), "w");
    if (!out)
        abort();
    return out;
}

static size_t end_lines(FILE *out)
{
    fflush(out);
    const long size = ftell(out);
    fclose(out);
    return (size_t)size;
}

static size_t write_header(struct recorder *recorder, enum record_event event)
{
    recorder->batch.header_size = 0;
    FILE *const out = begin_lines(recorder);
    record_header(&recorder->writer, event, out);
    return end_lines(out);
}

static void send_lines(struct recorder *recorder, size_t size)
{
    if (size == 0)
        return;
    send_batch(recorder, (size_t)recorder->batch.header_size + size);
    recorder->batch.header_size = write_header(recorder, RECORD_RESUME);
}

/* Turns to the file that the configuration names, and opens it with a header of that kind. */
static void follow_config(struct recorder *recorder, enum record_event event)
{
    const struct node *const node = recorder->writer.node;
    if (strcmp(recorder->path, node->config->daemon.record_file) == 0)
        return;
    stop_thread(recorder);
    warnings_clear(recorder->warnings, WARNING_CODE);
    text_copy(recorder->path, sizeof recorder->path, node->config->daemon.record_file);
    recorder->batch.lines_lost = 0;
    recorder->writer = record_writer_for(node, recorder->writer.seed);
    if (*recorder->path)
        send_lines(recorder, write_header(recorder, event));
}

struct recorder *recorder_create(struct event_base *base, const struct node *node, uint64_t seed,
                                 struct warnings *warnings)
{
    struct recorder *const recorder = xcalloc(1, sizeof *recorder);
    recorder->base = base;
    recorder->warnings = warnings;
    recorder->writer = record_writer_for(node, seed);
    recorder->line = -1;
    timer_open(&recorder->stall_timer, base, warn_of_slowness, recorder);
    follow_config(recorder, RECORD_START);
    return recorder;
}

void recorder_destroy(struct recorder *recorder)
{
    if (!recorder)
        return;
    if (recorder->line >= 0 && shutdown(recorder->line, SHUT_WR) == 0) {
        const double deadline_s = clock_now_s() + EXIT_WAIT_S;
        struct pollfd line = {.fd = recorder->line, .events = POLLIN};
        struct receipt receipt;
        while (poll(&line, 1, (int)(1000 * fmax(deadline_s - clock_now_s(), 0))) > 0 &&
               recv(line.fd, &receipt, sizeof receipt, MSG_DONTWAIT) > 0)
            continue;
    }
    stop_thread(recorder);
    timer_close(&recorder->stall_timer);
    free(recorder);
}

void recorder_on_input(struct recorder *recorder, const struct node_input *input)
{
    if (*recorder->path) {
        FILE *const out = begin_lines(recorder);
        record_input(&recorder->writer, input, out);
        send_lines(recorder, end_lines(out));
    }
    follow_config(recorder, RECORD_RESUME);
}

void recorder_on_order(struct recorder *recorder, const struct node_order *order)
{
    if (*recorder->path) {
        FILE *const out = begin_lines(recorder);
        record_order(&recorder->writer, order, out);
        send_lines(recorder, end_lines(out));
    }
}

#include "daemon/service/notify.h"

#include <errno.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"

#define STATUS_PREFIX "STATUS="
#define STATUS_SIZE 512

struct notifier {
    int fd;
    struct sockaddr_un address;
    socklen_t address_size;
    double watchdog_s;
    char status_sent[STATUS_SIZE];
    struct log_limit failures;
};

/* 0 unless the variable holds a positive whole number. */
static long long number_in(const char *variable)
{
    const char *const text = getenv(variable);
    char *end = NULL;
    const long long number = text ? strtoll(text, &end, 10) : 0;
    return number > 0 && *end == '\0' ? number : 0;
}

static double watchdog_for_this_process_s(void)
{
    if (getenv("WATCHDOG_PID") && number_in("WATCHDOG_PID") != getpid())
        return 0;
    return (double)number_in("WATCHDOG_USEC") / 1e6;
}

static struct notifier *open_notifier(const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if ((name[0] != '/' && name[0] != '@') || !text_copy(address.sun_path, sizeof address.sun_path, name)) {
        log_warning("NOTIFY_SOCKET is \"%s\", which names no Unix socket; systemd will be told nothing", name);
        return NULL;
    }
    if (name[0] == '@')
        address.sun_path[0] = '\0';

    const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0) {
        log_warning("cannot open a socket to systemd: %s", strerror(errno));
        return NULL;
    }
    /* systemd's queue can be full at boot, and a lost READY=1 fails the start. */
    const struct timeval patience = {.tv_sec = 1};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);

    struct notifier *const notifier = xcalloc(1, sizeof *notifier);
    notifier->fd = fd;
    notifier->address = address;
    notifier->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(name));
    notifier->watchdog_s = watchdog_for_this_process_s();
    return notifier;
}

struct notifier *notifier_create(void)
{
    const char *const name = getenv("NOTIFY_SOCKET");
    struct notifier *const notifier = name && *name ? open_notifier(name) : NULL;
    unsetenv("NOTIFY_SOCKET");
    unsetenv("WATCHDOG_USEC");
    unsetenv("WATCHDOG_PID");
    return notifier;
}

void notifier_destroy(struct notifier *notifier)
{
    if (notifier)
        close(notifier->fd);
    free(notifier);
}

static bool send_message(struct notifier *notifier, const char *message, int flags)
{
    if (!notifier)
        return false;
    if (sendto(notifier->fd, message, strlen(message), MSG_NOSIGNAL | flags,
               (const struct sockaddr *)&notifier->address, notifier->address_size) >= 0)
        return true;
    const int cause = errno;
    if (log_limit_allows(&notifier->failures, clock_now_s()))
        log_warning("cannot notify systemd: %s", strerror(cause));
    return false;
}

void notifier_ready(struct notifier *notifier)
{
    send_message(notifier, "READY=1", 0);
}

void notifier_reloading(struct notifier *notifier)
{
    /* The protocol asks for this clock, by which Type=notify-reload matches the message to its signal. */
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    char message[64];
    snprintf(message, sizeof message, "RELOADING=1\nMONOTONIC_USEC=%jd",
             (intmax_t)now.tv_sec * 1000000 + now.tv_nsec / 1000);
    send_message(notifier, message, 0);
}

void notifier_stopping(struct notifier *notifier)
{
    send_message(notifier, "STOPPING=1", 0);
}

struct summary notifier_summary(const json_t *status)
{
    struct summary out = {""};
    const char *const state = json_get_text(status, "state");
    const double band = json_get_figure(status, "band");
    const char *mood = json_get_flag(status, "settled") ? "settled" : "settling";
    if (strcmp(state, "asleep") == 0)
        mood = state;
    else if (json_get_flag(status, "pinned"))
        mood = "pinned";
    if (isnan(band))
        text_append(out.text, sizeof out.text, "no band yet, %s", json_get_text(status, "explanation"));
    else
        text_append(out.text, sizeof out.text, "band %.0f, %s%s", band, mood,
                    json_get_flag(status, "dry_run") ? " (dry run)" : "");
    size_t i = 0;
    const json_t *warning = NULL;
    json_array_foreach (json_object_get(status, "warnings"), i, warning) {
        /* The cure follows a semicolon. */
        const char *const text = json_string_value(warning);
        text_append(out.text, sizeof out.text, "; warning: %.*s", (int)strcspn(text, ";"), text);
    }
    return out;
}

void notifier_status(struct notifier *notifier, const char *text)
{
    if (!notifier)
        return;
    /* A line break in the text would begin another assignment. */
    char message[STATUS_SIZE] = STATUS_PREFIX;
    text_printable(message + strlen(STATUS_PREFIX), sizeof message - strlen(STATUS_PREFIX), text);
    if (strcmp(message, notifier->status_sent) != 0 && send_message(notifier, message, MSG_DONTWAIT))
        text_copy(notifier->status_sent, sizeof notifier->status_sent, message);
}

double notifier_watchdog_s(const struct notifier *notifier)
{
    return notifier ? notifier->watchdog_s : 0;
}

void notifier_feed_watchdog(struct notifier *notifier)
{
    if (notifier_watchdog_s(notifier) > 0)
        send_message(notifier, "WATCHDOG=1", MSG_DONTWAIT);
}

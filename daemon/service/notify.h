/* Tells systemd how the daemon is doing, in the protocol of sd_notify(3), without the weight of libsystemd. Every call
 * accepts NULL, and none blocks for longer than a second. */
#pragma once

#include <jansson.h>

struct notifier;

/* NULL unless NOTIFY_SOCKET names a socket. Takes that and the watchdog's variables out of the environment, so that
 * commands run by the daemon cannot speak for it. */
struct notifier *notifier_create(void);
void notifier_destroy(struct notifier *notifier);

/* After the start, and again after each reload, whether or not that succeeded. */
void notifier_ready(struct notifier *notifier);
void notifier_reloading(struct notifier *notifier);
void notifier_stopping(struct notifier *notifier);

/* A daemon's status in one line: the band, whether it has settled, and what each warning is about. */
struct summary {
    char text[500];
};
struct summary notifier_summary(const json_t *status);

/* The line that `systemctl status` shows. An unchanged text is not sent again. */
void notifier_status(struct notifier *notifier, const char *text);

/* How long systemd waits to be fed before it restarts the daemon; 0 if it never does. */
double notifier_watchdog_s(const struct notifier *notifier);
void notifier_feed_watchdog(struct notifier *notifier);

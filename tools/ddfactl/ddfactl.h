/* What ddfactl's commands share. Each returns whether it succeeded, and fills the error if not. */
#pragma once

#include <errno.h>

#include "common/control.h"

struct invocation {
    const char *command;
    const char *socket;   /* -s or DDFA_SOCKET, or NULL */
    const char *instance; /* -i, or NULL */
    bool bare;            /* no command was given */
    bool json;
    bool strict;            /* for wait: a warning is a failure */
    bool follow;            /* for watch: it waits for a daemon that is gone */
    unsigned band;          /* for pin */
    double timeout_s;       /* --timeout, or 0 */
    char *const *hosts;     /* for fleet; ends with NULL */
    const char *hosts_file; /* -f, or NULL */
    bool reported;          /* the output is complete, so a failure adds no line of JSON */
    struct control control;
};

/* Whether a connection failed, by errno, only because no daemon is there. */
static inline bool daemon_is_absent(int cause)
{
    return cause == ENOENT || cause == ECONNREFUSED;
}

/* When --timeout runs out if it begins now; INFINITY without one. */
double invocation_deadline_s(const struct invocation *invocation);

/* Finds the daemon and connects. On failure errno says why. */
bool daemon_connect(struct invocation *invocation, struct error *error);

/* The next reply, to be released, or NULL; a reply that is an error is one too. */
json_t *daemon_receive(struct invocation *invocation, double timeout_s, struct error *error);

/* Sends the invocation's command, and returns its reply. */
json_t *daemon_ask(struct invocation *invocation, struct error *error);

/* Sends it, and shows the reply with print, or as it is under --json. */
bool daemon_show(struct invocation *invocation, void (*print)(const json_t *reply), struct error *error);

bool command_status(struct invocation *invocation, struct error *error); /* and scan */
bool command_change(struct invocation *invocation, struct error *error); /* sleep, wake, pin, unpin and reload */
bool command_watch(struct invocation *invocation, struct error *error);
bool command_wait(struct invocation *invocation, struct error *error);
bool command_history(struct invocation *invocation, struct error *error);
bool command_heard(struct invocation *invocation, struct error *error);
bool command_metrics(struct invocation *invocation, struct error *error);
bool command_fleet(struct invocation *invocation, struct error *error);
bool command_genkey(struct invocation *invocation, struct error *error);

/* The client's end of the control protocol, one JSON object per line, which docs/control.md describes. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/un.h>

#include "common/error.h"

#define CONTROL_SOCKET_NAME "ddfad.sock"
#define CONTROL_SERVICE_FOLDER "/run/ddfa"
#define CONTROL_REQUEST_LIMIT_BYTES 4096

struct control {
    int fd; /* to poll for input; -1 when closed */
    char *input;
    size_t input_size, input_capacity;
};

enum control_result {
    CONTROL_REPLY,
    CONTROL_TIMEOUT,
    CONTROL_LOST, /* the daemon closed the connection, or what it sent is not the protocol */
};

/* Fails on a path that is too long for a socket. */
bool control_address(const char *path, struct sockaddr_un *address, struct error *error);

/* The socket of a user's own daemon, to be freed, or NULL without XDG_RUNTIME_DIR. */
char *control_user_socket(void);

/* On failure errno says why. */
bool control_open(struct control *control, const char *path, struct error *error);
void control_close(struct control *control);

/* band is for "pin", and 0 otherwise. */
bool control_send(struct control *control, const char *command, unsigned band, struct error *error);

/* Waits up to timeout_s, which may be 0 or INFINITY, for the next reply, to be released with json_decref. Several may
 * arrive at once, so after a poll of fd call this until it times out. */
enum control_result control_receive(struct control *control, double timeout_s, json_t **reply, struct error *error);

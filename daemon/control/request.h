/* A request on the control socket, which docs/control.md describes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

enum request_kind {
    REQUEST_STATUS,
    REQUEST_WATCH,
    REQUEST_HISTORY,
    REQUEST_HEARD,
    REQUEST_METRICS,
    /* From here on they change something. */
    REQUEST_SCAN,
    REQUEST_SLEEP,
    REQUEST_WAKE,
    REQUEST_PIN,
    REQUEST_UNPIN,
    REQUEST_RELOAD,
    REQUEST_KINDS,
};

struct request {
    enum request_kind kind;
    uint8_t band;    /* for REQUEST_PIN */
    bool begun;      /* the handler has seen it before */
    uint64_t ticket; /* the handler's note of what it waits for */
};

bool request_parse(const char *line, size_t size, struct request *request, struct error *error);

static inline bool request_is_privileged(const struct request *request)
{
    return request->kind >= REQUEST_SCAN;
}

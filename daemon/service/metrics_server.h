/* Serves GET /metrics and GET /status over HTTP, one request for each connection. It changes nothing, and no client can
 * cost more than the limits below. */
#pragma once

#include <event2/event.h>
#include <jansson.h>
#include <stdbool.h>

#include "common/error.h"

#define METRICS_REQUEST_LIMIT_BYTES 8192
#define METRICS_CONNECTION_LIMIT_S 5 /* from accept to close, however steadily the client trickles */
#define METRICS_CONNECTIONS_MAX 32   /* one more displaces the oldest, so idle clients cannot lock a scrape out */

struct metrics_server;

/* Whether listen is ADDRESS:PORT, [IPV6]:PORT, localhost:PORT, or :PORT for every address. It opens nothing. */
bool metrics_server_check(const char *listen, struct error *error);

/* status returns the daemon's status, which the server releases. An address that the host does not have yet is waited
 * for. The process must ignore SIGPIPE. */
struct metrics_server *metrics_server_create(struct event_base *base, const char *listen,
                                             json_t *(*status)(void *context), void *context, struct error *error);

/* Accepts NULL. */
void metrics_server_destroy(struct metrics_server *server);

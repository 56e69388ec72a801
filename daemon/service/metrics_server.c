/* libevent 2.1's own HTTP server can limit neither the number of connections nor their total time, so this one is
 * built on its listener and buffers. It needs nothing of a request but its first line and its end. */
#include "daemon/service/metrics_server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "daemon/service/listen_address.h"
#include "daemon/service/metrics.h"

#define TEXT_TYPE "text/plain; version=0.0.4; charset=utf-8"
#define BACKLOG 128
#define ACCEPT_PAUSE_S 1

struct connection {
    struct metrics_server *server;
    struct bufferevent *stream; /* NULL in a free slot */
    struct event *deadline;
    uint64_t serial; /* 0 in a free slot */
};

struct metrics_server {
    struct evconnlistener *listener;
    struct event *resume;
    json_t *(*status)(void *context);
    void *context;
    struct connection connections[METRICS_CONNECTIONS_MAX];
    uint64_t accepted;
    struct log_limit accept_failures;
};

static void hang_up(struct connection *connection)
{
    if (connection->stream) {
        /* libevent would close the socket only later, and a flood is accepted within one turn of the loop. */
        const evutil_socket_t fd = bufferevent_getfd(connection->stream);
        bufferevent_disable(connection->stream, EV_READ | EV_WRITE);
        bufferevent_free(connection->stream);
        close(fd);
    }
    if (connection->deadline)
        event_free(connection->deadline);
    *connection = (struct connection){0};
}

static void on_deadline(evutil_socket_t fd, short what, void *connection)
{
    (void)fd, (void)what;
    hang_up(connection);
}

static void on_closed(struct bufferevent *stream, short what, void *connection)
{
    (void)stream, (void)what;
    hang_up(connection);
}

static void on_sent(struct bufferevent *stream, void *connection)
{
    /* Closing a socket with unread input resets it. The end mark first lets the client read the whole answer. */
    shutdown(bufferevent_getfd(stream), SHUT_WR);
    hang_up(connection);
}

static void answer(struct connection *connection, const char *status, const char *type, const char *body,
                   bool with_body)
{
    bufferevent_disable(connection->stream, EV_READ);
    bufferevent_setcb(connection->stream, NULL, on_sent, on_closed, connection);
    evbuffer_add_printf(bufferevent_get_output(connection->stream),
                        "HTTP/1.1 %s\r\n"
                        "Content-Type: %s\r\n"
                        "X-Content-Type-Options: nosniff\r\n"
                        "Content-Length: %zu\r\n"
                        "Allow: GET, HEAD\r\n"
                        "Connection: close\r\n"
                        "\r\n%s",
                        status, type, strlen(body), with_body ? body : "");
}

static char *render_json(const json_t *status)
{
    char *const json = json_dumps(status, JSON_LINE_FLAGS);
    char *const line = xasprintf("%s\n", json ? json : "{}");
    free(json);
    return line;
}

static void answer_page(struct connection *connection, const char *type, char *(*render)(const json_t *status),
                        bool with_body)
{
    json_t *const status = connection->server->status(connection->server->context);
    char *const page = render(status);
    answer(connection, "200 OK", type, page, with_body);
    free(page);
    json_decref(status);
}

static void serve(struct connection *connection, char *request_line)
{
    const char *const method = strsep(&request_line, " ");
    char *target = strsep(&request_line, " ");
    if (!request_line || strncmp(request_line, "HTTP/1.", strlen("HTTP/1.")) != 0) {
        answer(connection, "400 Bad Request", TEXT_TYPE, "This is not an HTTP/1 request.\n", true);
        return;
    }
    const bool head = strcmp(method, "HEAD") == 0;
    const char *const path = strsep(&target, "?");
    if (!head && strcmp(method, "GET") != 0)
        answer(connection, "405 Method Not Allowed", TEXT_TYPE, "Use GET.\n", true);
    else if (strcmp(path, "/metrics") == 0)
        answer_page(connection, TEXT_TYPE, metrics_render, !head);
    else if (strcmp(path, "/status") == 0)
        answer_page(connection, "application/json", render_json, !head);
    else
        answer(connection, "404 Not Found", TEXT_TYPE, "ddfad serves only /metrics and /status.\n", !head);
}

static bool holds(struct evbuffer *buffer, const char *text)
{
    return evbuffer_search(buffer, text, strlen(text), NULL).pos >= 0;
}

static void on_input(struct bufferevent *stream, void *connection)
{
    struct evbuffer *const input = bufferevent_get_input(stream);
    if (holds(input, "\n\r\n") || holds(input, "\n\n")) {
        char *const request_line = evbuffer_readln(input, NULL, EVBUFFER_EOL_CRLF);
        if (request_line)
            serve(connection, request_line);
        free(request_line);
    } else if (evbuffer_get_length(input) >= METRICS_REQUEST_LIMIT_BYTES) {
        answer(connection, "431 Request Header Fields Too Large", TEXT_TYPE, "The request is too large.\n", true);
    }
}

static struct connection *free_or_oldest(struct metrics_server *server)
{
    struct connection *oldest = &server->connections[0];
    for (size_t i = 1; i < METRICS_CONNECTIONS_MAX; i++)
        if (server->connections[i].serial < oldest->serial)
            oldest = &server->connections[i];
    return oldest;
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *peer, int peer_size,
                      void *context)
{
    (void)peer, (void)peer_size;
    struct metrics_server *const server = context;
    struct event_base *const base = evconnlistener_get_base(listener);
    struct connection *const connection = free_or_oldest(server);
    hang_up(connection);
    *connection = (struct connection){
        .server = server,
        .stream = bufferevent_socket_new(base, fd, 0),
        .deadline = evtimer_new(base, on_deadline, connection),
        .serial = ++server->accepted,
    };
    if (!connection->stream)
        close(fd);
    if (!connection->stream || !connection->deadline) {
        hang_up(connection);
        return;
    }
    evtimer_add(connection->deadline, &(struct timeval){.tv_sec = METRICS_CONNECTION_LIMIT_S});
    bufferevent_setwatermark(connection->stream, EV_READ, 0, METRICS_REQUEST_LIMIT_BYTES);
    bufferevent_setcb(connection->stream, on_input, NULL, on_closed, connection);
    bufferevent_enable(connection->stream, EV_READ);
}

/* Out of descriptors, the waiting client stays in the queue and the socket stays readable: pause rather than spin. */
static void on_accept_error(struct evconnlistener *listener, void *context)
{
    const int cause = errno;
    struct metrics_server *const server = context;
    if (log_limit_allows(&server->accept_failures, clock_now_s()))
        log_warning("cannot accept a request for metrics: %s", strerror(cause));
    evconnlistener_disable(listener);
    evtimer_add(server->resume, &(struct timeval){.tv_sec = ACCEPT_PAUSE_S});
}

static void on_resume(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    const struct metrics_server *const server = context;
    evconnlistener_enable(server->listener);
}

bool metrics_server_check(const char *listen, struct error *error)
{
    struct listen_address address;
    return listen_address_parse(listen, &address, error);
}

struct metrics_server *metrics_server_create(struct event_base *base, const char *listen,
                                             json_t *(*status)(void *context), void *context, struct error *error)
{
    const int fd = listen_address_bind(listen, error);
    if (fd < 0)
        return NULL;
    struct metrics_server *const server = xcalloc(1, sizeof *server);
    server->status = status;
    server->context = context;
    server->resume = evtimer_new(base, on_resume, server);
    if (server->resume)
        server->listener =
            evconnlistener_new(base, on_accept, server, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, BACKLOG, fd);
    if (!server->listener) {
        error_format(error, "daemon.metrics_listen: cannot listen on %s: %s", listen, strerror(errno));
        close(fd);
        metrics_server_destroy(server);
        return NULL;
    }
    evconnlistener_set_error_cb(server->listener, on_accept_error);
    return server;
}

void metrics_server_destroy(struct metrics_server *server)
{
    if (!server)
        return;
    for (size_t i = 0; i < METRICS_CONNECTIONS_MAX; i++)
        hang_up(&server->connections[i]);
    if (server->listener)
        evconnlistener_free(server->listener);
    if (server->resume)
        event_free(server->resume);
    free(server);
}

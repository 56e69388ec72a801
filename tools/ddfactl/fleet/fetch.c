#include "tools/ddfactl/fleet/fetch.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/http.h>
#include <netdb.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfactl/fleet/lookup.h"

/* Several times the largest status, which has 64 bands and every warning. */
#define REPLY_LIMIT_BYTES (128 << 10)

#define PARALLEL_MAX 512
/* A look-up takes a pair of sockets and the resolver's own, and may outlive its query. */
#define FILES_PER_QUERY 4
#define FILES_SPARE 16

/* Queries start a few at a time, so that switches and gateways do not meet them all at once. */
#define STARTS_PER_TICK 4
#define TICK_US 2000

/* A ddfad with too many clients hangs up on the oldest. */
#define HANG_UPS_MAX 3

enum outcome {
    OUTCOME_WAITING,
    OUTCOME_UNREACHABLE,
    OUTCOME_HUNG_UP,
    OUTCOME_SETTLED, /* the host has its status or its problem */
};

struct query {
    struct fetch *fetch;
    struct host *host;
    struct event *deadline;
    struct event *step; /* libevent's callbacks only take note: a connection cannot be freed from within them */
    struct event *lookup_done;
    struct lookup lookup;
    size_t address;
    struct evhttp_connection *connection;
    size_t received_bytes;
    unsigned hang_ups;
    enum outcome outcome;
};

struct fetch {
    struct event_base *base;
    struct hosts *hosts;
    double timeout_s;
    size_t started, finished, parallel;
};

/* Only the first verdict on an attempt counts. */
static bool conclude(struct query *query, enum outcome outcome)
{
    if (query->outcome != OUTCOME_WAITING)
        return false;
    query->outcome = outcome;
    event_active(query->step, EV_TIMEOUT, 0);
    return true;
}

static void reject(struct query *query, const char *what)
{
    if (conclude(query, OUTCOME_SETTLED))
        host_add_problem(query->host, "bad_reply", "not a ddfad: %s; check the port", what);
}

static bool is_status(const json_t *reply)
{
    static const struct {
        const char *key;
        json_type type;
    } fields[] = {{"name", JSON_STRING},
                  {"version", JSON_STRING},
                  {"state", JSON_STRING},
                  {"bands", JSON_ARRAY},
                  {"warnings", JSON_ARRAY}};
    for (size_t i = 0; i < ARRAY_LENGTH(fields); i++) {
        const json_t *const value = json_object_get(reply, fields[i].key);
        if (!value || json_typeof(value) != fields[i].type)
            return false;
    }
    return true;
}

static void on_reply(struct evhttp_request *request, void *context)
{
    struct query *const query = context;
    const int code = request ? evhttp_request_get_response_code(request) : 0;
    if (code == 0) {
        conclude(query, request ? OUTCOME_UNREACHABLE : OUTCOME_HUNG_UP);
    } else if (code != HTTP_OK) {
        if (conclude(query, OUTCOME_SETTLED))
            host_add_problem(query->host, "bad_reply",
                             "serves no status (HTTP %d), so it is another program or a ddfad older than 0.2.0", code);
    } else {
        struct evbuffer *const body = evhttp_request_get_input_buffer(request);
        const size_t size = evbuffer_get_length(body);
        json_t *const reply = size ? json_loadb((const char *)evbuffer_pullup(body, -1), size, 0, NULL) : NULL;
        if (!is_status(reply))
            reject(query, "the reply is not a status");
        else if (conclude(query, OUTCOME_SETTLED))
            query->host->status = json_incref(reply);
        json_decref(reply);
    }
}

static void on_http_error(enum evhttp_request_error cause, void *query)
{
    if (cause == EVREQ_HTTP_DATA_TOO_LONG)
        reject(query, "the reply is too large");
    else if (cause == EVREQ_HTTP_INVALID_HEADER)
        reject(query, "the reply is not HTTP");
}

/* libevent's own limits do not cover everything that it buffers, such as the line that gives a chunk's size. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *context)
{
    (void)input;
    struct query *const query = context;
    query->received_bytes += change->n_added;
    if (query->received_bytes > REPLY_LIMIT_BYTES)
        reject(query, "the reply is too large");
}

static struct evbuffer *input_of(struct evhttp_connection *connection)
{
    return bufferevent_get_input(evhttp_connection_get_bufferevent(connection));
}

static void disconnect(struct query *query)
{
    if (!query->connection)
        return;
    evbuffer_remove_cb(input_of(query->connection), on_input, query);
    evhttp_connection_free(query->connection);
    query->connection = NULL;
}

static void send_request(struct query *query)
{
    const struct host *const host = query->host;
    disconnect(query);
    query->outcome = OUTCOME_WAITING;
    query->received_bytes = 0;
    query->connection =
        evhttp_connection_base_new(query->fetch->base, NULL, query->lookup.addresses[query->address], host->port);
    struct evhttp_request *const request = query->connection ? evhttp_request_new(on_reply, query) : NULL;
    if (!request) {
        conclude(query, OUTCOME_UNREACHABLE);
        return;
    }
    const struct timeval beyond_deadline = clock_timeval(2 * query->fetch->timeout_s);
    evhttp_connection_set_timeout_tv(query->connection, &beyond_deadline);
    evhttp_connection_set_max_body_size(query->connection, REPLY_LIMIT_BYTES);
    evbuffer_add_cb(input_of(query->connection), on_input, query);
    evhttp_request_set_error_cb(request, on_http_error);
    const bool ipv6 = strchr(host->name, ':');
    char *const authority = xasprintf("%s%s%s:%u", ipv6 ? "[" : "", host->name, ipv6 ? "]" : "", host->port);
    evhttp_add_header(evhttp_request_get_output_headers(request), "Host", authority);
    evhttp_add_header(evhttp_request_get_output_headers(request), "Connection", "close");
    free(authority);
    if (evhttp_make_request(query->connection, request, EVHTTP_REQ_GET, "/status") != 0)
        conclude(query, OUTCOME_UNREACHABLE);
}

static void finish(struct query *query)
{
    struct fetch *const fetch = query->fetch;
    disconnect(query);
    if (query->lookup_done) {
        const int fd = event_get_fd(query->lookup_done);
        event_free(query->lookup_done);
        close(fd);
    }
    event_free(query->deadline);
    event_free(query->step);
    free(query);
    if (++fetch->finished == fetch->hosts->count)
        event_base_loopexit(fetch->base, NULL);
}

static void on_step(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    struct query *const query = context;
    const bool unreachable = query->outcome == OUTCOME_UNREACHABLE, hung_up = query->outcome == OUTCOME_HUNG_UP;
    if ((unreachable && ++query->address < query->lookup.count) || (hung_up && ++query->hang_ups < HANG_UPS_MAX)) {
        send_request(query);
        return;
    }
    if (unreachable)
        host_add_problem(query->host, "down",
                         "down: cannot connect to port %u; check that ddfad runs there, with daemon.metrics_listen set",
                         query->host->port);
    else if (hung_up)
        host_add_problem(query->host, "down", "down: it hangs up before the end of its reply; check the port");
    finish(query);
}

static void on_deadline(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    struct query *const query = context;
    if (query->outcome != OUTCOME_SETTLED)
        host_add_problem(query->host, "down", "down: %s within %s; check the host and its firewall, or raise --timeout",
                         !query->connection      ? "no address for its name"
                         : query->received_bytes ? "no whole answer"
                                                 : "no answer",
                         format_duration(query->fetch->timeout_s).text);
    finish(query);
}

static void fail_lookup(struct query *query, const char *why)
{
    conclude(query, OUTCOME_SETTLED);
    host_add_problem(query->host, "down", "down: cannot look up its name (%s)", why);
}

static void on_lookup_done(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    struct query *const query = context;
    if (read(fd, &query->lookup, sizeof query->lookup) == (ssize_t)sizeof query->lookup && query->lookup.count > 0)
        send_request(query);
    else
        fail_lookup(query, gai_strerror(query->lookup.error ? query->lookup.error : EAI_FAIL));
}

static void start(struct fetch *fetch, struct host *host)
{
    struct query *const query = xcalloc(1, sizeof *query);
    *query = (struct query){.fetch = fetch,
                            .host = host,
                            .deadline = evtimer_new(fetch->base, on_deadline, query),
                            .step = evtimer_new(fetch->base, on_step, query)};
    const struct timeval timeout = clock_timeval(fetch->timeout_s);
    evtimer_add(query->deadline, &timeout);
    if (lookup_numeric(host->name, &query->lookup)) {
        send_request(query);
        return;
    }
    const int fd = lookup_begin(host->name);
    if (fd < 0) {
        fail_lookup(query, strerror(errno));
        return;
    }
    query->lookup_done = event_new(fetch->base, fd, EV_READ, on_lookup_done, query);
    event_add(query->lookup_done, NULL);
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    struct fetch *const fetch = context;
    for (int i = 0; i < STARTS_PER_TICK; i++)
        if (fetch->started < fetch->hosts->count && fetch->started - fetch->finished < fetch->parallel)
            start(fetch, &fetch->hosts->items[fetch->started++]);
}

/* Raises the limit on open files as far as it may, and returns how many queries that allows at once. */
static size_t make_room(void)
{
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max}) == 0)
        files.rlim_cur = files.rlim_max;
    if (files.rlim_cur < FILES_SPARE + FILES_PER_QUERY)
        return 1;
    const rlim_t queries = (files.rlim_cur - FILES_SPARE) / FILES_PER_QUERY;
    return queries < PARALLEL_MAX ? (size_t)queries : PARALLEL_MAX;
}

/* Every failure is told in its host's row instead. */
static void discard_log(int severity, const char *message)
{
    (void)severity, (void)message;
}

bool fetch_statuses(struct hosts *hosts, double timeout_s, struct error *error)
{
    event_set_log_callback(discard_log);
    struct fetch fetch = {.base = event_base_new(), .hosts = hosts, .timeout_s = timeout_s, .parallel = make_room()};
    if (!fetch.base)
        return fail(error, "cannot start the event loop: %s", strerror(errno));
    void (*const on_broken_pipe)(int) = signal(SIGPIPE, SIG_IGN);
    struct event *const tick = event_new(fetch.base, -1, EV_PERSIST, on_tick, &fetch);
    event_add(tick, &(struct timeval){.tv_usec = TICK_US});
    const bool ran = hosts->count == 0 || event_base_dispatch(fetch.base) == 0;
    event_free(tick);
    event_base_free(fetch.base);
    signal(SIGPIPE, on_broken_pipe);
    return ran || fail(error, "the event loop failed");
}

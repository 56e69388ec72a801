/* Talking to a daemon. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/sockets.h"

#define ANSWER_TIMEOUT_S 10.0

double invocation_deadline_s(const struct invocation *invocation)
{
    return invocation->timeout_s > 0 ? clock_now_s() + invocation->timeout_s : INFINITY;
}

/* Says how to start a daemon, by what manages services on this host. */
static void advise_start(const char *instance, struct error *error)
{
    if (access("/run/systemd/system", F_OK) == 0)
        text_append(error->text, sizeof error->text, "start one with \"systemctl start ddfad%s%s\"",
                    instance ? "@" : "", instance ? instance : "");
    else if (access("/etc/init.d/ddfa", F_OK) == 0)
        text_append(error->text, sizeof error->text,
                    "start one with \"/etc/init.d/ddfa start\" and look for errors with \"logread -e ddfa\"");
    else
        text_append(error->text, sizeof error->text, "start one with \"ddfad\"");
}

static void explain_absence(const struct invocation *invocation, const struct sockets *tried, struct error *error)
{
    error_format(error, "no ddfad is running at %s%s%s; ", tried->paths[0], tried->count > 1 ? " or " : "",
                 tried->count > 1 ? tried->paths[1] : "");
    advise_start(invocation->instance, error);
    text_append(error->text, sizeof error->text, ", or name another with -s SOCKET or -i INSTANCE");
    struct sockets instances = {0};
    sockets_add_instances(&instances);
    for (size_t i = 0; i < instances.count; i++) {
        int length = 0;
        const char *const name = sockets_instance_name(instances.paths[i], &length);
        text_append(error->text, sizeof error->text, "%s %.*s", i ? "," : "; instances here:", length, name);
    }
    sockets_free(&instances);
}

bool daemon_connect(struct invocation *invocation, struct error *error)
{
    struct sockets places = {0};
    if (invocation->socket)
        sockets_add(&places, xstrdup(invocation->socket));
    else
        sockets_add_places(&places, invocation->instance);
    bool connected = false;
    int cause = 0;
    for (size_t i = 0; i < places.count && !connected; i++) {
        connected = control_open(&invocation->control, places.paths[i], error);
        cause = errno;
    }
    if (!connected && daemon_is_absent(cause))
        explain_absence(invocation, &places, error);
    else if (!connected && cause == EACCES)
        text_append(error->text, sizeof error->text, "; try it with sudo");
    sockets_free(&places);
    errno = cause;
    return connected;
}

json_t *daemon_receive(struct invocation *invocation, double timeout_s, struct error *error)
{
    json_t *reply = NULL;
    if (control_receive(&invocation->control, timeout_s, &reply, error) == CONTROL_TIMEOUT)
        text_append(error->text, sizeof error->text, "; it may be stopped or starved, or need a longer --timeout");
    if (!json_object_get(reply, "error"))
        return reply;
    error_format(error, "%s", json_get_text(reply, "error"));
    json_decref(reply);
    return NULL;
}

json_t *daemon_ask(struct invocation *invocation, struct error *error)
{
    /* These wait for the radio, which has its own time limits, or for the disk. */
    const char *const command = invocation->command;
    const bool slow = strcmp(command, "scan") == 0 || strstr(command, "pin") || strcmp(command, "reload") == 0;
    const double default_s = slow ? INFINITY : ANSWER_TIMEOUT_S;
    if ((invocation->control.fd < 0 && !daemon_connect(invocation, error)) ||
        !control_send(&invocation->control, command, invocation->band, error))
        return NULL;
    return daemon_receive(invocation, invocation->timeout_s > 0 ? invocation->timeout_s : default_s, error);
}

bool daemon_show(struct invocation *invocation, void (*print)(const json_t *reply), struct error *error)
{
    json_t *const reply = daemon_ask(invocation, error);
    if (!reply)
        return false;
    if (invocation->json)
        json_print_line(reply, stdout);
    else
        print(reply);
    json_decref(reply);
    return true;
}

/* The commands that the daemon answers with its status. */
#include <string.h>

#include "common/json.h"
#include "common/log.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/display.h"
#include "tools/ddfactl/sockets.h"

static void print_status(const json_t *status)
{
    display_status(status, stdout);
}

static void print_change(const json_t *status)
{
    display_headline(status, stdout);
    putchar('\n');
    display_warnings(status, stdout);
}

static void print_reload(const json_t *status)
{
    puts(json_get_flag(status, "keys_need_restart")
             ? "The new configuration is in force. The keys are unchanged: systemd loads those only at a restart."
             : "The new configuration is in force.");
    print_change(status);
}

/* A daemon that does not answer must not hide the others. Under --json, the default daemon stands alone if there is
 * one, since scripts expect a single line from it. */
static bool show_all(struct invocation *invocation, struct error *error)
{
    struct sockets sockets = {0};
    sockets_add_places(&sockets, NULL);
    const size_t defaults = sockets.count;
    sockets_add_instances(&sockets);
    size_t found = 0, failed = 0;
    for (size_t i = 0; i < sockets.count; i++) {
        struct invocation one = *invocation;
        one.socket = sockets.paths[i];
        const bool connected = daemon_connect(&one, error);
        if (!connected && daemon_is_absent(errno))
            continue;
        if (found++ > 0 && !invocation->json)
            putchar('\n');
        if (!connected || !daemon_show(&one, print_status, error)) {
            fflush(stdout);
            log_error("%s: %s", one.socket, error->text);
            failed++;
        }
        control_close(&one.control);
        if (invocation->json && connected && i < defaults)
            break;
    }
    sockets_free(&sockets);
    if (found == 0)
        return daemon_show(invocation, print_status, error);
    return failed == 0 || fail(error, "%zu of %zu daemons did not answer", failed, found);
}

bool command_status(struct invocation *invocation, struct error *error)
{
    if (invocation->bare && !invocation->socket && !invocation->instance)
        return show_all(invocation, error);
    return daemon_show(invocation, print_status, error);
}

bool command_change(struct invocation *invocation, struct error *error)
{
    return daemon_show(invocation, strcmp(invocation->command, "reload") == 0 ? print_reload : print_change, error);
}

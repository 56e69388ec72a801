/* Shows the daemon's stream of statuses. */
#include <string.h>
#include <time.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/log.h"
#include "common/text.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/display.h"

#define RECONNECT_PAUSE_S 0.2

static void print_update(const json_t *status, const json_t *previous)
{
    if (text_wants_colour(stdout)) {
        fputs("\033[H\033[J", stdout);
        display_status(status, stdout);
        return;
    }
    const time_t now = time(NULL);
    struct tm local;
    char clock[16] = "";
    if (localtime_r(&now, &local))
        strftime(clock, sizeof clock, "%H:%M:%S", &local);
    printf("%s ", clock);
    display_headline(status, stdout);
    fputs("; ", stdout);
    display_text(json_get_text(status, "explanation"), stdout);
    putchar('\n');
    if (!json_equal(json_object_get(status, "warning_codes"), json_object_get(previous, "warning_codes")))
        display_warnings(status, stdout);
}

/* Shows the statuses of one connection, from the first until it ends. Returns whether there was any. */
static bool show_stream(struct invocation *invocation, json_t *status, double deadline_s, struct error *error)
{
    json_t *previous = NULL;
    for (; status; status = daemon_receive(invocation, deadline_s - clock_now_s(), error)) {
        if (invocation->json)
            json_print_line(status, stdout);
        else
            print_update(status, previous);
        json_decref(previous);
        previous = status;
        if (fflush(stdout) != 0 || ferror(stdout))
            break;
    }
    const bool any = previous != NULL;
    json_decref(previous);
    return any;
}

static bool follow(struct invocation *invocation, double deadline_s, struct error *error)
{
    for (bool seen = false, told = false;; clock_sleep(RECONNECT_PAUSE_S)) {
        if (daemon_connect(invocation, error)) {
            json_t *const first = control_send(&invocation->control, "watch", 0, error)
                                      ? daemon_receive(invocation, deadline_s - clock_now_s(), error)
                                      : NULL;
            if (show_stream(invocation, first, deadline_s, error)) {
                seen = true;
                told = false;
            }
            control_close(&invocation->control);
        } else if (!seen && !daemon_is_absent(errno)) {
            return false;
        }
        if (ferror(stdout) || clock_now_s() >= deadline_s)
            return seen;
        if (!told)
            log_info("%.*s; waiting for it", (int)strcspn(error->text, ";"), error->text);
        told = true;
    }
}

bool command_watch(struct invocation *invocation, struct error *error)
{
    const double deadline_s = invocation_deadline_s(invocation);
    if (invocation->follow)
        return follow(invocation, deadline_s, error);
    return show_stream(invocation, daemon_ask(invocation, error), deadline_s, error) &&
           (clock_now_s() >= deadline_s || ferror(stdout));
}

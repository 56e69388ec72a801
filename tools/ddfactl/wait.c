/* The check for scripts: waits until the cluster has settled. */
#include <math.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/display.h"

#define RECONNECT_PAUSE_S 0.05
/* A script may call wait straight after it starts the daemon. */
#define START_GRACE_S 2.0

static bool connect_patiently(struct invocation *invocation, double deadline_s, struct error *error)
{
    const double until_s = isinf(deadline_s) ? clock_now_s() + START_GRACE_S : deadline_s;
    while (!daemon_connect(invocation, error)) {
        if (clock_now_s() >= until_s)
            return false;
        clock_sleep(RECONNECT_PAUSE_S);
    }
    return control_send(&invocation->control, "watch", 0, error);
}

static bool fails_on_warnings(const struct invocation *invocation, const json_t *status)
{
    return invocation->strict && json_array_size(json_object_get(status, "warnings")) > 0;
}

/* A warning has until the timeout to clear. Without one it may stand for ever, so it ends the wait at once. */
static bool is_final(const struct invocation *invocation, const json_t *status)
{
    if (fails_on_warnings(invocation, status))
        return invocation->timeout_s == 0;
    return json_get_flag(status, "settled");
}

static void explain_failure(const struct invocation *invocation, const json_t *status, struct error *error)
{
    if (json_get_flag(status, "settled"))
        error_format(error, "settled on band %.0f, but not healthy", json_get_figure(status, "band"));
    else if (invocation->timeout_s > 0)
        error_format(error, "not settled after %s: %s", format_duration(invocation->timeout_s).text,
                     json_get_text(status, "explanation"));
    else
        error_format(error, "not healthy");
    size_t i = 0;
    const json_t *warning = NULL;
    json_array_foreach (json_object_get(status, "warnings"), i, warning)
        if (json_is_string(warning))
            text_append(error->text, sizeof error->text, "; warning: %s", json_string_value(warning));
}

bool command_wait(struct invocation *invocation, struct error *error)
{
    const double deadline_s = invocation_deadline_s(invocation);
    if (!connect_patiently(invocation, deadline_s, error))
        return false;
    json_t *status = NULL;
    while (!is_final(invocation, status)) {
        json_t *const next = daemon_receive(invocation, deadline_s - clock_now_s(), error);
        if (!next)
            break;
        json_decref(status);
        status = next;
    }
    const bool passed = json_get_flag(status, "settled") && !fails_on_warnings(invocation, status);
    if (passed && invocation->json) {
        json_print_line(status, stdout);
    } else if (passed) {
        display_headline(status, stdout);
        putchar('\n');
        display_warnings(status, stdout);
    } else if (status && (is_final(invocation, status) || clock_now_s() >= deadline_s)) {
        explain_failure(invocation, status, error);
    }
    json_decref(status);
    return passed;
}

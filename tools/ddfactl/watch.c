/* Shows the daemon's stream of statuses. */
#include <time.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/text.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/display.h"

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

bool command_watch(struct invocation *invocation, struct error *error)
{
    const double deadline_s = invocation_deadline_s(invocation);
    json_t *previous = NULL;
    for (json_t *status = daemon_ask(invocation, error); status;
         status = daemon_receive(invocation, deadline_s - clock_now_s(), error)) {
        if (invocation->json)
            json_print_line(status, stdout);
        else
            print_update(status, previous);
        json_decref(previous);
        previous = status;
        if (fflush(stdout) != 0 || ferror(stdout))
            break;
    }
    const bool ran_its_time = previous && clock_now_s() >= deadline_s;
    json_decref(previous);
    return ran_its_time || ferror(stdout);
}

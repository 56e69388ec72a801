#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "daemon/runner/runner.h"
#include "tests/unit/command_support.h"

TestSuite(runner, .init = enter_scratch, .fini = leave_scratch, .timeout = 120);

struct owner {
    int calls;
    bool succeeded;
    char text[1024]; /* the output, or the error */
};

static void on_done(void *context, const struct command_result *result)
{
    struct owner *const owner = context;
    owner->calls++;
    owner->succeeded = result->succeeded;
    if (result->succeeded)
        snprintf(owner->text, sizeof owner->text, "%.*s", (int)result->output_size, result->output);
    else
        text_copy(owner->text, sizeof owner->text, result->error.text);
}

static void start(struct runner *runner, const char *line, struct owner *owner)
{
    runner_start(runner, &(struct runner_job){line, NULL, (char *[]){NULL}, 60, on_done, owner});
}

/* Starts a command that ignores SIGTERM. The files "pid" and "supervisor" get the two process ids. */
static void start_stubborn(struct runner *runner, struct owner *owner)
{
    start(runner, "sh -c 'trap \"\" TERM; echo $PPID >supervisor; echo $$ >pid; exec sleep 60'", owner);
    RUN_UNTIL(strchr(contents("pid"), '\n'));
}

static bool has_children(void)
{
    siginfo_t info;
    return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0 || errno != ECHILD;
}

Test(runner, letting_go_of_a_command_does_not_wait_for_it_and_leaves_no_zombie)
{
    struct owner owner = {0};
    struct runner *const runner = runner_create(base, "key");
    start_stubborn(runner, &owner);
    /* A supervisor that cannot answer stands in for a command that is stuck in a driver. */
    const pid_t supervisor = (pid_t)strtol(contents("supervisor"), NULL, 10);
    cr_assert_eq(kill(supervisor, SIGSTOP), 0);
    runner_release(runner, &owner);
    cr_assert(has_children(), "it waited until the supervisor was gone");
    kill(supervisor, SIGCONT);
    RUN_UNTIL(!has_children());
    cr_expect_eq(kill((pid_t)strtol(contents("pid"), NULL, 10), 0), -1);
    cr_expect_eq(owner.calls, 0);
}

Test(runner, the_next_owners_command_starts_only_when_the_last_is_gone)
{
    struct owner old = {0}, new = {0};
    struct runner *const runner = runner_create(base, "key");
    start_stubborn(runner, &old);
    runner_share(runner);
    runner_release(runner, &old);
    start(runner, "sh -c 'kill -0 $(cat pid) 2>&- && echo overlap || echo alone'", &new);
    RUN_UNTIL(new.calls);
    cr_expect_str_eq(new.text, "alone\n");
    cr_expect_eq(old.calls, 0);
    runner_release(runner, &new);
}

Test(runner, an_owner_that_never_took_over_leaves_the_job_alone)
{
    struct owner old = {0}, new = {0};
    struct runner *const runner = runner_create(base, "key");
    start(runner, "echo done", &old);
    runner_release(runner_share(runner), &new);
    RUN_UNTIL(old.calls);
    cr_expect_str_eq(old.text, "done\n");
    runner_release(runner, &old);
}

Test(runner, an_abandoned_command_may_print_while_it_tidies_up)
{
    struct owner owner = {0};
    struct runner *const runner = runner_create(base, "key");
    start(runner, "sh -c 'trap \"echo a; echo b >&2; echo yes >tidy; exit\" TERM; sleep 60 & echo >up; wait'", &owner);
    RUN_UNTIL(*contents("up"));
    runner_release(runner, &owner);
    RUN_UNTIL(!has_children());
    cr_expect_str_eq(contents("tidy"), "yes\n");
}

Test(runner, a_line_that_cannot_run_is_answered_from_the_event_loop)
{
    struct owner owner = {0};
    struct runner *const runner = runner_create(base, "key");
    start(runner, "a | b", &owner);
    cr_expect_eq(owner.calls, 0);
    RUN_UNTIL(owner.calls);
    cr_expect(!owner.succeeded && strstr(owner.text, "needs a shell"), "%s", owner.text);
    runner_release(runner, &owner);
}

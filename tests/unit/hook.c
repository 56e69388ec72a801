#include <string.h>

#include "common/json.h"
#include "daemon/hook.h"
#include "tests/unit/command_support.h"

TestSuite(hook, .init = enter_scratch, .fini = leave_scratch, .timeout = 120);

/* Logs "EVENT BAND" lines. An event fails while the file fail-EVENT exists, and waits while block-EVENT does. */
#define SCRIPTED                                                                                                       \
    "sh -c 'echo $0 $DDFA_BAND >>log; while [ -e block-$0 ]; do sleep 0.01; done; "                                    \
    "[ ! -e fail-$0 ] || { echo no members >&2; exit 3; }'"

static const struct hook_figures unknown = {NAN, NAN, NAN, NAN};

static struct config config_with(const char *command, double timeout_s)
{
    struct config config = {.cluster.name = "north $(hall)", .daemon.hook_timeout_s = timeout_s};
    text_copy(config.daemon.hook_command, sizeof config.daemon.hook_command, command);
    return config;
}

static struct hook *create(const char *command, double timeout_s)
{
    const struct config config = config_with(command, timeout_s);
    return hook_create(base, &config);
}

static void count(void *calls)
{
    ++*(int *)calls;
}

static bool warns(const struct hook *hook, const char *words)
{
    json_t *const object = json_object();
    warnings_append_json(hook_warnings(hook), object);
    char *const text = json_dumps(object, 0);
    const bool found = strstr(text, words);
    free(text);
    json_decref(object);
    return found;
}

static bool logged(const char *lines)
{
    return strcmp(contents("log"), lines) == 0;
}

Test(hook, the_environment_holds_the_bands_and_figures_and_nothing_inherited)
{
    setenv("DDFA_NEW_BAND", "99", 1);
    struct hook *const hook = create("sh -c 'echo \"$0|$DDFA_NAME|$DDFA_BAND|$DDFA_OLD_BAND|$DDFA_NEW_BAND|"
                                     "$DDFA_INTERFERENCE_DBM|$DDFA_BUSY_PERCENT|$DDFA_SINR_DB|$DDFA_CAPACITY\" >>log'",
                                     60);
    int calls = 0;
    hook_scanned(hook, 1, &(struct hook_figures){-20, NAN, 20, 6.658211});
    hook_moving(hook, 1, 2, &(struct hook_figures){NAN, 8, NAN, NAN}, count, &calls);
    hook_moved(hook, 1, 2, &unknown);
    RUN_UNTIL(strstr(contents("log"), "moved"));
    cr_expect_str_eq(contents("log"), "scanned|north $(hall)|1|||-20.00||20.00|6.658211\n"
                                      "moving|north $(hall)|1|1|2||8.00||\n"
                                      "moved|north $(hall)|2|1|2||||\n");
    cr_expect_eq(calls, 1);
    cr_expect_not(warns(hook, "hook_"));
    hook_destroy(hook);
}

Test(hook, a_move_waits_until_the_command_has_ended)
{
    struct hook *const hook = create(SCRIPTED, 60);
    int calls = 0;
    create_file("block-moving");
    hook_moving(hook, 1, 2, &unknown, count, &calls);
    RUN_UNTIL(logged("moving 1\n"));
    cr_expect_eq(calls, 0);
    unlink("block-moving");
    RUN_UNTIL(calls == 1);
    hook_destroy(hook);
}

Test(hook, a_command_that_hangs_lets_the_move_go_once_and_warns)
{
    struct hook *const hook = create("sh -c 'exec sleep 60'", 0.05);
    int calls = 0;
    hook_moving(hook, 1, 2, &unknown, count, &calls);
    RUN_UNTIL(calls);
    cr_expect(warns(hook, "a move went ahead"));
    RUN_UNTIL(warns(hook, "did not end within 50 ms and was stopped; check it, or raise daemon.hook_timeout"));
    cr_expect_eq(calls, 1);
    hook_destroy(hook);
}

Test(hook, only_scans_are_dropped_and_the_newest_is_kept)
{
    struct hook *const hook = create(SCRIPTED, 60);
    create_file("block-moved");
    hook_moved(hook, 0, 1, &unknown);
    RUN_UNTIL(logged("moved 1\n"));
    for (uint8_t band = 2; band <= 4; band++) {
        hook_moved(hook, band - 1, band, &unknown);
        hook_scanned(hook, band, &unknown);
    }
    cr_expect(warns(hook, "hook_slow"));
    unlink("block-moved");
    RUN_UNTIL(!warns(hook, "hook_slow"));
    cr_expect_str_eq(contents("log"), "moved 1\nmoved 2\nmoved 3\nmoved 4\nscanned 4\n");
    hook_destroy(hook);
}

Test(hook, a_scan_that_hangs_makes_way_for_a_move)
{
    struct hook *const hook = create(SCRIPTED, 100);
    int calls = 0;
    create_file("block-scanned");
    hook_scanned(hook, 1, &unknown);
    RUN_UNTIL(logged("scanned 1\n"));
    const struct config shorter = config_with(SCRIPTED, 2);
    hook_reconfigure(hook, &shorter);
    hook_moving(hook, 1, 2, &unknown, count, &calls);
    RUN_UNTIL(calls && logged("scanned 1\nmoving 1\n"));
    hook_destroy(hook);
}

Test(hook, a_failure_stands_until_the_same_event_succeeds)
{
    struct hook *const hook = create(SCRIPTED, 60);
    int calls = 0;
    create_file("fail-moved");
    hook_moved(hook, 1, 2, &unknown);
    hook_scanned(hook, 2, &unknown);
    hook_moving(hook, 2, 3, &unknown, count, &calls);
    RUN_UNTIL(calls);
    cr_expect(warns(hook, "moved\\\": it exited with status 3: no members"));
    unlink("fail-moved");
    hook_moved(hook, 2, 3, &unknown);
    RUN_UNTIL(!warns(hook, "hook_failed"));
    hook_destroy(hook);
}

Test(hook, a_move_is_answered_without_a_command_and_when_a_reload_removes_it)
{
    struct hook *const hook = create(SCRIPTED, 60);
    int calls = 0;
    create_file("block-moving");
    hook_moving(hook, 1, 2, &unknown, count, &calls);
    RUN_UNTIL(logged("moving 1\n"));
    const struct config none = config_with("", 60);
    hook_reconfigure(hook, &none);
    hook_moving(hook, 2, 3, &unknown, count, &calls);
    cr_expect_eq(calls, 0);
    RUN_UNTIL(calls == 2);
    cr_expect_not(warns(hook, "hook_"));
    hook_destroy(hook);
}

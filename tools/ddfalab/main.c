#include <errno.h>
#include <jansson.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "common/log.h"
#include "common/memory.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/commands/flags.h"

static int dispatch(const struct arguments *arguments)
{
    static int (*const on_site[COMMAND_NONE])(struct scenario *) = {
        [COMMAND_RUN] = command_run,       [COMMAND_SIM] = command_sim,         [COMMAND_EXPORT] = command_export,
        [COMMAND_ADVISE] = command_advise, [COMMAND_COMPARE] = command_compare,
    };
    if (arguments->command == COMMAND_PAPER)
        return command_paper(arguments);
    if (arguments->command == COMMAND_REPLAY)
        return command_replay(arguments);
    struct scenario scenario;
    int status = scenario_open(&scenario, arguments);
    if (status == EXIT_SUCCESS)
        status = on_site[arguments->command](&scenario);
    scenario_close(&scenario);
    return status;
}

/* jansson would drop what it finds no memory for, and carry on. */
static void *allocate_or_exit(size_t size)
{
    return xreallocarray(NULL, size, 1);
}

int main(int argc, char **argv)
{
    if (sodium_init() < 0) {
        log_error("libsodium cannot start");
        return EXIT_FAILURE;
    }
    json_set_alloc_funcs(allocate_or_exit, free);
    struct arguments arguments;
    struct error error;
    int status = EXIT_SUCCESS;
    if (!arguments_parse(argc, argv, &arguments, &error)) {
        const char *const command = command_names[arguments.command];
        log_error("%s", error.text);
        fprintf(stderr, "Try 'ddfalab %s%s--help'.\n", command ? command : "", command ? " " : "");
        status = EXIT_USAGE;
    } else if (arguments.help) {
        flags_print_help(arguments.command, stdout);
    } else if (arguments.version) {
        puts("ddfalab " PACKAGE_VERSION);
    } else {
        status = dispatch(&arguments);
    }
    arguments_free(&arguments);

    const bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout))
        return status;
    log_error("cannot write to standard output: %s", flushed ? "part of the result is lost" : strerror(errno));
    return EXIT_FAILURE;
}

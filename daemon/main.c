#include <getopt.h>
#include <locale.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/units.h"
#include "daemon/advice.h"
#include "daemon/daemon.h"
#include "daemon/loop.h"
#include "daemon/once.h"

static const char usage[] =
    "Usage: ddfad [-c FILE] [--set SECTION.KEY=VALUE]... [--check | --once[=N] [--json]]\n"
    "Measures every band (channel), and keeps one radio on the best. It stays in the foreground.\n"
    "\n"
    "  -c, --config FILE  read FILE instead of " SETUP_DEFAULT_FILE ", which is optional\n"
    "      --set K=V      override one key, such as --set cluster.bands=1,6,11\n"
    "      --check        check the configuration and exit\n"
    "      --once[=N]     scan once, or N times, give advice and exit; it moves nothing\n"
    "      --json         with --once: print one line of JSON\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "On a Wi-Fi laptop or access point, try \"ddfad --once --set radio.type=wifi\".\n"
    "ddfad.conf(5) lists the keys. \"ddfactl status\" asks a running daemon.\n";

struct invocation {
    struct config_source source;
    bool check;
    uint64_t once_scans; /* 0: not --once */
    bool json;
};

static void on_hangup(void *daemon)
{
    daemon_request_reload(daemon);
}

static bool serve(const struct invocation *invocation, struct event_base *base, struct error *error)
{
    struct daemon *const daemon = daemon_create(base, &invocation->source, error);
    const bool served = daemon && loop_run(base, on_hangup, daemon, error);
    if (daemon)
        daemon_destroy(daemon);
    return served;
}

static bool advise(const struct invocation *invocation, struct event_base *base, struct error *error)
{
    struct setup *const setup = setup_load(&invocation->source, true, NULL, error);
    struct once *const once = setup ? once_create(base, &setup->config, (uint32_t)invocation->once_scans, error) : NULL;
    json_t *advice = once && loop_run(base, NULL, NULL, error) ? once_advice(once, error) : NULL;
    if (once)
        once_destroy(once);
    free(setup);
    const bool advised = advice != NULL;
    if (invocation->json) {
        advice = advised ? advice : error_reply(error->text);
        json_print_line(advice, stdout);
    } else if (advised) {
        /* Only to learn whether the terminal takes UTF-8. */
        setlocale(LC_CTYPE, "");
        advice_print(advice, stdout);
    }
    json_decref(advice);
    return advised && ((fflush(stdout) == 0 && !ferror(stdout)) || fail(error, "cannot write to standard output"));
}

static bool check(const struct invocation *invocation, struct error *error)
{
    struct setup *const setup = setup_load(&invocation->source, invocation->once_scans > 0, NULL, error);
    if (!setup)
        return false;
    printf("%s is valid\n", setup->path ? setup->path : "the configuration");
    free(setup);
    return true;
}

static bool execute(const struct invocation *invocation, struct error *error)
{
    if (sodium_init() < 0)
        return fail(error, "libsodium cannot start");
    if (invocation->check)
        return check(invocation, error);
    struct event_base *const base = loop_create(error);
    const bool done = base && (invocation->once_scans ? advise : serve)(invocation, base, error);
    if (base)
        event_base_free(base);
    return done;
}

static int wrong_usage(void)
{
    fputs("Try 'ddfad --help'.\n", stderr);
    return EXIT_USAGE;
}

static bool parse_scans(const char *text, uint64_t *scans)
{
    *scans = 1;
    if (!text || (parse_unsigned(text, scans) && *scans >= 1 && *scans <= ONCE_SCANS_MAX))
        return true;
    log_error("--once=\"%.40s\" is not a number of scans; give 1 to %d", text, ONCE_SCANS_MAX);
    return false;
}

static bool is_complete(const struct invocation *invocation, const char *operand)
{
    uint64_t number = 0;
    if (operand && invocation->once_scans && parse_unsigned(operand, &number))
        log_error("unexpected argument \"%s\"; write --once=%s", operand, operand);
    else if (operand)
        log_error("unexpected argument \"%s\"; put %s before it", operand, strchr(operand, '=') ? "--set" : "-c");
    else if (invocation->json && !invocation->once_scans)
        log_error("--json goes with --once; ask a running daemon with \"ddfactl --json\"");
    else
        return true;
    return false;
}

static int run(int argc, char **argv, const char **settings)
{
    static const struct option flags[] = {
        {"config", required_argument, NULL, 'c'}, {"set", required_argument, NULL, 'S'},
        {"check", no_argument, NULL, 'C'},        {"once", optional_argument, NULL, 'O'},
        {"json", no_argument, NULL, 'J'},         {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},      {0},
    };
    struct invocation invocation = {.source.settings = settings};
    for (int flag; (flag = getopt_long(argc, argv, "c:hV", flags, NULL)) != -1;) {
        if (flag == 'c')
            take_option(&invocation.source.path, "-c", optarg);
        else if (flag == 'S')
            settings[invocation.source.setting_count++] = optarg;
        else if (flag == 'C')
            invocation.check = true;
        else if (flag == 'J')
            invocation.json = true;
        else if (flag == 'h' || flag == 'V')
            return fputs(flag == 'h' ? usage : "ddfad " PACKAGE_VERSION "\n", stdout) < 0;
        else if (flag != 'O' || !parse_scans(optarg, &invocation.once_scans))
            return wrong_usage();
    }
    if (!is_complete(&invocation, argv[optind]))
        return wrong_usage();
    struct error error;
    if (execute(&invocation, &error))
        return EXIT_SUCCESS;
    log_error("%s", error.text);
    return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    const char **const settings = xcalloc((size_t)argc, sizeof *settings);
    const int status = run(argc, argv, settings);
    free(settings);
    return status;
}

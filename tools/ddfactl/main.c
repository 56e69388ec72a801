#include <getopt.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "common/bands.h"
#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfactl/ddfactl.h"

struct command {
    const char *name;
    const char *operand;
    bool (*run)(struct invocation *invocation, struct error *error);
    const char *summary;
};

static const struct command commands[] = {
    {"status", "", command_status, "show the band, each band's interference, and why it stays or moves"},
    {"watch", "", command_watch, "show the status after every scan, until Ctrl-C"},
    {"history", "", command_history, "list the latest moves"},
    {"heard", "", command_heard, "list whom this cluster hears, loudest first, and whom it rejects"},
    {"scan", "", command_status, "scan now, and show the result"},
    {"wait", "", command_wait, "wait until the cluster has settled"},
    {"sleep", "", command_change, "stop scanning and moving; an emulated radio also stops sending"},
    {"wake", "", command_change, "resume after sleep"},
    {"pin", "BAND", command_change, "move to BAND and stay there"},
    {"unpin", "", command_change, "let the daemon choose the band again"},
    {"reload", "", command_change, "apply the configuration file, or say what is wrong with it"},
    {"metrics", "", command_metrics, "print the status for Prometheus"},
    {"fleet", "HOSTS", command_fleet, "ask many hosts over HTTP, and show what is wrong with each"},
    {"genkey", "", command_genkey, "print a new key for a site"},
};

static void print_help(void)
{
    puts("Usage: ddfactl [-s SOCKET | -i INSTANCE] [--json] [COMMAND]\n"
         "       ddfactl [--json] fleet [-f FILE] [HOST[:PORT]]...\n"
         "Shows and controls a running ddfad. With no command, it shows the status of every daemon on this host.\n");
    for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
        printf("  %s %-*s%s\n", commands[i].name, 12 - (int)strlen(commands[i].name), commands[i].operand,
               commands[i].summary);
    puts("\n"
         "  -s, --socket PATH    the daemon's socket; also DDFA_SOCKET\n"
         "  -i, --instance NAME  the daemon of ddfad@NAME.service, or of OpenWrt's radio NAME\n"
         "  -f, --file FILE      with fleet: read the hosts from a list or a table\n"
         "      --follow         with watch: go on when the daemon restarts\n"
         "      --json           print one line of JSON for each result\n"
         "      --strict         with wait: fail if the daemon has any warning\n"
         "      --timeout TIME   give up after TIME, such as 30s\n"
         "  -h, --help           show this help\n"
         "      --version        show the version");
}

static const struct command *find_command(const char *name, struct error *error)
{
    const char *names[ARRAY_LENGTH(commands) + 1] = {NULL};
    for (size_t i = 0; i < ARRAY_LENGTH(commands); i++) {
        if (strcmp(name, commands[i].name) == 0)
            return &commands[i];
        names[i] = commands[i].name;
    }
    const char *const nearest = text_nearest(name, names);
    error_format(error, "unknown command \"%.40s\"", name);
    if (nearest)
        text_append(error->text, sizeof error->text, "; did you mean %s?", nearest);
    return NULL;
}

static const struct command *parse_operands(char **words, struct invocation *invocation, struct error *error)
{
    invocation->bare = !*words;
    const struct command *const command = find_command(*words ? *words++ : "status", error);
    if (!command)
        return NULL;
    invocation->command = command->name;
    const bool fleet = command->run == command_fleet;
    uint8_t band = 0;
    if (fleet && !*words && !invocation->hosts_file)
        error_format(error, "fleet needs hosts, as in \"ddfactl fleet gate barn\" or \"ddfactl fleet -f hosts.txt\"");
    else if (fleet && (invocation->socket || invocation->instance))
        error_format(error, "fleet asks hosts over HTTP, so leave out -s and -i");
    else if (!fleet && invocation->hosts_file)
        error_format(error, "-f goes with fleet, as in \"ddfactl fleet -f hosts.txt\"");
    else if (!fleet && *command->operand && !*words)
        error_format(error, "pin needs a band, such as \"ddfactl pin 2\"");
    else if (!fleet && *command->operand && !band_parse(*words++, &band))
        error_format(error, "\"%.40s\" is not a band; give a number from 1 to 255", words[-1]);
    else if (!fleet && *words)
        error_format(error, "unexpected argument \"%.40s\" after %s", *words, command->name);
    else if (invocation->socket && invocation->instance)
        error_format(error, "-s and -i both name a daemon; give one of them");
    else if (invocation->strict && command->run != command_wait)
        error_format(error, "--strict goes with wait, as in \"ddfactl wait --strict --timeout 1min\"");
    else if (invocation->follow && command->run != command_watch)
        error_format(error, "--follow goes with watch, as in \"ddfactl watch --follow\"");
    else {
        invocation->band = band;
        invocation->hosts = words;
        return command;
    }
    return NULL;
}

static int wrong_usage(void)
{
    fputs("Try 'ddfactl --help'.\n", stderr);
    return EXIT_USAGE;
}

static int execute(char **words, struct invocation *invocation)
{
    struct error error;
    const struct command *const command = parse_operands(words, invocation, &error);
    if (!command) {
        log_error("%s", error.text);
        return wrong_usage();
    }
    const char *const named = getenv("DDFA_SOCKET");
    if (!invocation->socket && !invocation->instance && named && *named)
        invocation->socket = named;
    const bool done = command->run(invocation, &error);
    control_close(&invocation->control);
    if (done)
        return EXIT_SUCCESS;
    log_error("%s", error.text);
    if (invocation->json && !invocation->reported) {
        json_t *const reply = json_pack("{so}", "error", json_text(error.text));
        json_print_line(reply, stdout);
        json_decref(reply);
    }
    return EXIT_FAILURE;
}

static int run(int argc, char **argv)
{
    static const struct option flags[] = {
        {"socket", required_argument, NULL, 's'}, {"instance", required_argument, NULL, 'i'},
        {"json", no_argument, NULL, 'j'},         {"strict", no_argument, NULL, 'S'},
        {"follow", no_argument, NULL, 'F'},       {"timeout", required_argument, NULL, 't'},
        {"help", no_argument, NULL, 'h'},         {"version", no_argument, NULL, 'V'},
        {"file", required_argument, NULL, 'f'},   {0},
    };
    struct invocation invocation = {.control.fd = -1};
    for (int flag; (flag = getopt_long(argc, argv, "s:i:f:hV", flags, NULL)) != -1;) {
        switch (flag) {
        case 's':
            take_option(&invocation.socket, "-s", optarg);
            break;
        case 'i':
            take_option(&invocation.instance, "-i", optarg);
            break;
        case 'f':
            take_option(&invocation.hosts_file, "-f", optarg);
            break;
        case 'S':
            invocation.strict = true;
            break;
        case 'F':
            invocation.follow = true;
            break;
        case 'j':
            invocation.json = true;
            break;
        case 't':
            if (parse_duration(optarg, &invocation.timeout_s) && invocation.timeout_s > 0)
                break;
            log_error("--timeout \"%.40s\" is not a time above zero; give one such as 30s or 5min", optarg);
            return wrong_usage();
        case 'h':
            print_help();
            return EXIT_SUCCESS;
        case 'V':
            puts("ddfactl " PACKAGE_VERSION);
            return EXIT_SUCCESS;
        default:
            return wrong_usage();
        }
    }
    return execute(argv + optind, &invocation);
}

int main(int argc, char **argv)
{
    /* Only to learn whether the terminal takes UTF-8: numbers keep their decimal point in every locale. */
    setlocale(LC_CTYPE, "");
    const int status = run(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    log_error("cannot write to standard output");
    return EXIT_FAILURE;
}

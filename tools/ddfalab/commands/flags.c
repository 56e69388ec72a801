#include "tools/ddfalab/commands/flags.h"

#define RUN (1U << COMMAND_RUN)
#define SIM (1U << COMMAND_SIM)
#define EXPORT (1U << COMMAND_EXPORT)
#define PAPER (1U << COMMAND_PAPER)
#define ADVISE (1U << COMMAND_ADVISE)
#define COMPARE (1U << COMMAND_COMPARE)
#define REPLAY (1U << COMMAND_REPLAY)
#define VIRTUAL (SIM | ADVISE | COMPARE)
#define ON_SITES (RUN | VIRTUAL | EXPORT)
#define ANYWHERE (ON_SITES | PAPER | REPLAY | 1U << COMMAND_NONE)

const char *const command_names[] = {"run", "sim", "export", "paper", "advise", "compare", "replay", NULL};

const struct flag_spec flags[FLAGS] = {
    [FLAG_BANDS] = {"--bands", "N|LIST", ON_SITES, "how many bands (default 4), or a list such as 1,6,11"},
    [FLAG_POLICY] = {"--policy", "NAME", RUN | SIM | EXPORT, "how a band is chosen: argmin (default) or anneal"},
    [FLAG_SET] = {"--set", "SECTION.KEY=VALUE", ON_SITES | PAPER | REPLAY,
                  "set a key of ddfad.conf(5); may be repeated"},
    [FLAG_SEED] = {"--seed", "N", ON_SITES | PAPER, "the seed for every random choice (default 1)"},
    [FLAG_RUNS] = {"--runs", "K", VIRTUAL | PAPER, "give means and standard errors over K seeds"},
    [FLAG_START] = {"--start", "HOW", RUN | SIM | COMPARE, "the first bands: same (default), random or listen"},
    [FLAG_REFERENCE] = {"--reference", "auto|none", RUN | SIM | COMPARE, "whether to search for the best plan"},
    [FLAG_TIMEOUT] = {"--timeout", "TIME", RUN | SIM | COMPARE, "give up if the site has not settled by then"},
    [FLAG_DURATION] = {"--duration", "TIME", RUN | SIM, "run for this long, whether or not the site settles"},
    [FLAG_CHURN] = {"--churn", "RATE", RUN | SIM | ADVISE, "how often each cluster sleeps or wakes, per second"},
    [FLAG_INTERFERER] = {"--interferer", "SPEC", ON_SITES, "add a transmitter, as in x=4,y=4,band=2,power=10dBm"},
    [FLAG_SCAN_TIME] = {"--scan-time", "TIME", VIRTUAL, "how long a scan takes (default: multicast.dwell)"},
    [FLAG_SWITCH_DELAY] = {"--switch-delay", "TIME", VIRTUAL, "the time from a decision until others hear the move"},
    [FLAG_KEEP] = {"--keep", NULL, RUN, "leave the daemons running until Ctrl-C"},
    [FLAG_COLUMNS] = {"--columns", "ROLE=NAME,...", ON_SITES, "say which column is which, as in lat=Breite or x=2"},
    [FLAG_ENCODING] = {"--encoding", "NAME", ON_SITES, "the code page of a file that is not Unicode"},
    [FLAG_SKIP_BAD_ROWS] = {"--skip-bad-rows", NULL, ON_SITES, "leave out rows that cannot be read"},
    [FLAG_JSON] = {"--json", NULL, RUN | VIRTUAL | PAPER | REPLAY, "print one line of JSON for each result"},
    [FLAG_REPORT] = {"--report", "FILE", RUN | SIM | REPLAY, "write a report as one HTML page"},
    [FLAG_CSV] = {"--csv", "FILE", RUN | SIM, "write each cluster's final band as CSV"},
    [FLAG_TRACE] = {"--trace", "FILE", RUN | SIM, "write the moves and the scores over time as CSV"},
    [FLAG_OUT] = {"--out", "DIR", EXPORT | PAPER, "the folder to write to"},
    [FLAG_FORCE] = {"--force", NULL, EXPORT, "replace configuration files, but never the key"},
    [FLAG_HELP] = {"--help", NULL, ANYWHERE, "show this help"},
    [FLAG_VERSION] = {"--version", NULL, ANYWHERE, "show the version"},
};

bool flag_shapes_result(enum flag flag)
{
    return (flag >= FLAG_START && flag <= FLAG_SWITCH_DELAY) || (flag >= FLAG_COLUMNS && flag <= FLAG_SKIP_BAD_ROWS);
}

static const struct {
    const char *operands, *purpose, *example;
} commands[COMMAND_NONE] = {
    [COMMAND_RUN] = {"SITE", "Start one real ddfad for each cluster, and score the result", "grid:10x10 --bands 4"},
    [COMMAND_SIM] = {"SITE", "Simulate the site, and score the result", "aps.csv --set radio.type=wifi --bands 1,6,11"},
    [COMMAND_EXPORT] = {"SITE --out DIR", "Write a configuration file for each cluster, and a key for all",
                        "aps.csv --out deploy --set multicast.interface=eth0"},
    [COMMAND_PAPER] = {"--out DIR", "Redraw the figures of the paper behind ddfa, and check its claims",
                       "--out figures --set channel.path_loss_exponent=3"},
    [COMMAND_ADVISE] = {"SITE --churn RATE", "Advise how often to scan where clusters switch off and on",
                        "grid:10x10 --churn 0.01"},
    [COMMAND_COMPARE] = {"SITE", "Compare ddfa with other ways to choose bands, in a table", "hex:10x10 --runs 50"},
    [COMMAND_REPLAY] = {"FILE...", "Show what ddfad would have done on the air that it recorded",
                        "record.jsonl* --set allocator.margin=3dB"},
};

static void print_sites(FILE *out)
{
    fputs("\nSITE is a file, - for standard input, or a site that is made up for you:\n"
          "line:100, grid:10x10, hex:10x10 or random:100. A file holds positions (x,y or\n"
          "lat,lon, as CSV, JSON, Excel, KML and more), measured signals (src,dst,rssi)\n"
          "or a Max-Cut graph.\n",
          out);
}

static void print_overview(FILE *out)
{
    fputs("Usage: ddfalab COMMAND [SITE] [OPTION]...\n"
          "Shows how the radios of a site would share their bands (channels) under ddfa.\n"
          "A cluster is a group of radios that change band together.\n\nCommands:\n",
          out);
    for (enum command command = 0; command < COMMAND_NONE; command++)
        fprintf(out, "  %-9s%s\n", command_names[command], commands[command].purpose);
    print_sites(out);
    fputs("\nTry: ddfalab sim grid:10x10 --bands 4\n"
          "ddfalab COMMAND --help lists a command's options; ddfalab(1) is the manual.\n",
          out);
}

void flags_print_help(enum command command, FILE *out)
{
    if (command == COMMAND_NONE) {
        print_overview(out);
        return;
    }
    const char *const name = command_names[command];
    fprintf(out, "Usage: ddfalab %s %s [OPTION]...\n%s.\n\nOptions:\n", name, commands[command].operands,
            commands[command].purpose);
    for (enum flag flag = 0; flag < FLAGS; flag++) {
        char usage[48];
        snprintf(usage, sizeof usage, "%s %s", flags[flag].name, flags[flag].value ? flags[flag].value : "");
        if (flag_applies(flag, command))
            fprintf(out, "  %-25s%s\n", usage, flags[flag].help);
    }
    if (command_takes_site(command))
        print_sites(out);
    fprintf(out, "\nExample: ddfalab %s %s\n", name, commands[command].example);
}

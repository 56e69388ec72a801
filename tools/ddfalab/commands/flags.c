#include "tools/ddfalab/commands/flags.h"

#define RUN (1U << COMMAND_RUN)
#define SIM (1U << COMMAND_SIM)
#define EXPORT (1U << COMMAND_EXPORT)
#define PAPER (1U << COMMAND_PAPER)
#define ADVISE (1U << COMMAND_ADVISE)
#define COMPARE (1U << COMMAND_COMPARE)
#define VIRTUAL (SIM | ADVISE | COMPARE)
#define ON_SITES (RUN | VIRTUAL | EXPORT)
#define ANYWHERE (ON_SITES | PAPER | 1U << COMMAND_NONE)

const char *const command_names[] = {"run", "sim", "export", "paper", "advise", "compare", NULL};

const struct flag_spec flags[FLAGS] = {
    [FLAG_BANDS] = {"--bands", "N|LIST", ON_SITES, "4 means bands 1-4 (the default); or 1,6,11"},
    [FLAG_POLICY] = {"--policy", "NAME", RUN | SIM | EXPORT, "argmin (the default) or anneal"},
    [FLAG_SET] = {"--set", "SECTION.KEY=VALUE", ON_SITES, "a key of ddfad.conf(5); repeatable"},
    [FLAG_SEED] = {"--seed", "N", ON_SITES | PAPER, "seeds every random choice (default 1)"},
    [FLAG_RUNS] = {"--runs", "K", VIRTUAL | PAPER, "repeat with K seeds and give the means"},
    [FLAG_START] = {"--start", "HOW", RUN | SIM | COMPARE, "same (the default), random or listen"},
    [FLAG_REFERENCE] = {"--reference", "auto|none", RUN | SIM | COMPARE, "whether to search for the best central plan"},
    [FLAG_TIMEOUT] = {"--timeout", "TIME", RUN | SIM | COMPARE, "give up on settling after this long"},
    [FLAG_DURATION] = {"--duration", "TIME", RUN | SIM, "go on for this long, settled or not"},
    [FLAG_CHURN] = {"--churn", "RATE", RUN | SIM | ADVISE, "sleep/wake changes per cluster per second"},
    [FLAG_INTERFERER] = {"--interferer", "SPEC", ON_SITES, "such as x=4,y=4,band=2,power=10dBm; repeatable"},
    [FLAG_SCAN_TIME] = {"--scan-time", "TIME", VIRTUAL, "how long a scan takes (default: the dwell)"},
    [FLAG_SWITCH_DELAY] = {"--switch-delay", "TIME", VIRTUAL, "from a decision until others hear the move"},
    [FLAG_KEEP] = {"--keep", NULL, RUN, "leave the daemons running until Ctrl-C"},
    [FLAG_COLUMNS] = {"--columns", "ROLE=NAME,...", ON_SITES, "such as lat=Breite,lon=Laenge or x=2,y=3"},
    [FLAG_ENCODING] = {"--encoding", "NAME", ON_SITES, "the code page of a file that is not Unicode"},
    [FLAG_SKIP_BAD_ROWS] = {"--skip-bad-rows", NULL, ON_SITES, "leave out rows that cannot be read"},
    [FLAG_JSON] = {"--json", NULL, RUN | VIRTUAL | PAPER, "print one line of JSON for each result"},
    [FLAG_REPORT] = {"--report", "FILE", RUN | SIM, "write a self-contained HTML report"},
    [FLAG_CSV] = {"--csv", "FILE", RUN | SIM, "write each cluster's band as CSV"},
    [FLAG_OUT] = {"--out", "DIR", EXPORT | PAPER, "the folder to write to"},
    [FLAG_FORCE] = {"--force", NULL, EXPORT, "replace configuration files, but never the key"},
    [FLAG_HELP] = {"--help", NULL, ANYWHERE, "show this help"},
    [FLAG_VERSION] = {"--version", NULL, ANYWHERE, "show the version"},
};

static const struct {
    const char *operands, *purpose, *example;
} commands[COMMAND_NONE] = {
    [COMMAND_RUN] = {"SITE", "Run one real ddfad for each cluster, and score the result", "grid:10x10 --bands 4"},
    [COMMAND_SIM] = {"SITE", "Do as run does, but in virtual time", "aps.csv --bands 1,6,11 --report plan.html"},
    [COMMAND_EXPORT] = {"SITE --out DIR", "Write a configuration for each cluster, and one key",
                        "aps.csv --out deploy --set multicast.interface=eth0"},
    [COMMAND_PAPER] = {"--out DIR", "Redraw the paper's figures and check its claims", "--out figures"},
    [COMMAND_ADVISE] = {"SITE --churn RATE", "Fit the decay rate and advise a scan interval",
                        "grid:10x10 --churn 0.01"},
    [COMMAND_COMPARE] = {"SITE", "Tabulate both policies and the baselines", "hex:10x10 --runs 50"},
};

static void print_sites(FILE *out)
{
    fputs("\nSITE is line:100, grid:10x10, hex:10x10, random:100, a file, or - for standard\n"
          "input. A file holds positions (x,y or lat,lon; CSV, JSON, Excel, KML and more),\n"
          "measured links (src,dst,rssi) or a Max-Cut graph.\n",
          out);
}

static void print_overview(FILE *out)
{
    fputs("Usage: ddfalab COMMAND [SITE] [OPTION]...\n"
          "Runs a whole site of ddfa clusters and scores how they share the bands.\n\nCommands:\n",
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
    if (command != COMMAND_PAPER)
        print_sites(out);
    fprintf(out, "\nExample: ddfalab %s %s\n", name, commands[command].example);
}

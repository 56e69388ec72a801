/* The one table of ddfalab's flags, which drives both the parser and the help. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/commands/arguments.h"

enum flag {
    FLAG_BANDS,
    FLAG_POLICY,
    FLAG_SET,
    FLAG_SEED,
    FLAG_RUNS,
    FLAG_START,
    FLAG_REFERENCE,
    FLAG_TIMEOUT,
    FLAG_DURATION,
    FLAG_CHURN,
    FLAG_INTERFERER,
    FLAG_SCAN_TIME,
    FLAG_SWITCH_DELAY,
    FLAG_KEEP,
    FLAG_COLUMNS,
    FLAG_ENCODING,
    FLAG_SKIP_BAD_ROWS,
    FLAG_JSON,
    FLAG_REPORT,
    FLAG_CSV,
    FLAG_TRACE,
    FLAG_OUT,
    FLAG_FORCE,
    FLAG_HELP,
    FLAG_VERSION,
    FLAGS,
};

struct flag_spec {
    const char *name;
    const char *value; /* its placeholder in the help; NULL if it takes none */
    unsigned commands; /* one bit for each enum command that takes it */
    const char *help;
};

extern const struct flag_spec flags[FLAGS];

static inline bool flag_applies(enum flag flag, enum command command)
{
    return flags[flag].commands >> command & 1;
}

/* Whether a result depends on it, although it is neither a setting, the seed nor the number of runs. */
bool flag_shapes_result(enum flag flag);

/* COMMAND_NONE gives the overview. */
void flags_print_help(enum command command, FILE *out);

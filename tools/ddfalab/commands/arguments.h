/* ddfalab's command line, parsed. scenario.h turns it into a site, a model and trials. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"
#include "tools/ddfalab/model/trial.h"
#include "tools/ddfalab/sites/site.h"

enum command {
    COMMAND_RUN,
    COMMAND_SIM,
    COMMAND_EXPORT,
    COMMAND_PAPER,
    COMMAND_ADVISE,
    COMMAND_COMPARE,
    COMMAND_REPLAY,
    COMMAND_NONE,
};

static inline bool command_takes_site(enum command command)
{
    return command != COMMAND_PAPER && command != COMMAND_REPLAY;
}

extern const char *const command_names[];
extern const char *const start_names[];

/* A flag that was not given leaves 0, false or NULL, unless its line says otherwise. */
struct arguments {
    enum command command;
    bool help, version;

    const char *site;
    const char *columns, *encoding;
    bool skip_bad_rows;
    const char **recordings; /* what replay has instead of a site */
    size_t recording_count;

    char **settings; /* each --set, --bands and --policy as "section.key=value", in the order given */
    size_t setting_count;
    char **options; /* each flag that shapes the result, as "--flag=value", in the order given */
    size_t option_count;
    const char **interferers;
    uint32_t interferer_count;

    uint64_t seed; /* 1 */
    uint32_t runs; /* 0: the command's own default */
    enum start start;
    bool skip_reference;
    double timeout_s, duration_s, churn_per_s;
    double scan_time_s, switch_delay_s; /* NAN */
    bool keep;

    bool json, force;
    const char *report, *csv, *trace, *out;
};

/* Fails on wrong usage. Either way the result is for arguments_free, and points into argv. */
bool arguments_parse(int argc, char *const *argv, struct arguments *arguments, struct error *error);
void arguments_free(struct arguments *arguments);

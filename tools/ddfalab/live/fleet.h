/* The ddfad processes of a live site: starting them, reaching them, and telling what became of them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "common/control.h"
#include "tools/ddfalab/live/workspace.h"
#include "tools/ddfalab/output/file_names.h"

/* Daemon i has the files workspace.folder/stems[i] with .conf, .sock and .log after it. */
struct fleet {
    struct workspace workspace;
    char *program;
    char **environment;
    uint32_t count;
    struct stem *stems;
    pid_t *pids; /* 0: not running */
};

/* Finds ddfad and makes the folder; starts nothing yet. Takes over stems. Either way the fleet is for fleet_close. */
bool fleet_open(struct fleet *fleet, struct stem *stems, uint32_t count, struct error *error);

/* Ends every daemon, warns of one that does not exit cleanly, and removes the folder. */
void fleet_close(struct fleet *fleet);

/* To be freed. */
char *fleet_path(const struct fleet *fleet, uint32_t daemon, const char *suffix);

/* The daemon cannot outlive this process. */
bool fleet_spawn(struct fleet *fleet, uint32_t daemon, struct error *error);

bool fleet_connect(const struct fleet *fleet, uint32_t daemon, struct control *control, struct error *error);

/* Sends one command and waits until it is carried out. */
bool fleet_command(const struct fleet *fleet, uint32_t daemon, const char *command, unsigned band, struct error *error);

/* Has every daemon read its file again, all in one instant. */
void fleet_reload(const struct fleet *fleet);

/* Whether the daemon has ended, or does within patience_s. If so, shows the end of its log on standard error and
 * puts how it ended in error. Each death is told once. */
bool fleet_died(struct fleet *fleet, uint32_t daemon, double patience_s, struct error *error);

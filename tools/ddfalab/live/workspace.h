/* A temporary folder and a process group that both vanish when this process ends, however it ends. A small process
 * leads the group and waits for that moment, since nothing in a process that gets SIGKILL can clean up. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "common/error.h"

struct workspace {
    char *folder; /* absolute, and open to this user alone */
    pid_t group;  /* its leader takes no notice of SIGHUP and SIGTERM */
    int lifeline;
};

/* The folder is in TMPDIR, or in /tmp if a socket there with a name of name_length bytes would have too long a path. */
bool workspace_open(struct workspace *workspace, size_t name_length, struct error *error);

/* Kills the group and waits until the folder is gone. Does nothing to a zeroed workspace. */
void workspace_close(struct workspace *workspace);

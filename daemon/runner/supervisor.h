/* The supervisor is a process between ddfad and a command. It adopts whatever the command starts, and ends all of it
 * when the command exits or its line to ddfad closes. That line closes however ddfad dies, so nothing is left behind.
 */
#pragma once

#include <sys/types.h>

/* How long processes get between SIGTERM and SIGKILL. */
#define SUPERVISOR_GRACE_MS 250

struct supervisor_files {
    int line;   /* a socket; once all processes are gone, the command's wait status is sent on it as an int */
    int output; /* the command's standard output */
    int errors; /* its standard error */
    /* The other ends of those two pipes. The supervisor holds them open, so that SIGPIPE does not kill a command that
     * prints while it tidies up after ddfad has gone. */
    int output_reader, errors_reader;
};

/* Returns the supervisor's process id, or -1 with errno set. variables holds "NAME=value" strings to add to the
 * environment. Both lists end with NULL. The caller closes its copies of the files. */
pid_t supervisor_start(char *const *arguments, char *const *variables, const struct supervisor_files *files);

/* One running command, with limits on its time and its output. No call here blocks the event loop. */
#pragma once

#include <event2/event.h>
#include <stddef.h>

#include "common/error.h"

#define COMMAND_OUTPUT_MAX_MIB 4

struct command;

struct command_result {
    bool succeeded;
    struct error error; /* why not, such as "it exited with status 1: no device" */
    const char *output;
    size_t output_size;
};

struct command_request {
    char *const *arguments; /* ends with NULL */
    char *const *variables; /* "NAME=value" strings for its environment; ends with NULL */
    double timeout_s;
    const char *timeout_key; /* a literal: the key that an error tells the user to raise */
    /* Called once, from the event loop, when the command and all that it started are gone. The command is freed
     * afterwards. */
    void (*done)(void *owner, const struct command_result *result);
    void *owner;
};

/* NULL if no process could be made. */
struct command *command_start(struct event_base *base, const struct command_request *request, struct error *error);

/* Begins to end a command early. done is still called, with a failure. */
void command_stop(struct command *command);

/* The same, but it frees the command at once, and done is never called. */
void command_abandon(struct command *command);

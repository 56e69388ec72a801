/* Runs the user's command lines without a shell, one at a time. A command starts only when all processes of the one
 * before it are gone, since the two may need the same serial port or session. No call here blocks the event loop. */
#pragma once

#include "daemon/runner/command.h"

struct runner;

struct runner_job {
    const char *line;          /* as words_split takes it */
    const char *last_argument; /* added to its words; may be NULL */
    char *const *variables;    /* "NAME=value" strings for its environment; ends with NULL */
    double timeout_s;
    /* Called once, and always from the event loop, unless the job is cancelled. It may start another job. */
    void (*done)(void *owner, const struct command_result *result);
    void *owner;
};

/* timeout_key is a literal: the key that sets the jobs' timeout. */
struct runner *runner_create(struct event_base *base, const char *timeout_key);

/* Adds a reference, so that one owner can take over from another without their commands overlapping. */
struct runner *runner_share(struct runner *runner);

/* Cancels the owner's job, and drops one reference. */
void runner_release(struct runner *runner, const void *owner);

/* Cancels any earlier job. The strings are copied. */
void runner_start(struct runner *runner, const struct runner_job *job);

/* If the job is this owner's, its command is ended and its done is never called. */
void runner_cancel(struct runner *runner, const void *owner);

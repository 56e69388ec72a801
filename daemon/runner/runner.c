#include "daemon/runner/runner.h"

#include <stdlib.h>

#include "common/memory.h"
#include "daemon/runner/words.h"
#include "daemon/timer.h"

struct runner {
    struct event_base *base;
    const char *timeout_key;
    unsigned references;
    struct timer start_timer;
    struct command *command; /* the job's if started, else one that was cancelled and has yet to end */
    struct runner_job job;   /* without its strings; done is NULL if there is none */
    bool started;
    char *line, *last_argument, **variables;
};

static void forget_job(struct runner *runner)
{
    for (char **variable = runner->variables; variable && *variable; variable++)
        free(*variable);
    free(runner->variables);
    free(runner->line);
    free(runner->last_argument);
    runner->variables = NULL;
    runner->line = runner->last_argument = NULL;
    runner->job = (struct runner_job){0};
    runner->started = false;
}

static void finish_job(struct runner *runner, const struct command_result *result)
{
    const struct runner_job job = runner->job;
    forget_job(runner);
    job.done(job.owner, result);
}

static void on_command_done(void *owner, const struct command_result *result)
{
    struct runner *const runner = owner;
    runner->command = NULL;
    if (runner->started)
        finish_job(runner, result);
    else
        timer_set(&runner->start_timer, 0);
}

static void start_if_free(void *context)
{
    struct runner *const runner = context;
    if (runner->command || !runner->job.done)
        return;
    struct words words;
    struct command_result failure = {.output = ""};
    if (words_split(runner->line, &words, &failure.error)) {
        words.list[words.count] = runner->last_argument;
        const struct command_request request = {.arguments = words.list,
                                                .variables = runner->variables,
                                                .timeout_s = runner->job.timeout_s,
                                                .timeout_key = runner->timeout_key,
                                                .done = on_command_done,
                                                .owner = runner};
        runner->command = command_start(runner->base, &request, &failure.error);
    }
    runner->started = true;
    if (!runner->command)
        finish_job(runner, &failure);
}

struct runner *runner_create(struct event_base *base, const char *timeout_key)
{
    struct runner *const runner = xcalloc(1, sizeof *runner);
    *runner = (struct runner){.base = base, .timeout_key = timeout_key, .references = 1};
    timer_open(&runner->start_timer, base, start_if_free, runner);
    return runner;
}

struct runner *runner_share(struct runner *runner)
{
    runner->references++;
    return runner;
}

void runner_release(struct runner *runner, const void *owner)
{
    runner_cancel(runner, owner);
    if (--runner->references > 0)
        return;
    if (runner->command)
        command_abandon(runner->command);
    forget_job(runner);
    timer_close(&runner->start_timer);
    free(runner);
}

void runner_start(struct runner *runner, const struct runner_job *job)
{
    runner_cancel(runner, runner->job.owner);
    runner->job = (struct runner_job){.timeout_s = job->timeout_s, .done = job->done, .owner = job->owner};
    runner->line = xstrdup(job->line);
    runner->last_argument = job->last_argument ? xstrdup(job->last_argument) : NULL;
    size_t count = 0;
    while (job->variables[count])
        count++;
    runner->variables = xcalloc(count + 1, sizeof *runner->variables);
    for (size_t i = 0; i < count; i++)
        runner->variables[i] = xstrdup(job->variables[i]);
    timer_set(&runner->start_timer, 0);
}

void runner_cancel(struct runner *runner, const void *owner)
{
    if (runner->job.owner != owner)
        return;
    if (runner->started)
        command_stop(runner->command);
    forget_job(runner);
}

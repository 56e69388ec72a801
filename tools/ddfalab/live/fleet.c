#include "tools/ddfalab/live/fleet.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "tools/ddfalab/live/programs.h"

#define REPLY_TIMEOUT_S 30
#define STOP_TIMEOUT_S 20
#define POLL_S 0.002
#define LOG_TAIL_BYTES 4096
#define EXIT_CANNOT_RUN 127

/* Leaves out what would have every daemon take the place of a service that ddfalab itself runs under. */
static char **choose_environment(void)
{
    static const char *const barred[] = {
        "NOTIFY_SOCKET=", "WATCHDOG_USEC=", "STATE_DIRECTORY=", "RUNTIME_DIRECTORY=", "CREDENTIALS_DIRECTORY="};
    size_t total = 0, kept = 0;
    while (environ[total])
        total++;
    char **const environment = xcalloc(total + 1, sizeof *environment);
    for (size_t i = 0; i < total; i++) {
        bool passes = true;
        for (size_t j = 0; j < ARRAY_LENGTH(barred); j++)
            passes &= strncmp(environ[i], barred[j], strlen(barred[j])) != 0;
        if (passes)
            environment[kept++] = environ[i];
    }
    return environment;
}

bool fleet_open(struct fleet *fleet, struct stem *stems, uint32_t count, struct error *error)
{
    *fleet = (struct fleet){.program = program_find("ddfad"),
                            .environment = choose_environment(),
                            .count = count,
                            .stems = stems,
                            .pids = xcalloc(count, sizeof(pid_t))};
    if (!fleet->program)
        return fail(error, "there is no ddfad beside ddfalab, in " SBINDIR " or in the PATH; install it, or use "
                           "\"ddfalab sim\"");
    size_t longest = 0;
    for (uint32_t i = 0; i < count; i++)
        if (strlen(stems[i].text) > longest)
            longest = strlen(stems[i].text);
    return workspace_open(&fleet->workspace, longest + strlen(".sock"), error);
}

char *fleet_path(const struct fleet *fleet, uint32_t daemon, const char *suffix)
{
    return xasprintf("%s/%s.%s", fleet->workspace.folder, fleet->stems[daemon].text, suffix);
}

/* Shares the parent's memory until the exec, so it makes system calls and nothing else. */
static _Noreturn void become_daemon(const struct fleet *fleet, char *const *argv, int log, pid_t parent)
{
    sigset_t none;
    sigemptyset(&none);
    /* The parent may have died before the request for a signal at its death took hold. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent && setpgid(0, fleet->workspace.group) == 0 &&
        dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execve(fleet->program, argv, fleet->environment);
    _exit(EXIT_CANNOT_RUN);
}

/* A fork would add half again to the cost of starting a site, and posix_spawn cannot tie a child to its parent. */
static pid_t start_process(const struct fleet *fleet, char *const *argv, int log)
{
    const pid_t parent = getpid();
    const pid_t child = vfork(); // NOLINT(clang-analyzer-security.insecureAPI.vfork)
    if (child == 0)
        become_daemon(fleet, argv, log, parent); // NOLINT(clang-analyzer-unix.Vfork)
    return child;
}

bool fleet_spawn(struct fleet *fleet, uint32_t daemon, struct error *error)
{
    char *const log_path = fleet_path(fleet, daemon, "log"), *const config_path = fleet_path(fleet, daemon, "conf");
    const int log = open(log_path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    const pid_t child = log < 0 ? -1 : start_process(fleet, (char *[]){"ddfad", "-c", config_path, NULL}, log);
    if (log < 0)
        error_format(error, "cannot write %s: %s", log_path, strerror(errno));
    else if (child < 0)
        error_format(error,
                     "cannot start daemon %u of %u: %s; raise the limit on processes (ulimit -u, or a container's), "
                     "or use \"ddfalab sim\"",
                     daemon + 1, fleet->count, strerror(errno));
    else
        fleet->pids[daemon] = child;
    if (log >= 0)
        close(log);
    free(log_path);
    free(config_path);
    return child > 0;
}

bool fleet_connect(const struct fleet *fleet, uint32_t daemon, struct control *control, struct error *error)
{
    char *const path = fleet_path(fleet, daemon, "sock");
    const bool connected = control_open(control, path, error);
    free(path);
    return connected;
}

bool fleet_command(const struct fleet *fleet, uint32_t daemon, const char *command, unsigned band, struct error *error)
{
    struct control control;
    json_t *reply = NULL;
    bool done = fleet_connect(fleet, daemon, &control, error);
    if (done) {
        const bool sent = control_send(&control, command, band, error);
        const enum control_result result =
            sent ? control_receive(&control, REPLY_TIMEOUT_S, &reply, error) : CONTROL_LOST;
        if (result == CONTROL_TIMEOUT)
            error_format(error, "no answer in %d s", REPLY_TIMEOUT_S);
        done = result == CONTROL_REPLY &&
               (!*json_get_text(reply, "error") || fail(error, "%s", json_get_text(reply, "error")));
        json_decref(reply);
        control_close(&control);
    }
    return done || fail_in(error, "the daemon %s did not carry out \"%s\"", fleet->stems[daemon].text, command);
}

void fleet_reload(const struct fleet *fleet)
{
    kill(-fleet->workspace.group, SIGHUP);
}

static bool reap(struct fleet *fleet, uint32_t daemon, double deadline_s, int *status)
{
    while (fleet->pids[daemon]) {
        if (waitpid(fleet->pids[daemon], status, WNOHANG) != 0) {
            fleet->pids[daemon] = 0;
            return true;
        }
        if (clock_now_s() >= deadline_s)
            break;
        clock_sleep(POLL_S);
    }
    return false;
}

static void show_log(const struct fleet *fleet, uint32_t daemon)
{
    char *const path = fleet_path(fleet, daemon, "log");
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    free(path);
    if (fd < 0)
        return;
    char tail[LOG_TAIL_BYTES + 1] = "";
    const off_t skipped = lseek(fd, 0, SEEK_END) - LOG_TAIL_BYTES;
    char *rest = pread(fd, tail, LOG_TAIL_BYTES, skipped > 0 ? skipped : 0) > 0 ? tail : NULL;
    close(fd);
    if (skipped > 0)
        strsep(&rest, "\n");
    for (const char *line; (line = strsep(&rest, "\n"));)
        if (*line)
            log_info("%s.log: %s", fleet->stems[daemon].text, line);
}

static void tell_ending(const struct fleet *fleet, uint32_t daemon, int status, struct error *error)
{
    show_log(fleet, daemon);
    const char *const stem = fleet->stems[daemon].text;
    if (WIFSIGNALED(status))
        error_format(error, "the daemon %s died of signal %d (%s)", stem, WTERMSIG(status),
                     strsignal(WTERMSIG(status)));
    else if (WEXITSTATUS(status) == EXIT_CANNOT_RUN)
        error_format(error, "cannot run %s; try it by hand to see why", fleet->program);
    else
        error_format(error, "the daemon %s exited with status %d", stem, WEXITSTATUS(status));
}

bool fleet_died(struct fleet *fleet, uint32_t daemon, double patience_s, struct error *error)
{
    int status = 0;
    const bool died = reap(fleet, daemon, clock_now_s() + patience_s, &status);
    if (died)
        tell_ending(fleet, daemon, status, error);
    return died;
}

static void stop_daemons(struct fleet *fleet)
{
    /* SIGCONT goes first, since one that meets the leak check of a sanitized daemon's exit hangs it. */
    for (uint32_t i = 0; i < fleet->count; i++)
        if (fleet->pids[i] && kill(fleet->pids[i], SIGCONT) == 0)
            kill(fleet->pids[i], SIGTERM);
    const double deadline_s = clock_now_s() + STOP_TIMEOUT_S;
    bool warned = false;
    for (uint32_t i = 0; i < fleet->count; i++) {
        int status = 0;
        if (!reap(fleet, i, deadline_s, &status) && fleet->pids[i] && kill(fleet->pids[i], SIGKILL) == 0)
            reap(fleet, i, INFINITY, &status);
        /* One that is still starting has no handler yet. */
        if (warned || status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM))
            continue;
        struct error ending;
        tell_ending(fleet, i, status, &ending);
        log_warning("%s", ending.text);
        warned = true;
    }
}

void fleet_close(struct fleet *fleet)
{
    stop_daemons(fleet);
    workspace_close(&fleet->workspace);
    free(fleet->program);
    free(fleet->environment);
    free(fleet->stems);
    free(fleet->pids);
    *fleet = (struct fleet){0};
}

#include "daemon/runner/supervisor.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/clock.h"

#define LINE_FD STDIN_FILENO
#define KEPT_FILES 5
#define EXIT_CANNOT_RUN 127
#define RECHECK_MS 50

struct supervisor {
    pid_t command;
    bool command_ended;
    int status;
    int child_signals;
};

static _Noreturn void cannot_run(const char *program)
{
    dprintf(STDERR_FILENO, "cannot run %s: %s; check the path, and chmod +x it\n", program, strerror(errno));
    _exit(EXIT_CANNOT_RUN);
}

/* Makes the files descriptors 0 to 4. Any other would keep ddfad's sockets and locks open after its end. */
static bool keep_only(const struct supervisor_files *files)
{
    int wanted[KEPT_FILES] = {files->line, files->output, files->errors, files->output_reader, files->errors_reader};
    for (int fd = 0; fd < KEPT_FILES; fd++)
        wanted[fd] = fcntl(wanted[fd], F_DUPFD, KEPT_FILES);
    for (int fd = 0; fd < KEPT_FILES; fd++)
        if (wanted[fd] < 0 || dup3(wanted[fd], fd, fd > STDERR_FILENO ? O_CLOEXEC : 0) < 0)
            return false;
#ifdef SYS_close_range
    if (syscall(SYS_close_range, (unsigned)KEPT_FILES, ~0U, 0U) == 0)
        return true;
#endif
    for (long fd = sysconf(_SC_OPEN_MAX) - 1; fd >= KEPT_FILES; fd--)
        close((int)fd);
    return true;
}

static _Noreturn void become_command(char *const *arguments, char *const *variables, pid_t supervisor)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const int nothing = open("/dev/null", O_RDONLY);
    if (getppid() != supervisor || nothing < 0 || dup2(nothing, STDIN_FILENO) < 0)
        cannot_run(arguments[0]);
    close(nothing);

    /* These are ddfad's own ties to the service manager. */
    static const char *const withheld[] = {"NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID", "JOURNAL_STREAM", NULL};
    for (const char *const *name = withheld; *name; name++)
        unsetenv(*name);
    for (; *variables; variables++)
        putenv(*variables);

    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execvp(arguments[0], arguments);
    cannot_run(arguments[0]);
}

/* Collects the children that have ended, and returns whether any remain. */
static bool reap(struct supervisor *supervisor)
{
    struct signalfd_siginfo info;
    while (read(supervisor->child_signals, &info, sizeof info) > 0)
        continue;
    for (;;) {
        int status = 0;
        const pid_t pid = waitpid(-1, &status, WNOHANG);
        if (pid <= 0)
            return pid == 0;
        if (pid == supervisor->command) {
            supervisor->status = status;
            supervisor->command_ended = true;
        }
    }
}

static bool has_child(idtype_t type, pid_t id)
{
    siginfo_t info;
    return waitid(type, (id_t)id, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

/* A child that has not been collected pins its own id and its group's, so no signal can reach a stranger. */
static void signal_all(const struct supervisor *supervisor, int number)
{
    if (has_child(P_PGID, supervisor->command))
        kill(-supervisor->command, number);
    DIR *const processes = opendir("/proc");
    if (!processes)
        return;
    for (const struct dirent *entry; (entry = readdir(processes));) {
        const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
        if (pid > 0 && has_child(P_PID, pid) && getpgid(pid) != supervisor->command)
            kill(pid, number);
    }
    closedir(processes);
}

static void end_all(struct supervisor *supervisor)
{
    if (!reap(supervisor))
        return;
    signal_all(supervisor, SIGTERM);
    const double kill_at_s = clock_now_s() + SUPERVISOR_GRACE_MS / 1e3;
    while (reap(supervisor)) {
        /* Each round's victims leave their own children to us, for the next. */
        if (clock_now_s() >= kill_at_s)
            signal_all(supervisor, SIGKILL);
        poll(&(struct pollfd){.fd = supervisor->child_signals, .events = POLLIN}, 1, RECHECK_MS);
    }
}

static _Noreturn void supervise(char *const *arguments, char *const *variables, const struct supervisor_files *files)
{
    /* With a session and a name of its own, it outlives a signal meant for ddfad's terminal, group or name. */
    setsid();
    prctl(PR_SET_NAME, "ddfa-supervisor");
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    if (!keep_only(files))
        _exit(EXIT_CANNOT_RUN);

    sigset_t child;
    sigemptyset(&child);
    sigaddset(&child, SIGCHLD);
    struct supervisor supervisor = {.child_signals = signalfd(-1, &child, SFD_NONBLOCK | SFD_CLOEXEC)};
    const pid_t self = getpid();
    supervisor.command = supervisor.child_signals < 0 ? -1 : fork();
    if (supervisor.command < 0)
        cannot_run(arguments[0]);
    if (supervisor.command == 0)
        become_command(arguments, variables, self);
    setpgid(supervisor.command, supervisor.command);

    struct pollfd watched[] = {{.fd = LINE_FD, .events = POLLIN}, {.fd = supervisor.child_signals, .events = POLLIN}};
    while (!supervisor.command_ended && !watched[0].revents) {
        poll(watched, 2, -1);
        reap(&supervisor);
    }
    end_all(&supervisor);
    _exit(write(LINE_FD, &supervisor.status, sizeof supervisor.status) < 0);
}

pid_t supervisor_start(char *const *arguments, char *const *variables, const struct supervisor_files *files)
{
    /* The supervisor is born with signals blocked, since ddfad's handlers would report them to ddfad's event loop. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    const pid_t pid = fork();
    if (pid == 0)
        supervise(arguments, variables, files);
    const int cause = errno;
    sigprocmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return pid;
}

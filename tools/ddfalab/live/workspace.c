#include "tools/ddfalab/live/workspace.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"

#define TEMPLATE "/ddfalab.XXXXXX"
#define SWEEPS_MAX 50
#define SWEEP_PAUSE_S 0.1
#define WALK_DESCRIPTORS 4

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

/* A dying daemon may still make a file behind the first sweep. */
static void remove_folder(const char *folder)
{
    for (int sweep = 0; sweep < SWEEPS_MAX && access(folder, F_OK) == 0; sweep++) {
        clock_sleep(sweep ? SWEEP_PAUSE_S : 0);
        nftw(folder, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    }
}

static _Noreturn void serve(const char *folder, int lifeline)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    prctl(PR_SET_NAME, "ddfa-cleanup");
    const bool leads = setpgid(0, 0) == 0;
    char nothing = 0;
    while (read(lifeline, &nothing, 1) < 0 && errno == EINTR)
        continue;
    remove_folder(folder);
    if (leads)
        kill(0, SIGKILL);
    _exit(EXIT_FAILURE);
}

static char *make_folder(size_t name_length, struct error *error)
{
    const char *parent = getenv("TMPDIR");
    const size_t room = sizeof((struct sockaddr_un){0}).sun_path;
    if (!parent || *parent != '/' || strlen(parent) + sizeof TEMPLATE + name_length >= room)
        parent = "/tmp";
    char *const folder = xasprintf("%s" TEMPLATE, parent);
    if (mkdtemp(folder))
        return folder;
    error_format(error, "cannot make a folder in %s: %s; set TMPDIR to one that you may write to", parent,
                 strerror(errno));
    free(folder);
    return NULL;
}

bool workspace_open(struct workspace *workspace, size_t name_length, struct error *error)
{
    char *const folder = make_folder(name_length, error);
    if (!folder)
        return false;
    int ends[2] = {-1, -1};
    const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0) {
        close(ends[1]);
        serve(folder, ends[0]);
    }
    if (child > 0) {
        /* Both sides do this, so that the group exists whichever runs first. */
        setpgid(child, child);
        *workspace = (struct workspace){.folder = folder, .group = child, .lifeline = ends[1]};
    } else {
        error_format(error, "cannot start a process: %s", strerror(errno));
        close(ends[1]);
        rmdir(folder);
        free(folder);
    }
    close(ends[0]);
    return child > 0;
}

void workspace_close(struct workspace *workspace)
{
    if (!workspace->folder)
        return;
    close(workspace->lifeline);
    kill(workspace->group, SIGCONT);
    waitpid(workspace->group, NULL, 0);
    remove_folder(workspace->folder);
    free(workspace->folder);
    *workspace = (struct workspace){0};
}

#include "tools/ddfalab/live/programs.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"

static char *find_in(const char *folder, const char *name)
{
    char *const path = xasprintf("%s/%s", folder, name);
    struct stat status;
    const bool runs = *folder && stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
    if (runs)
        return path;
    free(path);
    return NULL;
}

char *program_find(const char *name)
{
    char own[PATH_MAX] = "";
    char *const slash = readlink("/proc/self/exe", own, sizeof own - 1) > 0 ? strrchr(own, '/') : NULL;
    if (slash)
        *slash = '\0';
    char *found = find_in(own, name);
    const char *const path = getenv("PATH");
    char *const folders = xasprintf(SBINDIR ":%s", path ? path : "");
    char *rest = folders;
    for (const char *folder; !found && (folder = strsep(&rest, ":"));)
        found = find_in(folder, name);
    free(folders);
    return found;
}

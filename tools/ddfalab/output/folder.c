#include "tools/ddfalab/output/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/memory.h"

bool folder_make(const char *folder, struct error *error)
{
    char *const path = xasprintf("%s/", folder);
    bool made = true;
    for (char *slash = path; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        struct stat status;
        if (stat(path, &status) == 0)
            made = S_ISDIR(status.st_mode) || fail(error, "--out: %s is not a folder; choose another name", path);
        else
            made = mkdir(path, 0777) == 0 || fail(error, "--out: cannot make %s: %s", path, strerror(errno));
        *slash = '/';
    }
    free(path);
    return made;
}

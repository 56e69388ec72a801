#include "tools/ddfactl/sockets.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/control.h"
#include "common/memory.h"

#define INSTANCE_PREFIX CONTROL_SERVICE_FOLDER "-"

void sockets_add(struct sockets *sockets, char *path)
{
    if (path && sockets->count < SOCKETS_MAX)
        sockets->paths[sockets->count++] = path;
    else
        free(path);
}

void sockets_free(struct sockets *sockets)
{
    while (sockets->count > 0)
        free(sockets->paths[--sockets->count]);
}

/* What may stand before /run, ending with NULL: on OpenWrt, /var/run is a folder of its own. */
static const char *const *roots(void)
{
    static const char *const both[] = {"/var", "", NULL};
    struct stat run, var_run;
    const bool apart = stat("/var/run", &var_run) == 0 &&
                       (stat("/run", &run) != 0 || run.st_dev != var_run.st_dev || run.st_ino != var_run.st_ino);
    return apart ? both : both + 1;
}

void sockets_add_places(struct sockets *sockets, const char *instance)
{
    if (!instance) {
        sockets_add(sockets, control_user_socket());
        sockets_add(sockets, xstrdup(CONTROL_SERVICE_FOLDER "/" CONTROL_SOCKET_NAME));
    }
    for (const char *const *root = roots(); instance && *root; root++)
        sockets_add(sockets, xasprintf("%s" INSTANCE_PREFIX "%s/" CONTROL_SOCKET_NAME, *root, instance));
}

void sockets_add_instances(struct sockets *sockets)
{
    for (const char *const *root = roots(); *root; root++) {
        char *const pattern = xasprintf("%s" INSTANCE_PREFIX "*/" CONTROL_SOCKET_NAME, *root);
        glob_t found;
        if (glob(pattern, 0, NULL, &found) == 0) {
            for (size_t i = 0; i < found.gl_pathc; i++)
                sockets_add(sockets, xstrdup(found.gl_pathv[i]));
            globfree(&found);
        }
        free(pattern);
    }
}

const char *sockets_instance_name(const char *path, int *length)
{
    const char *const name = strstr(path, INSTANCE_PREFIX) + strlen(INSTANCE_PREFIX);
    *length = (int)strcspn(name, "/");
    return name;
}

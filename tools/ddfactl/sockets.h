/* Where the daemons of this host may be. */
#pragma once

#include <stddef.h>

#define SOCKETS_MAX 64

struct sockets {
    size_t count;
    char *paths[SOCKETS_MAX];
};

/* Takes over path, which may be NULL. */
void sockets_add(struct sockets *sockets, char *path);
void sockets_free(struct sockets *sockets);

/* The places of the named instance; or with NULL those of the default daemon, a user's own before the service. */
void sockets_add_places(struct sockets *sockets, const char *instance);

/* The sockets of all instances, in the order of their names. */
void sockets_add_instances(struct sockets *sockets);

/* The instance's name within one of those paths, which goes on after *length bytes. */
const char *sockets_instance_name(const char *path, int *length);

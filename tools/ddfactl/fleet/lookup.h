/* Looks up a host's addresses without blocking. It uses the system's resolver on a thread, so that a name means the
 * same here as it does to ssh or ping; libevent's own resolver knows only DNS and /etc/hosts. */
#pragma once

#include <net/if.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>

#define LOOKUP_ADDRESSES_MAX 4

struct lookup {
    int error; /* getaddrinfo's, or 0 */
    size_t count;
    char addresses[LOOKUP_ADDRESSES_MAX][INET6_ADDRSTRLEN + IF_NAMESIZE];
};

/* Succeeds at once if name is itself an address. */
bool lookup_numeric(const char *name, struct lookup *result);

/* Returns a socket from which one struct lookup can be read in due course, or -1 with errno set. Close it at any time.
 */
int lookup_begin(const char *name);

/* A configuration made ready for this host: read, completed from the environment, and checked. */
#pragma once

#include <sys/types.h>

#include "common/config.h"
#include "daemon/service/credentials.h"

#define SETUP_FOLDER SYSCONFDIR "/ddfa"
#define SETUP_DEFAULT_FILE SETUP_FOLDER "/ddfad.conf"

struct setup {
    struct config config; /* with the socket, the state file and the keys filled in */
    gid_t control_group;  /* (gid_t)-1 for none */
    const char *path;     /* the file that was read, or NULL */
    struct credentials credentials;
};

/* Without source->path it reads SETUP_DEFAULT_FILE, if that exists. It opens no socket and touches no radio. Returns
 * the setup, to be freed, or NULL. listen_only is that of struct radio_config. at_start is NULL unless this is a
 * reload. */
struct setup *setup_load(const struct config_source *source, bool listen_only, const struct credentials *at_start,
                         struct error *error);

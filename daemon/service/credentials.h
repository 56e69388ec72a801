/* The site's keys under systemd. The service may not read the key files, so systemd hands it copies, and does so only
 * when it starts. */
#pragma once

#include <sys/stat.h>

#include "common/config.h"

#define CREDENTIALS 2

struct credentials {
    bool expected[CREDENTIALS];         /* the configuration leaves this key to systemd */
    struct stat originals[CREDENTIALS]; /* all zero for a file that is missing */
};

/* Points the configuration at systemd's copies of the keys in folder, if there are any, and notes the originals. */
struct credentials credentials_use(struct config *config, const char *folder);

/* Fails if an original has been replaced, added or removed since the start. */
bool credentials_are_current(const struct credentials *now, const struct credentials *at_start, const char *folder,
                             struct error *error);

#include "daemon/service/credentials.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

static const struct {
    const char *credential, *file;
} keys[CREDENTIALS] = {{"key", "ddfa.key"}, {"extra_key", "extra.key"}};

struct credentials credentials_use(struct config *config, const char *folder)
{
    struct credentials credentials = {0};
    const char *const copies = getenv("CREDENTIALS_DIRECTORY");
    char *const key_files[CREDENTIALS] = {config->multicast.key_file, config->multicast.extra_key_file};
    for (size_t i = 0; copies && *copies && i < CREDENTIALS; i++) {
        char original[CONFIG_TEXT_SIZE] = "", copy[CONFIG_TEXT_SIZE] = "";
        text_append(original, sizeof original, "%s/%s", folder, keys[i].file);
        text_append(copy, sizeof copy, "%s/%s", copies, keys[i].credential);
        struct stat file;
        if (stat(original, &file) == 0)
            credentials.originals[i] = file;
        if ((*key_files[i] && strcmp(key_files[i], original) != 0) || stat(copy, &file) != 0)
            continue;
        credentials.expected[i] = config->radio.type == RADIO_MULTICAST;
        /* A lone line end stands for no key. */
        if (file.st_size > 1)
            text_copy(key_files[i], CONFIG_TEXT_SIZE, copy);
    }
    return credentials;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_size == b->st_size && a->st_mtim.tv_sec == b->st_mtim.tv_sec &&
           a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

bool credentials_are_current(const struct credentials *now, const struct credentials *at_start, const char *folder,
                             struct error *error)
{
    for (size_t i = 0; i < CREDENTIALS; i++)
        if (now->expected[i] && !is_same_file(&now->originals[i], &at_start->originals[i]))
            return fail(error,
                        "%s/%s has changed, but systemd hands ddfad its keys only when it starts; use \"systemctl "
                        "restart\" to put the new key in force",
                        folder, keys[i].file);
    return true;
}

/* Splits a command line into arguments. Quotes and backslashes work as in a shell; nothing is expanded. */
#pragma once

#include <stddef.h>

#include "common/config.h"

#define WORDS_MAX 128

struct words {
    char storage[CONFIG_TEXT_SIZE];
    char *list[WORDS_MAX + 2]; /* ends with NULL, and has room for one more word */
    size_t count;
};

/* Refuses a line that was plainly written for a shell, such as one with a pipe. */
bool words_split(const char *line, struct words *words, struct error *error);

/* For the command line in a configuration key, which may be empty. The error starts with the key. */
bool words_check(const char *key, const char *line, struct error *error);

/* Only a warning in the log, since the program may yet appear, and whoever checks may not be the daemon's user. */
void words_warn_if_missing(const char *key, const char *line);

/* Standing problems, which `ddfactl status` shows until they are cleared. Each is logged when it begins, changes its
 * cause and ends, within a rate limit, so a caller may raise one on every scan. Zero the struct to start. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "common/log.h"

#define WARNINGS_MAX 24

struct warning {
    const char *code; /* a string literal, such as "alone"; it is also the label in the metrics */
    char text[400];
    bool raised;
    bool logged; /* since it was raised */
    bool news;   /* the log lacks its present cause */
    struct log_limit limit;
};

struct warnings {
    struct warning entries[WARNINGS_MAX];
    size_t count;
};

void warnings_raise(struct warnings *warnings, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void warnings_clear(struct warnings *warnings, const char *code);

bool warnings_any(const struct warnings *warnings);

/* Adds those that stand to the arrays "warnings" and "warning_codes" of object, which are made if need be. */
void warnings_append_json(const struct warnings *warnings, json_t *object);

/* Clears it without a word, and without counting it against the rate limit. */
void warnings_forget(struct warnings *warnings, const char *code);

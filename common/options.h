/* The one table of configuration keys. It drives the file, --set, --check and the tests of the manual. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "common/config.h"

enum option_type {
    OPTION_TEXT,
    OPTION_PATH, /* text; in a file, a relative path starts at that file's folder */
    OPTION_FLAG,
    OPTION_CHOICE,
    OPTION_INTEGER,
    OPTION_NUMBER,
    OPTION_DURATION,
    OPTION_POWER,
    OPTION_POWER_MW, /* written like OPTION_POWER, and kept in mW */
    OPTION_DECIBELS,
    OPTION_PERCENT,
    OPTION_DISTANCE,
    OPTION_SIZE,
    OPTION_WINDOW,
    OPTION_BAND,
    OPTION_BANDS,
    OPTION_BIAS,
    OPTION_POSITION,
    OPTION_LEAKAGE,
    OPTION_GROUP,
};

struct option_spec {
    const char *name; /* section.key */
    size_t offset, size;
    enum option_type type;
    const char *fallback;
    const char *radio_fallback[RADIO_TYPES]; /* where a radio type wants another default */
    double min, max;
    const char *zero_word; /* a word such as "auto" that leaves the field zeroed */
    const char *const *choices;
};

extern const struct option_spec options[];
extern const size_t option_count;
extern const char *const policy_names[];
extern const char *const radio_type_names[];

/* Ignores case, and takes "-" for "_". An unknown name fails with the nearest known one. */
const struct option_spec *option_find(const char *name, struct error *error);

/* Cuts "section.key=value" in two, and finds the key. *value then points into setting. */
const struct option_spec *option_split(char *setting, const char **value, struct error *error);

/* On failure the error names the key, the value and what is accepted. */
bool option_parse(const struct option_spec *option, const char *value, struct config *config, struct error *error);

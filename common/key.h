/* A site's shared key, kept in a file as one line of base64. Call sodium_init first. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/error.h"

#define KEY_BYTES 32

struct key {
    uint8_t bytes[KEY_BYTES];
};

struct key_text {
    char line[48]; /* ends in a newline */
};

struct key_text key_generate(void);

/* 64 bits of a keyed hash of a fixed text: equal for equal keys, and no help in finding the key or forging a burst. */
struct key_fingerprint {
    char text[17];
};
struct key_fingerprint key_fingerprint(const struct key *key);

/* The error never shows the file's contents. */
bool key_load(const char *path, struct key *key, struct error *error);

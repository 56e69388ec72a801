/* What a daemon remembers across restarts, so that a rebooted site does not reshuffle. The file is one line of JSON:
 *   {"version": 1, "band": 36, "pin": null, "ghz": 5, "moved": {"boot": "9f2c", "uptime_s": 70.5, "time": 1797912000}}
 * "ghz" and "moved" are optional, and other fields are ignored. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/error.h"
#include "common/timestamp.h"

/* Band numbers, with 0 for none. */
struct saved_state {
    uint8_t band;
    uint8_t pin;
    uint8_t spectrum_ghz; /* what those numbers belong to, as in struct radio */
    struct timestamp last_move;
};

bool state_equal(const struct saved_state *a, const struct saved_state *b);

/* A missing file is success. The state is all zeros then, and after a failure. It never writes. */
bool state_load(const char *path, struct saved_state *state, struct error *error);

/* Replaces the file atomically. One that state_load refuses is first set aside, with a line in the log: as PATH.vN if
 * its version N is newer, else as PATH.damaged. */
bool state_save(const char *path, const struct saved_state *state, struct error *error);

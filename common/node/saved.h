/* The saved state as JSON, at version 1:
 *   {"version": 1, "band": 36, "pin": null, "ghz": 5, "radio": "wifi", "owner_band": 149,
 *    "moved": {"boot": "9f2c", "uptime_s": 70.5, "time": 1797912000},
 *    "pending": {"to": 40, "cause": "quieter", "since": {...}}, "moves": [{"time": 1797912000, "from": 149, ...}]}
 * All but the first three fields are optional, and others are ignored, so that every release reads every other's. */
#pragma once

#include "common/node.h"

#define SAVED_STATE_VERSION 1

json_t *saved_state_json(const struct saved_state *state);

/* It does not look at the version. */
bool saved_state_read(const json_t *root, struct saved_state *state, struct error *error);

/* Whether the difference is worth no write. The history only goes along with other changes, which every move makes but
 * for the radio's forgetting its band and being put back. */
bool saved_state_equal(const struct saved_state *a, const struct saved_state *b);

/* The file in which a daemon keeps its saved state, so that a rebooted site does not reshuffle. It is one line of JSON.
 */
#pragma once

#include "common/node/saved.h"

/* A missing file is success. The state is all zeros then, and after a failure. It never writes. */
bool state_load(const char *path, struct saved_state *state, struct error *error);

/* Replaces the file atomically. One that state_load refuses is first set aside, with a line in the log: as PATH.vN if
 * its version N is newer, else as PATH.damaged. */
bool state_save(const char *path, const struct saved_state *state, struct error *error);

/* A status, for people. Text from the daemon is escaped. */
#pragma once

#include "common/display.h"

/* Such as "settled", "pinned" or "asleep". */
const char *display_mood(const json_t *status);

/* The name, the band and whether it has settled, without a line end. */
void display_headline(const json_t *status, FILE *out);

/* One line for each warning. */
void display_warnings(const json_t *status, FILE *out);

/* All of it, with a bar for each band. */
void display_status(const json_t *status, FILE *out);

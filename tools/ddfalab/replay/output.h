/* What a replay has to say, for people, for scripts and as a page. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/replay/replay.h"

/* Whole sentences in plain text, to be freed. Each paragraph is one line, and each move an indented one. */
char *replay_summary(const struct replay *replay, size_t moves_listed);

/* One line, which docs/replay.md describes. It begins with the members of provenance, which it releases. */
void replay_print_json(const struct replay *replay, json_t *provenance, FILE *out);

/* One self-contained HTML page, with the name of the recording in its title. */
bool replay_write_report(const struct replay *replay, const char *name, const char *path, struct error *error);

/* The map of that page. It needs a valid scan. */
void replay_draw_heat_map(const struct replay *replay, FILE *out);

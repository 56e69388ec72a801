/* The lines of a recording's files, oldest first, in bounded memory. A file may be compressed with gzip, and "-" is
 * standard input. */
#pragma once

#include "tools/ddfalab/replay/line.h"
#include "tools/ddfalab/replay/notes.h"

struct source;

/* The files may come in any order. Fails unless one of them holds a recording. */
struct source *source_open(const char *const *paths, size_t count, struct notes *notes, struct error *error);
void source_close(struct source *source);

/* *line is NULL after the last, and otherwise lasts until the next call. The first of each file is a header. */
bool source_next(struct source *source, const struct record_line **line, struct error *error);

/* Of the line last returned, such as "record.jsonl:12". */
const char *source_place(struct source *source);

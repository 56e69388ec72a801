/* Writing HTML, SVG and CSV files, with users' text kept as text. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "common/error.h"

/* Safe between tags and inside a quoted attribute. Control characters and malformed bytes appear as \xNN. */
void markup_text(const char *text, FILE *out);

/* NULL on failure. */
FILE *markup_open(const char *path, struct error *error);

/* Closes the file, and fails if anything written to it was lost. */
bool markup_close(FILE *out, const char *path, struct error *error);

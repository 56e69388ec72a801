/* What ddfactl and "ddfad --once" both show people. Colour appears only on a terminal. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#define STYLE_BOLD "1"
#define STYLE_DIM "2"
#define STYLE_GREEN "32"
#define STYLE_YELLOW "33"
#define STYLE_PLAIN "0"

void display_style(const char *style, FILE *out);

/* Prints text with control characters escaped. */
void display_text(const char *text, FILE *out);

/* The "bands" of a status as a table with bars, marking its "band", "pending_band" and "advised_band". */
void display_bands(const json_t *status, FILE *out);

/* A site drawn with characters: each cluster is its band's number on that band's colour. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "tools/ddfalab/model/model.h"

struct map_style {
    bool colour, unicode;
    unsigned columns, rows; /* the room that there is, at least 8 by 2 */
};

/* Prints whole lines. A site without positions is drawn in its own order. Where clusters crowd, they shrink to
 * half a character each if the style allows, and those on one spot cover each other. */
void map_draw(const struct model *model, const uint8_t *assignment, const struct map_style *style, FILE *out);

/* One cluster's mark, for a legend. It is map_mark_width columns wide. */
void map_draw_mark(const struct model *model, uint8_t band, const struct map_style *style, FILE *out);
unsigned map_mark_width(const struct model *model);

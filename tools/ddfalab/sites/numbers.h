/* Numbers as spreadsheets write them: with a decimal point or comma, and perhaps with thousands marked. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "common/error.h"

#define NUMBER_SIZE 64

enum decimal_mark {
    MARK_POINT,
    MARK_COMMA,
    MARKS,
};

/* What a file's numbers have shown so far about its decimal mark. Zero it to start. */
struct number_style {
    bool proven[MARKS];
    struct {
        size_t place;
        char text[NUMBER_SIZE];
    } ambiguous[MARKS]; /* the first number like 1.234 or 1,234, in which the mark may set off thousands */
};

/* Writes cell to plain[NUMBER_SIZE] with a decimal point and no grouping, for the parsers of common/units.h. A lone
 * mark is taken as decimal. Pass a style, with the cell's place, where a thousand times the value is possible too. */
bool number_normalise(const char *cell, char *plain, struct number_style *style, size_t place);

/* Fails if the file as a whole leaves a number ambiguous. Semicolons between cells speak for decimal commas. */
bool number_style_check(const struct number_style *style, bool semicolons, const char *place_word, struct error *error);

/* Decimal degrees, or degrees, minutes and seconds. hemispheres is "NS" or "EW". */
bool number_read_degrees(const char *cell, const char *hemispheres, double *degrees);

/* A finite number with just enough digits to read back as the same double. */
struct number_text {
    char text[32];
};
struct number_text number_exact(double value);

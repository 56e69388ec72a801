/* Which column of a table means what: guessed from the headings, or settled by --columns. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

enum role {
    ROLE_NAME,
    ROLE_X,
    ROLE_Y,
    ROLE_LAT,
    ROLE_LON,
    ROLE_Z,
    ROLE_TX_POWER,
    ROLE_BAND,
    ROLE_SRC,
    ROLE_DST,
    ROLE_RSSI,
    ROLES,
};

extern const char *const role_names[];

enum layout {
    LAYOUT_NONE,
    LAYOUT_METRES,
    LAYOUT_DEGREES,
    LAYOUT_LINKS,
};

#define NO_COLUMN SIZE_MAX
#define HEADING_SIZE 128

/* For each role a heading, a column's number from 1, "none", or "" for "guess". */
struct column_choices {
    char heading[ROLES][HEADING_SIZE];
};

struct column {
    size_t index;
    size_t rival;   /* another column that fits as well, or NO_COLUMN */
    double scale;   /* metres in the column's unit of length */
    bool milliwatt; /* its powers are in mW, not dBm */
    char heading[HEADING_SIZE];
};

/* Roles that the layout has no use for have NO_COLUMN. */
struct columns {
    enum layout layout;
    struct column of[ROLES];
    enum role unmet; /* one whose chosen column is not there, or ROLES */
};

/* Reads "lat=NAME,lon=NAME"; spec may be NULL. */
bool column_choices_parse(const char *spec, struct column_choices *choices, struct error *error);

/* Whether the choices give every column that a layout needs by number, so that the file needs no header. */
bool column_choices_numbered(const struct column_choices *choices);

void columns_match(char *const *headings, size_t count, const struct column_choices *choices, struct columns *columns);

/* The first of the two roles that the layout cannot do without; the other is the next role. */
enum role columns_key_role(const struct columns *columns);

/* If text is a unit, such as "ft" or "(mW)", makes it the column's and returns true. */
bool column_take_unit(struct column *column, const char *text);

/* Fails on a role that is unmet or that two columns fit, and lists the headings. */
bool columns_check(const struct columns *columns, const struct column_choices *choices, char *const *headings,
                   size_t count, struct error *error);

/* For people: `x="East", y="North"`, and `"Name", "East", "North"`. */
struct columns_text {
    char text[600];
};
struct columns_text columns_describe(const struct columns *columns);
struct columns_text headings_describe(char *const *headings, size_t count);

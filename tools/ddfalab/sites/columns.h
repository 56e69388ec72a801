/* Which column of a table means what: guessed from the headings, or settled by --columns. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"
#include "tools/ddfalab/sites/headings.h"

enum role {
    ROLE_NAME,
    ROLE_X,
    ROLE_Y,
    ROLE_LAT,
    ROLE_LON,
    ROLE_POINT,
    ROLE_Z,
    ROLE_FLOOR,
    ROLE_TX_POWER,
    ROLE_BSSID,
    ROLE_KIND,
    ROLE_BAND,
    ROLE_WIDTH,
    ROLE_LOAD,
    ROLE_FIXED,
    ROLE_SRC,
    ROLE_DST,
    ROLE_RSSI,
    ROLES,
};

extern const char *const role_names[];

enum layout {
    LAYOUT_NONE,
    LAYOUT_POINTS, /* both coordinates in one column */
    LAYOUT_METRES,
    LAYOUT_DEGREES,
    LAYOUT_LINKS,
};

#define NO_COLUMN SIZE_MAX

/* For each role a heading, a column's number from 1, "none", or "" for "guess". */
struct column_choices {
    char heading[ROLES][HEADING_SIZE];
};

struct column {
    size_t index;
    size_t rival;                  /* another column that fits as well, or NO_COLUMN */
    const struct table_unit *unit; /* or NULL */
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

/* Whether every row of the layout has numbers in that role. */
bool columns_is_key(const struct columns *columns, enum role role);

struct column column_at(char *const *headings, size_t index, enum role role);

/* Whether a heading has a word that speaks of a role, be it only "2.4 GHz Channel" for the band. */
bool heading_suggests(const char *heading, enum role role);

/* If text is a unit of the role, such as "ft" or "(mW)", makes it the column's and returns true. */
bool column_take_unit(struct column *column, enum role role, const char *text);

/* Fails on a role that is unmet, that two columns fit or whose unit is of no use, and lists the headings. */
bool columns_check(const struct columns *columns, const struct column_choices *choices, char *const *headings,
                   size_t count, struct error *error);

/* For people: `x="East", y="North"`, and `"Name", "East", "North"`. */
struct columns_text {
    char text[600];
};
struct columns_text columns_describe(const struct columns *columns);
/* Where not all fit, those that look like a position or a link come first. */
struct columns_text headings_describe(char *const *headings, size_t count);

/* The columns without a role that look like a channel, a power or a floor; empty if there is none. */
struct columns_text columns_describe_unused(const struct columns *columns, char *const *headings, size_t count);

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
    ROLE_BSSID,
    ROLE_SSID,
    ROLE_KIND,
    ROLE_SRC,
    ROLE_DST,
    /* These describe a radio, and fields.h tries them on their cells. */
    ROLE_BAND,
    ROLE_WIDTH,
    ROLE_CENTRE,
    ROLE_SPECTRUM,
    ROLE_TX_POWER,
    ROLE_ENABLED,
    ROLE_FLOOR,
    ROLE_LOAD,
    ROLE_FIXED,
    ROLE_RSSI,
    ROLES,
};

#define ROLE_FIRST_FIELD ROLE_BAND
#define ROLE_LAST_FIELD ROLE_RSSI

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

/* The columns that headings or --columns settle. Other roles have NO_COLUMN. */
struct columns {
    enum layout layout;
    struct column of[ROLES];
    enum role unmet;     /* one whose chosen column is not there, or ROLES */
    bool lists_networks; /* its rows are Wi-Fi networks, so that several may be one radio */
    bool is_survey;      /* and were heard on a walk, together with other things */
};

/* Reads "lat=NAME,lon=NAME"; spec may be NULL. */
bool column_choices_parse(const char *spec, struct column_choices *choices, struct error *error);

/* Whether the choices give every column that a layout needs by number, so that the file needs no header. */
bool column_choices_numbered(const struct column_choices *choices);

void columns_match(char *const *headings, size_t count, const struct column_choices *choices, struct columns *columns);

/* Whether every row of the layout has numbers in that role. */
bool columns_is_key(const struct columns *columns, enum role role);

struct column column_at(char *const *headings, size_t index, enum role role);

/* The role that has the column, or ROLES. */
enum role columns_role_at(const struct columns *columns, size_t index);

/* How well a heading names a role: lower is better, and SIZE_MAX is not at all. */
size_t heading_rank(const struct heading *heading, enum role role);

/* Whether one of a heading's words speaks of a channel, its width, its centre or a power; for any other role,
 * of a position. */
bool heading_suggests(const struct heading *heading, enum role role);

bool role_takes_units(enum role role);

/* If text is a unit of the role, such as "ft" or "(mW)", makes it the column's and returns true. */
bool column_take_unit(struct column *column, enum role role, const char *text);

/* Fails on a role that is unmet, that two columns fit or whose unit is of no use, and lists the headings. */
bool columns_check(const struct columns *columns, const struct column_choices *choices, char *const *headings,
                   size_t count, struct error *error);

/* For people: `x="East", y="North"`, and `"Name", "East", "North"`. */
struct columns_text {
    char text[600];
};
void column_describe(const struct column *column, enum role role, struct columns_text *out);
/* Where not all fit, those that look like a position, a link or a radio come first. */
struct columns_text headings_describe(char *const *headings, size_t count);

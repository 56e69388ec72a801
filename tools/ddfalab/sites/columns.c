#include "tools/ddfalab/sites/columns.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

const char *const role_names[] = {"name", "x", "y", "lat", "lon", "z", "tx_power", "band", "src", "dst", "rssi", NULL};

#define AXIS(a)                                                                                                        \
    a " " a "location " a "pos " a "position " a "coord " a "coordinate pos" a " position" a " coord" a " location" a  \
      " point" a

/* Headings in lower case without punctuation, the likeliest first. Where a sheet has both a channel and a band, its
 * band is "2.4 GHz" and its channel is what ddfa calls a band. */
static const char *const aliases[ROLES] = {
    [ROLE_NAME] = "name apname clustername nodename devicename sitename hostname cluster ap accesspoint node device "
                  "host label title nom nombre id apid nodeid moteid clusterid deviceid sensorid siteid",
    [ROLE_X] = AXIS("x") " easting east",
    [ROLE_Y] = AXIS("y") " northing north",
    [ROLE_LAT] = "latitude lat gpslatitude gpslat latitud latitudine breitengrad",
    [ROLE_LON] = "longitude lon lng long gpslongitude gpslon gpslng longitud longitudine laengengrad",
    [ROLE_Z] = AXIS("z") " height altitude alt elevation",
    [ROLE_TX_POWER] = "txpower transmitpower eirp power",
    [ROLE_BAND] = "channel band initialband",
    [ROLE_SRC] = "src source sender transmitter from tx",
    [ROLE_DST] = "dst destination dest receiver target to rx",
    [ROLE_RSSI] = "rssi meanrssi avgrssi averagerssi rssimean rss rxpower signal signalstrength dbm",
};

static const struct unit {
    const char *words;
    double scale;
    bool milliwatt;
} units[] = {
    {"m metre metres meter meters dbm deg degree degrees dd wgs84", 1, false},
    {"km", 1e3, false},
    {"cm", 1e-2, false},
    {"mm", 1e-3, false},
    {"ft feet foot", 0.3048, false},
    {"mw", 1, true},
};

/* Where word stands among the blank-separated words, or SIZE_MAX. */
static size_t rank_among(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = words; length > 0 && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return (size_t)(at - words);
    return SIZE_MAX;
}

static const struct unit *find_unit(const char *word)
{
    for (size_t i = 0; i < ARRAY_LENGTH(units); i++)
        if (rank_among(units[i].words, word) != SIZE_MAX)
            return &units[i];
    return NULL;
}

/* Fills plain[HEADING_SIZE] with a heading's letters and digits, and returns where its last word starts there. */
static size_t simplify(const char *heading, char *plain)
{
    size_t length = 0, last_word = 0;
    for (const char *c = heading; *c && length < HEADING_SIZE - 1; c++) {
        if (!isalnum((unsigned char)*c))
            continue;
        if (c > heading && !isalnum((unsigned char)c[-1]))
            last_word = length;
        plain[length++] = (char)tolower((unsigned char)*c);
    }
    plain[length] = '\0';
    return last_word;
}

/* As simplify, but cuts off a unit at the end, as in "x (ft)" or "tx_power_mw", and returns it. */
static const struct unit *split_heading(const char *heading, char *plain)
{
    const size_t last_word = simplify(heading, plain);
    const struct unit *const unit = last_word > 0 ? find_unit(plain + last_word) : NULL;
    if (unit)
        plain[last_word] = '\0';
    return unit ? unit : &units[0];
}

bool column_take_unit(struct column *column, const char *text)
{
    char plain[HEADING_SIZE];
    simplify(text, plain);
    const struct unit *const unit = strcmp(text, "\xc2\xb0") == 0 ? &units[0] : find_unit(plain);
    if (unit) {
        column->scale = unit->scale;
        column->milliwatt = unit->milliwatt;
    }
    return unit != NULL;
}

static bool take_choice(char *pair, struct column_choices *choices, struct error *error)
{
    const char *const word = text_trim(strsep(&pair, "="));
    if (!pair || !*text_trim(pair))
        return fail(error, "\"%.60s\" names no column; write ROLE=NAME, as in lat=Latitude,lon=Longitude", word);
    for (size_t role = 0; role < ROLES; role++) {
        if (strcasecmp(word, role_names[role]) != 0 && rank_among(aliases[role], word) != 0)
            continue;
        return text_copy(choices->heading[role], HEADING_SIZE, text_trim(pair)) ||
               fail(error, "the name for %s is too long; give the column's number instead", word);
    }
    return fail(error, "unknown role \"%.60s\"; use x, y, z, lat, lon, name, tx_power, band, src, dst or rssi", word);
}

bool column_choices_parse(const char *spec, struct column_choices *choices, struct error *error)
{
    memset(choices, 0, sizeof *choices);
    if (!spec)
        return true;
    char *const copy = xstrdup(spec);
    bool valid = true;
    for (char *rest = copy; valid && rest;)
        valid = take_choice(strsep(&rest, ","), choices, error);
    free(copy);
    return valid;
}

static uint64_t chosen_number(const struct column_choices *choices, enum role role)
{
    uint64_t number = 0;
    return parse_unsigned(choices->heading[role], &number) ? number : 0;
}

bool column_choices_numbered(const struct column_choices *choices)
{
    return (chosen_number(choices, ROLE_X) && chosen_number(choices, ROLE_Y)) ||
           (chosen_number(choices, ROLE_LAT) && chosen_number(choices, ROLE_LON)) ||
           (chosen_number(choices, ROLE_SRC) && chosen_number(choices, ROLE_DST) && chosen_number(choices, ROLE_RSSI));
}

static bool is_chosen(const struct column_choices *choices, enum role role)
{
    return *choices->heading[role] && strcasecmp(choices->heading[role], "none") != 0;
}

/* Lower is better, and SIZE_MAX is no fit. */
static size_t rank_heading(const char *heading, size_t index, const struct column_choices *choices, enum role role)
{
    const char *const choice = choices->heading[role];
    if (is_chosen(choices, role)) {
        if (chosen_number(choices, role))
            return chosen_number(choices, role) == index + 1 ? 0 : SIZE_MAX;
        return strcmp(heading, choice) == 0 ? 0 : strcasecmp(heading, choice) == 0 ? 1 : SIZE_MAX;
    }
    char plain[HEADING_SIZE];
    split_heading(heading, plain);
    return *choice ? SIZE_MAX : rank_among(aliases[role], plain);
}

static struct column find_column(char *const *headings, size_t count, const struct column_choices *choices,
                                 enum role role)
{
    struct column column = {.index = NO_COLUMN, .rival = NO_COLUMN, .scale = 1};
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const size_t rank = rank_heading(headings[i], i, choices, role);
        if (rank < best) {
            best = rank;
            column.index = i;
            column.rival = NO_COLUMN;
        } else if (rank == best && rank != SIZE_MAX) {
            column.rival = i;
        }
    }
    if (column.index != NO_COLUMN) {
        const struct unit *const unit = split_heading(headings[column.index], column.heading);
        column.scale = unit->scale;
        column.milliwatt = unit->milliwatt;
        text_printable(column.heading, sizeof column.heading, headings[column.index]);
    }
    return column;
}

static bool needs(enum layout layout, enum role role)
{
    if (layout == LAYOUT_LINKS)
        return role >= ROLE_SRC;
    return layout == LAYOUT_METRES ? role == ROLE_X || role == ROLE_Y : role == ROLE_LAT || role == ROLE_LON;
}

static bool may_have(enum layout layout, enum role role)
{
    return needs(layout, role) ||
           (layout != LAYOUT_LINKS && (role == ROLE_NAME || (role >= ROLE_Z && role < ROLE_SRC)));
}

/* A layout that the user chose a column for wins; otherwise links do, and then degrees. */
static enum layout choose_layout(const struct columns *columns, const struct column_choices *choices)
{
    enum layout guessed = LAYOUT_NONE;
    for (enum layout layout = LAYOUT_LINKS; layout != LAYOUT_NONE; layout--) {
        bool complete = true, chosen = false;
        for (enum role role = 0; role < ROLES; role++) {
            complete &= !needs(layout, role) || columns->of[role].index != NO_COLUMN;
            chosen |= needs(layout, role) && is_chosen(choices, role);
        }
        if (chosen)
            return complete ? layout : LAYOUT_NONE;
        if (complete && guessed == LAYOUT_NONE)
            guessed = layout;
    }
    return guessed;
}

/* With --columns name=Power, that column is not also the power. */
static bool is_taken(const struct columns *columns, const struct column_choices *choices, size_t index)
{
    for (enum role role = 0; role < ROLES; role++)
        if (is_chosen(choices, role) && columns->of[role].index == index)
            return true;
    return false;
}

void columns_match(char *const *headings, size_t count, const struct column_choices *choices, struct columns *columns)
{
    columns->unmet = ROLES;
    for (enum role role = 0; role < ROLES; role++) {
        columns->of[role] = find_column(headings, count, choices, role);
        if (is_chosen(choices, role) && columns->of[role].index == NO_COLUMN && columns->unmet == ROLES)
            columns->unmet = role;
    }
    for (enum role role = 0; role < ROLES; role++)
        if (!is_chosen(choices, role) && is_taken(columns, choices, columns->of[role].index))
            columns->of[role].index = NO_COLUMN;
    columns->layout = choose_layout(columns, choices);
    for (enum role role = 0; columns->layout != LAYOUT_NONE && role < ROLES; role++)
        if (!may_have(columns->layout, role))
            columns->of[role].index = NO_COLUMN;
}

enum role columns_key_role(const struct columns *columns)
{
    return columns->layout == LAYOUT_LINKS ? ROLE_SRC : columns->layout == LAYOUT_METRES ? ROLE_X : ROLE_LAT;
}

bool columns_check(const struct columns *columns, const struct column_choices *choices, char *const *headings,
                   size_t count, struct error *error)
{
    if (columns->unmet != ROLES)
        return fail(error, "there is no column \"%s\" for --columns %s=. The columns are %s",
                    choices->heading[columns->unmet], role_names[columns->unmet],
                    headings_describe(headings, count).text);
    for (enum role role = 0; role < ROLES; role++) {
        const struct column *const column = &columns->of[role];
        if (column->index != NO_COLUMN && column->rival != NO_COLUMN)
            return fail(error,
                        "columns %zu and %zu could both be %s; choose one, as in --columns %s=%zu. The columns are %s",
                        column->index + 1, column->rival + 1, role_names[role], role_names[role], column->index + 1,
                        headings_describe(headings, count).text);
    }
    return true;
}

struct columns_text columns_describe(const struct columns *columns)
{
    struct columns_text out = {""};
    for (enum role role = 0; role < ROLES; role++) {
        const struct column *const column = &columns->of[role];
        if (column->index == NO_COLUMN)
            continue;
        text_append(out.text, sizeof out.text, "%s%s=\"%s\"", *out.text ? ", " : "", role_names[role], column->heading);
        if (column->scale != 1)
            text_append(out.text, sizeof out.text, " (in units of %g m)", column->scale);
    }
    return out;
}

struct columns_text headings_describe(char *const *headings, size_t count)
{
    struct columns_text out = {""};
    size_t shown = 0;
    for (char heading[48]; shown < count && strlen(out.text) + 2 * sizeof heading < sizeof out.text; shown++)
        text_append(out.text, sizeof out.text, "%s\"%s\"", shown ? ", " : "",
                    text_printable(heading, sizeof heading, headings[shown]));
    if (shown < count)
        text_append(out.text, sizeof out.text, " and %zu more", count - shown);
    return count ? out : (struct columns_text){"none"};
}

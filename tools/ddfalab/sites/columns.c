#include "tools/ddfalab/sites/columns.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

const char *const role_names[] = {"name",     "x",       "y",     "lat",  "lon",   "point", "z",      "bssid",
                                  "ssid",     "kind",    "src",   "dst",  "band",  "width", "centre", "spectrum",
                                  "tx_power", "enabled", "floor", "load", "fixed", "rssi",  NULL};

#define AXIS(a)                                                                                                        \
    a " " a "location " a "pos " a "position " a "coord " a "coordinate pos" a " position" a " coord" a " location" a  \
      " point" a

/* Headings in lower case without punctuation, the likeliest first. Where a sheet has both a channel and a band, its
 * band is "2.4 GHz" and its channel is what ddfa calls a band. */
static const char *const aliases[ROLES] = {
    [ROLE_NAME] = "name apname clustername nodename devicename sitename hostname cluster ap accesspoint node device "
                  "host label title nom nombre id apid nodeid moteid clusterid deviceid sensorid siteid featureid",
    [ROLE_X] = AXIS("x") " easting east",
    [ROLE_Y] = AXIS("y") " northing north",
    [ROLE_LAT] = "latitude lat gpslatitude gpslat latitud latitudine breitengrad currentlatitude bestlat trilat",
    [ROLE_LON] = "longitude lon lng long gpslongitude gpslon gpslng longitud longitudine laengengrad currentlongitude "
                 "bestlon trilong",
    [ROLE_POINT] = "wkt geometry geom thegeom latlon latlng latlong latitudelongitude lonlat lnglat coordinates coords "
                   "point geopoint geopoint2d geolocation gps",
    [ROLE_Z] = AXIS("z") " height altitude alt elevation theheight",
    [ROLE_FLOOR] = "floor floornumber storey story etage stockwerk",
    [ROLE_TX_POWER] = "txpower transmitpower eirp power",
    [ROLE_BSSID] = "bssid mac macaddress netid",
    [ROLE_SSID] = "ssid essid ssidname wlanname wlanssid",
    [ROLE_KIND] = "type",
    [ROLE_BAND] = "channel band initialband",
    [ROLE_WIDTH] = "width channelwidth chanwidth chwidth srcwidth kanalbreite htmode ht",
    [ROLE_CENTRE] = "centre center",
    [ROLE_SPECTRUM] = "spectrum band frequencyband freqband frequency freq",
    [ROLE_ENABLED] = "enabled disabled adminstatus adminstate status state",
    [ROLE_LOAD] = "load srcload",
    [ROLE_FIXED] = "fixed srcfixed",
    [ROLE_SRC] = "src source sender transmitter from tx",
    [ROLE_DST] = "dst destination dest receiver target to rx",
    [ROLE_RSSI] = "rssi meanrssi avgrssi averagerssi rssimean rss rxpower signal signalstrength dbm",
};

/* The units that each role takes. A transmit power may be a share of full power; a received one may not. */
static const unsigned quantities[ROLES] = {
    [ROLE_X] = QUANTITY_LENGTH,   [ROLE_Y] = QUANTITY_LENGTH,   [ROLE_Z] = QUANTITY_LENGTH,
    [ROLE_LAT] = QUANTITY_ANGLE,  [ROLE_LON] = QUANTITY_ANGLE,  [ROLE_TX_POWER] = QUANTITY_POWER | QUANTITY_SHARE,
    [ROLE_LOAD] = QUANTITY_SHARE, [ROLE_RSSI] = QUANTITY_POWER,
};

bool column_take_unit(struct column *column, enum role role, const char *text)
{
    const struct table_unit *const unit = unit_find(text);
    if (!unit || !(unit->quantity & quantities[role]))
        return false;
    column->unit = unit;
    return true;
}

bool role_takes_units(enum role role)
{
    return quantities[role] != 0;
}

size_t heading_rank(const struct heading *heading, enum role role)
{
    const bool scaled = heading->unit && heading->unit->quantity & quantities[role];
    return word_rank(aliases[role], scaled ? heading->stem : heading->whole);
}

bool heading_suggests(const struct heading *heading, enum role role)
{
    if (role == ROLE_WIDTH)
        return heading_has_part(heading, "channelwidth bandwidth bandbreite") ||
               heading_has_word(heading, "mode bw phy");
    if (role == ROLE_TX_POWER)
        return heading_has_part(heading, "txpwr txpower outputpower sendeleistung") &&
               !heading_has_word(heading, "max maximum min minimum limit level index");
    if (role == ROLE_CENTRE)
        return heading_has_part(heading, "centre center seg0") && heading_suggests(heading, ROLE_BAND);
    if (role == ROLE_BAND)
        return (heading_has_part(heading, "channel kanal frequency") ||
                heading_has_word(heading, "band ch chan canal freq")) &&
               !heading_has_part(heading, "width breite util");
    return heading_has_part(heading, "latitud longitud coord geo wkt easting northing position rssi signal") ||
           heading_has_word(heading, "x y lat lon lng long east north gps location src dst");
}

static bool take_choice(char *pair, struct column_choices *choices, struct error *error)
{
    const char *const word = text_trim(strsep(&pair, "="));
    if (!pair || !*text_trim(pair))
        return fail(error, "\"%.60s\" names no column; write ROLE=NAME, as in lat=Latitude,lon=Longitude", word);
    for (size_t role = 0; role < ROLES; role++) {
        if (strcasecmp(word, role_names[role]) != 0 && word_rank(aliases[role], word) != 0)
            continue;
        return text_copy(choices->heading[role], HEADING_SIZE, text_trim(pair)) ||
               fail(error, "the name for %s is too long; give the column's number instead", word);
    }
    char roles[256] = "";
    for (size_t role = 0; role < ROLES; role++)
        text_append(roles, sizeof roles, "%s%s", role == 0 ? "" : role + 1 < ROLES ? ", " : " or ", role_names[role]);
    return fail(error, "unknown role \"%.60s\"; use %s", word, roles);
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
    return chosen_number(choices, ROLE_POINT) || (chosen_number(choices, ROLE_X) && chosen_number(choices, ROLE_Y)) ||
           (chosen_number(choices, ROLE_LAT) && chosen_number(choices, ROLE_LON)) ||
           (chosen_number(choices, ROLE_SRC) && chosen_number(choices, ROLE_DST) && chosen_number(choices, ROLE_RSSI));
}

static bool is_chosen(const struct column_choices *choices, enum role role)
{
    return *choices->heading[role] && strcasecmp(choices->heading[role], "none") != 0;
}

/* Lower is better, and SIZE_MAX is no fit. */
static size_t rank_heading(const char *heading, const struct heading *read, size_t index,
                           const struct column_choices *choices, enum role role)
{
    const char *const choice = choices->heading[role];
    if (is_chosen(choices, role)) {
        if (chosen_number(choices, role))
            return chosen_number(choices, role) == index + 1 ? 0 : SIZE_MAX;
        return strcmp(heading, choice) == 0 ? 0 : strcasecmp(heading, choice) == 0 ? 1 : SIZE_MAX;
    }
    return *choice ? SIZE_MAX : heading_rank(read, role);
}

struct column column_at(char *const *headings, size_t index, enum role role)
{
    struct column column = {index, NO_COLUMN, quantities[role] ? heading_read(headings[index]).unit : NULL, ""};
    text_printable(column.heading, sizeof column.heading, headings[index]);
    return column;
}

static struct column find_column(char *const *headings, const struct heading *read, size_t count,
                                 const struct column_choices *choices, enum role role)
{
    size_t best = SIZE_MAX, index = NO_COLUMN, rival = NO_COLUMN;
    for (size_t i = 0; i < count; i++) {
        const size_t rank = rank_heading(headings[i], &read[i], i, choices, role);
        if (rank < best) {
            best = rank;
            index = i;
            rival = NO_COLUMN;
        } else if (rank == best && rank != SIZE_MAX) {
            rival = i;
        }
    }
    struct column column = index == NO_COLUMN ? (struct column){.index = NO_COLUMN} : column_at(headings, index, role);
    column.rival = role >= ROLE_BSSID && role <= ROLE_KIND ? NO_COLUMN : rival;
    return column;
}

static bool needs(enum layout layout, enum role role)
{
    if (layout == LAYOUT_LINKS)
        return role == ROLE_SRC || role == ROLE_DST || role == ROLE_RSSI;
    if (layout == LAYOUT_POINTS)
        return role == ROLE_POINT;
    return layout == LAYOUT_METRES ? role == ROLE_X || role == ROLE_Y : role == ROLE_LAT || role == ROLE_LON;
}

/* Whether the heading alone settles a column. It does for a height, a channel and a power in dBm or mW, so that a
 * mistyped one is reported. */
static bool is_settled(const struct columns *columns, const struct column_choices *choices, enum role role)
{
    const bool links = columns->layout == LAYOUT_LINKS;
    const struct table_unit *const unit = columns->of[role].unit;
    if (needs(columns->layout, role))
        return true;
    if (role < ROLE_FIRST_FIELD)
        return !links && (role == ROLE_NAME || (role >= ROLE_Z && role <= ROLE_KIND));
    if (is_chosen(choices, role))
        return !links || (role != ROLE_TX_POWER && role != ROLE_FLOOR);
    return !links && (role == ROLE_BAND || (role == ROLE_TX_POWER && (!unit || unit->scale == !unit->decibels)));
}

/* Any inventory may have a "MAC" and a "type". */
static void recognise_networks(struct columns *columns, const struct column_choices *choices)
{
    struct column *const of = columns->of;
    const bool named = of[ROLE_SSID].index != NO_COLUMN, addressed = of[ROLE_BSSID].index != NO_COLUMN;
    const bool bssids = addressed && (is_chosen(choices, ROLE_BSSID) || !strcasestr(of[ROLE_BSSID].heading, "mac"));
    columns->lists_networks = columns->layout != LAYOUT_LINKS && (bssids || named);
    columns->is_survey = columns->lists_networks && named && addressed && (bssids || of[ROLE_RSSI].index != NO_COLUMN);
    if (!columns->is_survey && !is_chosen(choices, ROLE_KIND))
        of[ROLE_KIND].index = NO_COLUMN;
    if (of[ROLE_NAME].index == NO_COLUMN && named && !*choices->heading[ROLE_NAME]) {
        of[ROLE_NAME] = of[ROLE_SSID];
        of[ROLE_SSID].index = NO_COLUMN;
    }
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
    struct heading *const read = xcalloc(count, sizeof *read);
    for (size_t i = 0; i < count; i++)
        read[i] = heading_read(headings[i]);
    columns->unmet = ROLES;
    for (enum role role = 0; role < ROLES; role++) {
        columns->of[role] = find_column(headings, read, count, choices, role);
        if (is_chosen(choices, role) && columns->of[role].index == NO_COLUMN && columns->unmet == ROLES)
            columns->unmet = role;
    }
    free(read);
    for (enum role role = 0; role < ROLES; role++)
        if (!is_chosen(choices, role) && is_taken(columns, choices, columns->of[role].index))
            columns->of[role].index = NO_COLUMN;
    columns->layout = choose_layout(columns, choices);
    recognise_networks(columns, choices);
    for (enum role role = 0; role < ROLES; role++)
        if (columns->layout == LAYOUT_NONE ? role >= ROLE_FIRST_FIELD : !is_settled(columns, choices, role))
            columns->of[role].index = NO_COLUMN;
}

enum role columns_role_at(const struct columns *columns, size_t index)
{
    enum role role = 0;
    while (role < ROLES && columns->of[role].index != index)
        role++;
    return role;
}

bool columns_is_key(const struct columns *columns, enum role role)
{
    return needs(columns->layout, role) && role != ROLE_SRC && role != ROLE_DST;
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
        if (column->index != NO_COLUMN && column->unit && !(column->unit->quantity & quantities[role]))
            return fail(error,
                        "the unit at the end of \"%s\" is of no use for %s; convert the column to %s, and rename it",
                        column->heading, role_names[role],
                        quantities[role] & QUANTITY_POWER    ? "dBm"
                        : quantities[role] & QUANTITY_LENGTH ? "metres"
                        : role == ROLE_LOAD                  ? "per cent"
                                                             : "degrees");
        if (column->index != NO_COLUMN && column->rival != NO_COLUMN)
            return fail(error,
                        "columns %zu and %zu could both be %s; choose one, as in --columns %s=%zu. The columns are %s",
                        column->index + 1, column->rival + 1, role_names[role], role_names[role], column->index + 1,
                        headings_describe(headings, count).text);
    }
    return true;
}

void column_describe(const struct column *column, enum role role, struct columns_text *out)
{
    text_append(out->text, sizeof out->text, "%s%s=\"%s\"", *out->text ? ", " : "", role_names[role], column->heading);
    if (column->unit && column->unit->quantity == QUANTITY_LENGTH && column->unit->scale != 1)
        text_append(out->text, sizeof out->text, " (in units of %g m)", column->unit->scale);
}

static bool append_heading(struct columns_text *out, const char *heading)
{
    char shown[48];
    if (strlen(out->text) + 2 * sizeof shown >= sizeof out->text)
        return false;
    text_append(out->text, sizeof out->text, "%s\"%s\"", *out->text ? ", " : "",
                text_printable(shown, sizeof shown, heading));
    return true;
}

struct columns_text headings_describe(char *const *headings, size_t count)
{
    struct columns_text out = {""};
    size_t shown = 0;
    while (shown < count && append_heading(&out, headings[shown]))
        shown++;
    if (shown == count)
        return count ? out : (struct columns_text){"none"};

    out = (struct columns_text){""};
    shown = 0;
    for (int likely = 1; likely >= 0; likely--)
        for (size_t i = 0; i < count; i++) {
            const struct heading heading = heading_read(headings[i]);
            const bool telling = heading_suggests(&heading, ROLE_X) || heading_suggests(&heading, ROLE_BAND) ||
                                 heading_has_part(&heading, "power width floor");
            shown += telling == likely && append_heading(&out, headings[i]) ? 1U : 0U;
        }
    text_append(out.text, sizeof out.text, " and %zu more", count - shown);
    return out;
}

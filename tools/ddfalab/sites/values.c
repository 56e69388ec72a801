#include "tools/ddfalab/sites/values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/sites/tuning.h"

#define FLOOR_MAX 200

static bool is_one_of(const char *cell, const char *words)
{
    char word[16];
    if (isdigit((unsigned char)*cell) || !text_copy(word, sizeof word, cell))
        return false;
    for (char *c = word; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return word_rank(words, word) != SIZE_MAX;
}

bool value_is_missing(const char *cell)
{
    return !*cell || is_one_of(cell, "- -- \xe2\x80\x93 \xe2\x80\x94 n/a #n/a na nan null none");
}

bool value_refuse(const struct column *column, const char *cell, const char *wanted, struct error *error)
{
    if (!*cell)
        return fail(error, "%s is empty, but must be %s", column->heading, wanted);
    return fail(error, "%s is \"%.60s\", but must be %s", column->heading, cell, wanted);
}

/* *unit becomes the cell's, else the column's, else NULL. Fails unless it is of one of the quantities. */
static bool read_quantity(const struct column *column, const char *cell, unsigned quantities,
                          struct number_style *style, size_t place, double *number, const struct table_unit **unit)
{
    char plain[NUMBER_SIZE];
    if (!number_normalise(cell, plain, style, place))
        return false;
    *unit = column->unit;
    if (parse_number(plain, number))
        return true;
    char *end = plain + strlen(plain);
    while (end > plain && !isdigit((unsigned char)end[-1]) && end[-1] != '.')
        end--;
    *unit = unit_find(end + strspn(end, " "));
    *end = '\0';
    return *unit && (*unit)->quantity & quantities && parse_number(plain, number);
}

bool value_length(const struct column *column, const char *cell, struct number_style *style, size_t place,
                  double *length_m, struct error *error)
{
    const struct table_unit *unit = NULL;
    const bool valid = read_quantity(column, cell, QUANTITY_LENGTH, style, place, length_m, &unit);
    if (valid && unit)
        *length_m *= unit->scale;
    return (valid && fabs(*length_m) <= POSITION_LIMIT_M) ||
           value_refuse(column, cell, "a number of metres, such as -12.5, within 1e8 of 0", error);
}

bool value_power(const struct column *column, const char *cell, double full_dbm, double *power_dbm, struct error *error)
{
    const struct table_unit *unit = NULL;
    /* Controllers put it after their own name for it, as in "High (23 dBm)". */
    const char *const bracket = strchr(cell, '('), *const number =
                                                       bracket && strstr(bracket, "dBm)") ? bracket + 1 : cell;
    const bool valid = read_quantity(column, number, QUANTITY_POWER | QUANTITY_SHARE, NULL, 0, power_dbm, &unit);
    const bool share = valid && unit && unit->quantity == QUANTITY_SHARE;
    if (share && (isnan(full_dbm) || *power_dbm <= 0 || *power_dbm > 100))
        return value_refuse(column, cell,
                            isnan(full_dbm) ? "in dBm, since per cent of signal has no fixed meaning"
                                            : "above 0 and up to 100 per cent",
                            error);
    if (valid && unit)
        *power_dbm =
            unit->decibels ? *power_dbm + unit->scale : to_db(*power_dbm * unit->scale) + (share ? full_dbm : 0);
    return (valid && *power_dbm >= POWER_MIN_DBM && *power_dbm <= POWER_MAX_DBM) ||
           value_refuse(column, cell, "a number of dBm from -200 to 100, or a power such as 50 mW", error);
}

static bool read_load(const struct column *column, const char *cell, struct radio *radio)
{
    const struct table_unit *unit = NULL;
    double load = 0;
    if (!read_quantity(column, cell, QUANTITY_SHARE, NULL, 0, &load, &unit) || load < 0 || load > 100)
        return false;
    radio->bare_load = unit ? NAN : load;
    radio->cluster.idle = 1 - load * (unit ? unit->scale : 1);
    return true;
}

static bool read_flag(const char *cell, bool *flag)
{
    const struct heading word = heading_read(cell);
    *flag = word_rank("yes y true 1 on x fixed enabled ja oui wahr", word.whole) != SIZE_MAX;
    return *flag || word_rank("no n false 0 off disabled nein non falsch", word.whole) != SIZE_MAX;
}

/* A "status" of 0 may well mean that all is well. */
static bool read_enabled(const struct column *column, const char *cell, struct radio *radio)
{
    bool flag = false;
    if (!read_flag(cell, &flag) || (isdigit((unsigned char)*cell) && strcasestr(column->heading, "stat")))
        return false;
    radio->off |= flag == (strcasestr(column->heading, "disabled") != NULL);
    return true;
}

/* Such as "3", "3rd", "Floor 3", "ground" or "B1". */
static bool read_floor(const char *cell, double *number)
{
    const struct heading words = heading_read(cell);
    const char *const digits = cell + strcspn(cell, "0123456789");
    const bool below =
        (digits > cell && (digits[-1] == '-' || (digits == cell + 1 && tolower((unsigned char)*cell) == 'b'))) ||
        heading_has_word(&words, "basement ug");
    char *end = NULL;
    *number = *digits ? strtod(digits, &end) : below;
    *number *= below ? -1 : 1;
    if (!*digits)
        return below || heading_has_word(&words, "ground g gf eg rdc");
    return fabs(*number) <= FLOOR_MAX && !strpbrk(end, "123456789");
}

bool value_read(const struct column *column, enum role role, const char *cell, const struct site_options *options,
                struct radio *radio, struct error *error)
{
    struct cluster *const cluster = &radio->cluster, other = {0};
    const bool of_transmitter = role >= ROLE_BAND && role <= ROLE_TX_POWER;
    if (of_transmitter && is_one_of(cell, "off disabled aus")) {
        radio->off |= role == ROLE_BAND || role == ROLE_TX_POWER;
        return true;
    }
    if (of_transmitter && is_one_of(cell, "auto")) {
        radio->has_channel |= role == ROLE_BAND;
        return true;
    }
    switch (role) {
    case ROLE_BAND:
        radio->has_channel = true;
        return tuning_read_channel(cell, options->wifi, cluster) ||
               value_refuse(column, cell,
                            "a band's number from 1 to 255, or a channel such as 36/80 or off (--columns band=none "
                            "ignores the column)",
                            error);
    case ROLE_WIDTH:
        return tuning_read_width(cell, cluster) ||
               value_refuse(column, cell, "20, 40, 80, 160 or 320 MHz, or a mode such as HE80", error);
    case ROLE_CENTRE:
        if (!tuning_read_channel(cell, true, &other))
            return value_refuse(column, cell, "a channel's number or frequency", error);
        radio->centre = other.band;
        return true;
    case ROLE_SPECTRUM:
        if (!tuning_read_part(cell, &other))
            return value_refuse(column, cell, "2.4, 5 or 6 GHz", error);
        /* A vendor's code may happen to be 5 or 6. */
        if (!cluster->ghz && (!cluster->band || tuning_exists(other.ghz, cluster->band)))
            cluster->ghz = other.ghz;
        return true;
    case ROLE_TX_POWER:
        return value_power(column, cell, options->full_power_dbm, &cluster->tx_power_dbm, error);
    case ROLE_ENABLED:
        return read_enabled(column, cell, radio) || value_refuse(column, cell, "on or off", error);
    case ROLE_FLOOR:
        return read_floor(cell, &radio->floor) || value_refuse(column, cell, "a floor such as 2, ground or B1", error);
    case ROLE_LOAD:
        return read_load(column, cell, radio) || value_refuse(column, cell, "from 0 to 1, or per cent", error);
    case ROLE_FIXED:
        return read_flag(cell, &cluster->fixed) || value_refuse(column, cell, "yes or no", error);
    default:
        return value_power(column, cell, NAN, &radio->signal_dbm, error);
    }
}

bool value_is_wkt(const char *cell)
{
    const char *const semicolon = strchr(cell, ';');
    cell = semicolon && strncasecmp(cell, "SRID=", strlen("SRID=")) == 0 ? semicolon + 1 : cell;
    return strncasecmp(cell, "POINT", strlen("POINT")) == 0 && strchr(cell, '(');
}

static bool read_wkt(char *text, struct position *position)
{
    char *rest = strchr(text, '(') + 1;
    double *const axes[] = {&position->x_m, &position->y_m, &position->z_m};
    /* The third number of POINT M is a measure, not a height. */
    const size_t wanted = strcasestr(text, " M") ? 2 : 3;
    size_t count = 0;
    if (text[strlen(text) - 1] != ')')
        return false;
    for (const char *word; count < wanted && (word = strsep(&rest, " )"));)
        if (*word && (!parse_number(word, axes[count]) || fabs(*axes[count++]) > POSITION_LIMIT_M))
            return false;
    return count >= 2;
}

static bool read_pair(char *text, bool longitude_first, struct position *position)
{
    text += strspn(text, "([ ");
    text[strcspn(text, ")]")] = '\0';
    /* With decimal commas, something else stands between the two. */
    char *second = strchr(text, ';');
    second = second ? second : strstr(text, ", ");
    second = second ? second : strchr(text, strchr(text, ' ') ? ' ' : ',');
    if (!second)
        return false;
    *second++ = '\0';
    return number_read_degrees(text_trim(longitude_first ? second : text), "NS", &position->y_m) &&
           number_read_degrees(text_trim(longitude_first ? text : second), "EW", &position->x_m) &&
           fabs(position->y_m) <= 90 && position->x_m >= -180 && position->x_m <= 360;
}

bool value_point(const struct column *column, const char *cell, struct position *position, struct error *error)
{
    char text[4 * NUMBER_SIZE];
    const struct heading heading = heading_read(column->heading);
    return (text_copy(text, sizeof text, cell) &&
            (value_is_wkt(text)
                 ? read_wkt(text, position)
                 : read_pair(text, heading_has_part(&heading, "lonlat lnglat longlat longitudelat"), position))) ||
           value_refuse(column, cell,
                        "a point such as \"50.8468, 4.3524\" (latitude first) or \"POINT (4.3524 50.8468)\"", error);
}

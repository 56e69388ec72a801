#include "tools/ddfalab/sites/values.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text.h"
#include "common/units.h"
#include "common/wifi/spectrum.h"

#define FLOOR_MAX 200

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
    const bool valid = read_quantity(column, cell, QUANTITY_POWER | QUANTITY_SHARE, NULL, 0, power_dbm, &unit);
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

/* What may follow a channel's number: "6 (20 MHz)", "36/80", "36 @ 80MHz", "6+". */
static bool is_remark(const char *text)
{
    text += strspn(text, " ");
    return !*text || strchr("([/@", *text) || (strchr("+-*", *text) && !text[1]);
}

bool value_band(const struct column *column, const char *cell, uint8_t *band, struct error *error)
{
    *band = 0;
    if (strcasecmp(cell, "auto") == 0)
        return true;
    if (strncasecmp(cell, "auto (", strlen("auto (")) == 0 && isdigit((unsigned char)cell[strlen("auto (")]))
        cell += strlen("auto (");
    char digits[NUMBER_SIZE], plain[NUMBER_SIZE];
    const size_t length = strspn(cell, "+0123456789.,");
    const char *const rest = cell + length + strspn(cell + length, " )");
    snprintf(digits, sizeof digits, "%.*s", (int)(length > 1 && cell[length - 1] == '+' ? length - 1 : length), cell);
    double number = 0;
    const bool valid = number_normalise(digits, plain, NULL, 0) && parse_number(plain, &number) &&
                       number == floor(number) && number < 1e5;
    if (valid && number >= BAND_NUMBERS && (is_remark(rest) || strcasecmp(rest, "MHz") == 0))
        *band = wifi_number(wifi_ghz((int64_t)number), (int64_t)number);
    else if (valid && number >= 1 && is_remark(rest))
        *band = (uint8_t)number;
    return *band ||
           value_refuse(column, cell, "a band's number from 1 to 255 (--columns band=none ignores the column)", error);
}

bool value_idle(const struct column *column, const char *cell, double *idle, struct error *error)
{
    const struct table_unit *unit = NULL;
    double load = 0;
    const bool valid = read_quantity(column, cell, QUANTITY_SHARE, NULL, 0, &load, &unit);
    *idle = unit ? 1 - load * unit->scale : -1 - load;
    return (valid && load >= 0 && load <= 100) ||
           value_refuse(column, cell, "from 0 to 1, or per cent (--columns load=none ignores the column)", error);
}

bool value_flag(const struct column *column, const char *cell, bool *flag, struct error *error)
{
    const struct heading word = heading_read(cell);
    *flag = word_rank("yes y true 1 on x fixed ja oui wahr", word.whole) != SIZE_MAX;
    return *flag || word_rank("no n false 0 off nein non falsch", word.whole) != SIZE_MAX ||
           value_refuse(column, cell, "yes or no (--columns fixed=none ignores the column)", error);
}

bool value_floor(const char *cell, double *number)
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

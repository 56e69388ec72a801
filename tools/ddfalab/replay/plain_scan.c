/* Nearly every line is a scan, and jansson takes several times longer over one than the node does. This reads the one
 * spelling that common/record/write.c gives them, and declines any other. */
#include <ctype.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/replay/line.h"

/* Each of these moves *at past what it has taken. */
static bool take(const char **at, const char *text)
{
    const char *end = *at;
    for (; *text; text++, end++)
        if (*end != *text)
            return false;
    *at = end;
    return true;
}

/* Appends them to *value, which may wrap, and returns their count. */
static int take_digits(const char **at, uint64_t *value)
{
    const char *const start = *at, *end = start;
    uint64_t sum = *value;
    for (; *end >= '0' && *end <= '9'; end++)
        sum = 10 * sum + (uint64_t)(*end - '0');
    *value = sum;
    *at = end;
    return (int)(end - start);
}

/* digits / 10^places as strtod would round it, but several times as fast; or NAN where the spare bits of a long double
 * cannot settle the rounding. */
static double quick_decimal(uint64_t digits, size_t places)
{
    static const long double tens[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,  1e10L,
                                       1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L, 1e21L,
                                       1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L, 1e28L, 1e29L, 1e30L, 1e31L};
    if (places >= ARRAY_LENGTH(tens))
        return NAN;
    const long double near = (long double)digits / tens[places], error = 4 * LDBL_EPSILON * near;
    return (double)(near - error) == (double)(near + error) ? (double)near : NAN;
}

/* strtod alone would take much that is not JSON. */
static bool take_number(const char **at, const char *key, double *number)
{
    if (!take(at, key))
        return false;
    const char *const start = *at;
    const bool negative = take(at, "-");
    uint64_t digits = 0, exponent = 0;
    const int whole = take(at, "0") ? 1 : take_digits(at, &digits);
    const bool pointed = take(at, ".");
    const int places = pointed ? take_digits(at, &digits) : 0;
    if (whole == 0 || whole > 18 || (pointed && places == 0) || (take(at, "e-") && take_digits(at, &exponent) != 2))
        return false;
    *number = negative || whole + places > 19 ? NAN : quick_decimal(digits, (size_t)(exponent + (uint64_t)places));
    if (isnan(*number))
        *number = strtod(start, NULL);
    return true;
}

static bool take_band(const char **at, uint8_t *band)
{
    unsigned number = 0;
    for (const bool plain = **at != '0'; plain && isdigit((unsigned char)**at) && number < BAND_NUMBERS; ++*at)
        number = 10 * number + (unsigned)(**at - '0');
    *band = (uint8_t)number;
    return number > 0 && number < BAND_NUMBERS;
}

static bool take_figures(const char **at, const char *key, double *figures)
{
    if (!take(at, key))
        return false;
    uint8_t last = 0, band = 0;
    for (; !take(at, "}"); last = band)
        if (!take(at, last ? ",\"" : "\"") || !take_band(at, &band) || band <= last ||
            !take_number(at, "\":", &figures[band]) || !figure_is_sane(figures[band]))
            return false;
    return true;
}

bool record_line_parse_plain_scan(const char *text, size_t length, struct record_line *line)
{
    const char *at = text;
    double wall_s = 0, utc_offset_s = 0, clock_s = 0, uptime_s = 0;
    line->band = line->wants = 0;
    if (!take_number(&at, RECORD_OPENING "scan\",\"time\":", &wall_s) ||
        !take_number(&at, ",\"utc_offset_s\":", &utc_offset_s) || !take_number(&at, ",\"clock_s\":", &clock_s) ||
        !take_number(&at, ",\"uptime_s\":", &uptime_s) || !moment_is_sane(wall_s, utc_offset_s, clock_s, uptime_s) ||
        !take(&at, ",\"band\":") || !(take(&at, "null") || take_band(&at, &line->band)) ||
        (take(&at, ",\"wants\":") && !take_band(&at, &line->wants)) || !take(&at, ",\"result\":\"valid\",\"unit\":\""))
        return false;
    line->event = RECORD_SCAN;
    line->now = (struct moment){clock_s, uptime_s, wall_s, (int32_t)utc_offset_s};

    struct scan *const scan = &line->scan;
    scan_init(scan, SCAN_VALID);
    while (scan->unit < COST_UNITS && !take(&at, cost_unit_names[scan->unit]))
        scan->unit++;
    if (scan->unit == COST_UNITS || !take(&at, "\""))
        return false;
    scan->exact = take(&at, ",\"exact\":true");
    if (!take_figures(&at, ",\"cost\":{", scan->cost))
        return false;
    if (scan->unit == COST_POWER)
        memcpy(scan->power_mw, scan->cost, sizeof scan->cost);
    else if (!take_figures(&at, ",\"power_mw\":{", scan->power_mw))
        return false;
    if (scan->unit == COST_AIRTIME) {
        memset(line->airtime_percent, 0, sizeof line->airtime_percent);
        if (!take_figures(&at, ",\"airtime_percent\":{", line->airtime_percent))
            return false;
    }
    return take(&at, "}") && at == text + length;
}

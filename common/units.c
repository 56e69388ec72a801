#include "common/units.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text.h"

#define QUANTITY_MAX 128
#define TYPOGRAPHIC_MINUS "\xe2\x88\x92"

struct unit {
    const char *name;
    double factor;
};

/* The list of units ends with a NULL name. */
static bool parse_quantity(const char *text, const struct unit *units, double *value)
{
    char copy[QUANTITY_MAX];
    if (!text_copy(copy, sizeof copy, text))
        return false;
    char *start = text_trim(copy);
    if (strncmp(start, TYPOGRAPHIC_MINUS, 3) == 0) {
        start += 2;
        *start = '-';
    }
    char *end = NULL;
    const double number = strtod(start, &end);
    /* strtod also takes hexadecimal, "inf" and "nan". */
    if (end == start || strspn(start, "+-.0123456789eE") < (size_t)(end - start))
        return false;
    const char *const unit = text_trim(end);
    for (; units->name; units++) {
        if (strcasecmp(unit, units->name) == 0 && isfinite(number * units->factor)) {
            *value = number * units->factor;
            return true;
        }
    }
    return false;
}

bool parse_number(const char *text, double *number)
{
    static const struct unit units[] = {{"", 1}, {NULL, 0}};
    return parse_quantity(text, units, number);
}

bool parse_unsigned(const char *text, uint64_t *number)
{
    char copy[QUANTITY_MAX];
    if (!text_copy(copy, sizeof copy, text))
        return false;
    const char *const digits = text_trim(copy);
    if (!*digits || digits[strspn(digits, "0123456789")])
        return false;
    errno = 0;
    *number = strtoull(digits, NULL, 10);
    return errno == 0;
}

bool parse_duration(const char *text, double *span_s)
{
    static const struct unit units[] = {{"", 1},     {"us", 1e-6}, {"ms", 1e-3}, {"s", 1},      {"sec", 1}, {"m", 60},
                                        {"min", 60}, {"h", 3600},  {"d", 86400}, {"w", 604800}, {NULL, 0}};
    return parse_quantity(text, units, span_s);
}

bool parse_power(const char *text, double *power_dbm)
{
    static const struct unit logarithmic[] = {{"", 1}, {"dBm", 1}, {NULL, 0}};
    static const struct unit linear[] = {{"mW", 1}, {"W", 1e3}, {NULL, 0}};
    if (parse_quantity(text, logarithmic, power_dbm))
        return true;
    double power_mw = 0;
    if (!parse_quantity(text, linear, &power_mw) || power_mw <= 0)
        return false;
    *power_dbm = to_db(power_mw);
    return true;
}

bool parse_decibels(const char *text, double *ratio_db)
{
    static const struct unit units[] = {{"", 1}, {"dB", 1}, {NULL, 0}};
    return parse_quantity(text, units, ratio_db);
}

bool parse_percent(const char *text, double *percent)
{
    static const struct unit units[] = {{"", 1}, {"%", 1}, {NULL, 0}};
    return parse_quantity(text, units, percent);
}

bool parse_size(const char *text, double *size_bytes)
{
    static const struct unit units[] = {{"", 1},         {"B", 1},    {"k", 1e3},      {"kB", 1e3},
                                        {"KiB", 0x1p10}, {"M", 1e6},  {"MB", 1e6},     {"MiB", 0x1p20},
                                        {"G", 1e9},      {"GB", 1e9}, {"GiB", 0x1p30}, {NULL, 0}};
    return parse_quantity(text, units, size_bytes);
}

bool parse_distance(const char *text, double *distance_m)
{
    static const struct unit units[] = {{"", 1}, {"m", 1}, {"km", 1e3}, {NULL, 0}};
    return parse_quantity(text, units, distance_m);
}

bool parse_frequency(const char *text, double *frequency_hz)
{
    static const struct unit units[] = {{"", 1},      {"Hz", 1},  {"k", 1e3},   {"kHz", 1e3}, {"M", 1e6},
                                        {"MHz", 1e6}, {"G", 1e9}, {"GHz", 1e9}, {NULL, 0}};
    return parse_quantity(text, units, frequency_hz);
}

struct duration_text format_duration(double span_s)
{
    struct duration_text out;
    const double minutes = round(span_s / 60);
    const double hours = floor(minutes / 60);
    if (span_s > 0 && span_s < 0.9995)
        snprintf(out.text, sizeof out.text, "%.3g ms", span_s * 1e3);
    else if (span_s < 120)
        snprintf(out.text, sizeof out.text, "%g s", round(span_s * 10) / 10);
    else if (hours < 2)
        snprintf(out.text, sizeof out.text, "%.0f min", minutes);
    else if (hours < 48)
        snprintf(out.text, sizeof out.text, "%.0f h %.0f min", hours, fmod(minutes, 60));
    else
        snprintf(out.text, sizeof out.text, "%.0f days", round(hours / 24));
    return out;
}

#include "tools/ddfalab/model/interferer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

#define PERIOD_MIN_S 1e-3
#define TIME_MAX_S (365 * 86400.0)

enum key {
    KEY_X,
    KEY_Y,
    KEY_Z,
    KEY_POWER,
    KEY_FROM,
    KEY_ON,
    KEY_OFF,
    KEY_HOP,
    KEY_BAND,
    KEYS,
};

static const char *const key_names[] = {"x", "y", "z", "power", "from", "on", "off", "hop", "band", NULL};

struct quantity {
    bool (*parse)(const char *text, double *value);
    double min, max;
    const char *unit, *example;
};

static bool read_quantity(enum key key, const char *text, double *value, struct error *error)
{
    static const struct quantity place = {parse_distance, -POSITION_LIMIT_M, POSITION_LIMIT_M, "m", "4.5"};
    static const struct quantity power = {parse_power, POWER_MIN_DBM, POWER_MAX_DBM, "dBm", "10dBm"};
    static const struct quantity moment = {parse_duration, 0, TIME_MAX_S, "s", "30s"};
    static const struct quantity period = {parse_duration, PERIOD_MIN_S, TIME_MAX_S, "s", "5s"};
    static const struct quantity *const quantities[KEY_BAND] = {&place,  &place,  &place,  &power,
                                                                &moment, &period, &period, &period};
    const struct quantity *const quantity = quantities[key];
    if (!quantity->parse(text, value))
        return fail(error, "cannot read %s=%.40s; write it as in %s=%s", key_names[key], text, key_names[key],
                    quantity->example);
    return (*value >= quantity->min && *value <= quantity->max) ||
           fail(error, "%s=%.40s is out of range; give %.9g to %.9g %s", key_names[key], text, quantity->min,
                quantity->max, quantity->unit);
}

static bool read_band(const char *text, const struct band_list *bands, uint8_t *band, struct error *error)
{
    uint8_t number = 0;
    *band = band_parse(text, &number) ? band_list_index(bands, number) : NO_BAND;
    return *band != NO_BAND ||
           fail(error, "band=%.40s is not among the bands; choose from %s", text, band_list_format(bands).text);
}

static bool find_key(const char *name, enum key *key, struct error *error)
{
    for (*key = 0; *key < KEYS; ++*key)
        if (strcasecmp(name, key_names[*key]) == 0)
            return true;
    return fail(error, "unknown key \"%.40s\"; the keys are x, y, z, band, power, from, on, off and hop", name);
}

static bool read_items(char *text, const struct band_list *bands, struct interferer *interferer, struct error *error)
{
    struct position *const at = &interferer->position;
    double *const values[KEY_BAND] = {
        &at->x_m,          &at->y_m,           &at->z_m,          &interferer->power_dbm, &interferer->from_s,
        &interferer->on_s, &interferer->off_s, &interferer->hop_s};
    bool given[KEYS] = {false};
    while (text) {
        char *const item = text_trim(strsep(&text, ","));
        if (!*item)
            continue;
        char *const equals = strchr(item, '=');
        if (!equals)
            return fail(error, "\"%.40s\" is not KEY=VALUE; write it as in x=4.5,y=4.5,band=2,power=10dBm", item);
        *equals = '\0';
        enum key key;
        if (!find_key(text_trim(item), &key, error))
            return false;
        if (given[key])
            return fail(error, "%s is given twice; repeat --interferer for a second interferer", key_names[key]);
        given[key] = true;
        const char *const value = text_trim(equals + 1);
        if (key == KEY_BAND ? !read_band(value, bands, &interferer->band, error)
                            : !read_quantity(key, value, values[key], error))
            return false;
    }
    if (!given[KEY_X] || !given[KEY_Y])
        return fail(error, "it needs a place; give both x and y, as in x=4.5,y=4.5");
    return given[KEY_ON] == given[KEY_OFF] || fail(error, "on and off go together; give both, as in on=5s,off=5s");
}

bool interferer_parse(const char *spec, const struct band_list *bands, struct interferer *interferer,
                      struct error *error)
{
    *interferer = (struct interferer){0};
    char *const copy = xstrdup(spec);
    const bool read = read_items(copy, bands, interferer, error);
    free(copy);
    return read || fail_in(error, "--interferer %.120s", spec);
}

/* The whole periods since from_s. The division alone may round a period's first instant into the one before. */
static double periods_past(double from_s, double period_s, double time_s)
{
    const double periods = floor((time_s - from_s) / period_s);
    if (from_s + periods * period_s > time_s)
        return periods - 1;
    return from_s + (periods + 1) * period_s <= time_s ? periods + 1 : periods;
}

uint8_t interferer_band_at(const struct interferer *interferer, uint8_t band_count, double time_s, double *until_s)
{
    const double from_s = interferer->from_s;
    *until_s = time_s < from_s ? from_s : INFINITY;
    if (time_s < from_s)
        return NO_BAND;
    if (interferer->on_s > 0) {
        const double cycle_s = interferer->on_s + interferer->off_s;
        const double cycles = periods_past(from_s, cycle_s, time_s);
        const double dark_s = from_s + cycles * cycle_s + interferer->on_s;
        *until_s = time_s < dark_s ? dark_s : from_s + (cycles + 1) * cycle_s;
        if (time_s >= dark_s)
            return NO_BAND;
    }
    if (interferer->hop_s == 0)
        return interferer->band;
    const double hops = periods_past(from_s, interferer->hop_s, time_s);
    *until_s = fmin(*until_s, from_s + (hops + 1) * interferer->hop_s);
    return (uint8_t)fmod(interferer->band + hops, band_count);
}

double interferer_first_round_end_s(const struct interferer *interferer, uint8_t band_count)
{
    return interferer->from_s + fmax(interferer->on_s + interferer->off_s, interferer->hop_s * band_count);
}

bool interferer_is_steady(const struct interferer *interferer)
{
    return interferer->from_s == 0 && interferer->on_s == 0 && interferer->hop_s == 0;
}

struct interferer_name interferer_name(uint32_t index)
{
    struct interferer_name name;
    snprintf(name.text, sizeof name.text, "interferer-%u", index + 1);
    return name;
}

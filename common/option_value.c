/* Turns an option's text into its field, and says what would have been accepted when that fails. */
#include "common/options.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

/* The overlap of two 22 MHz Wi-Fi channels whose centres lie 5 MHz apart for each step. */
#define WIFI_WIDTH_MHZ 22.0
#define WIFI_STEP_MHZ 5.0

struct quantity {
    bool (*parse)(const char *text, double *value);
    const char *kind;
    const char *unit;
};

static const struct quantity quantities[] = {
    [OPTION_NUMBER] = {parse_number, "a number", ""},
    [OPTION_DURATION] = {parse_duration, "a time with its unit (ms, s, min, h, d or w)", "s"},
    [OPTION_POWER] = {parse_power, "a power in dBm or mW", "dBm"},
    [OPTION_POWER_MW] = {parse_power, "a power in dBm or mW", "dBm"},
    [OPTION_DECIBELS] = {parse_decibels, "a ratio in dB", "dB"},
    [OPTION_PERCENT] = {parse_percent, "a share in per cent", "%"},
    [OPTION_SIZE] = {parse_size, "a size in kB, MB or GB", " bytes"},
    [OPTION_DISTANCE] = {parse_distance, "a distance in m or km", "m"},
};

static bool set_quantity(const struct option_spec *option, const char *value, double *field, struct error *error)
{
    const struct quantity *const quantity = &quantities[option->type];
    double number = 0;
    const bool readable = quantity->parse(value, &number);
    if (!readable || number < option->min || number > option->max)
        return fail(error, "%s; give %s, from %.10g%s to %.10g%s", readable ? "out of range" : "malformed",
                    quantity->kind, option->min, quantity->unit, option->max, quantity->unit);
    *field = option->type == OPTION_POWER_MW ? from_db(number) : number;
    return true;
}

static bool set_integer(const struct option_spec *option, const char *value, uint64_t *field, struct error *error)
{
    uint64_t number = 0;
    const bool readable = parse_unsigned(value, &number);
    if (!readable || (double)number < option->min || (double)number > option->max)
        return fail(error, "%s; give a whole number from %.0f to %.0f", readable ? "out of range" : "malformed",
                    option->min, option->max);
    *field = number;
    return true;
}

static bool set_text(const struct option_spec *option, const char *value, char *field, struct error *error)
{
    if (!text_is_utf8(value))
        return fail(error, "not UTF-8; give it in that encoding");
    return text_copy(field, option->size, value) || fail(error, "too long; give at most %zu bytes", option->size - 1);
}

static bool set_flag(const char *value, bool *field, struct error *error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++) {
        if (strcasecmp(value, words[i]) == 0) {
            *field = i % 2;
            return true;
        }
    }
    return fail(error, "malformed; give yes or no");
}

static bool set_choice(const struct option_spec *option, const char *value, unsigned *field, struct error *error)
{
    error_format(error, "unknown; give one of");
    for (unsigned i = 0; option->choices[i]; i++) {
        if (strcasecmp(value, option->choices[i]) == 0) {
            *field = i;
            return true;
        }
        text_append(error->text, sizeof error->text, "%s %s", i ? "," : "", option->choices[i]);
    }
    return false;
}

/* Reads up to limit quantities, split at commas or, if there are none, at blanks. Returns 0 on failure. */
static size_t parse_list(const char *value, bool (*parse)(const char *, double *), double *numbers, size_t limit)
{
    char copy[CONFIG_TEXT_SIZE];
    if (!text_copy(copy, sizeof copy, value))
        return 0;
    const bool commas = strchr(copy, ',') != NULL;
    size_t count = 0;
    char *rest = copy;
    for (const char *item; (item = strsep(&rest, commas ? "," : " \t"));)
        if ((commas || *item) && (count == limit || !parse(item, &numbers[count++])))
            return 0;
    return count;
}

static bool set_position(const struct option_spec *option, const char *value, struct position *field,
                         struct error *error)
{
    double axes_m[3] = {0};
    if (parse_list(value, parse_distance, axes_m, 3) < 2)
        return fail(error, "malformed; give x, y or x, y, z in metres, such as 12.5, 40");
    for (size_t i = 0; i < 3; i++)
        if (axes_m[i] < option->min || axes_m[i] > option->max)
            return fail(error, "out of range; give metres from %g to %g", option->min, option->max);
    *field = (struct position){axes_m[0], axes_m[1], axes_m[2]};
    return true;
}

static bool set_leakage(const char *value, struct leakage *field, struct error *error)
{
    struct leakage leakage = {0};
    if (strcasecmp(value, "wifi") == 0) {
        for (; (leakage.steps + 1) * WIFI_STEP_MHZ < WIFI_WIDTH_MHZ; leakage.steps++)
            leakage.ratio[leakage.steps] = 1 - (leakage.steps + 1) * WIFI_STEP_MHZ / WIFI_WIDTH_MHZ;
    } else {
        leakage.steps = (uint8_t)parse_list(value, parse_decibels, leakage.ratio, LEAKAGE_STEPS_MAX);
        /* People write a loss both as 20 dB and as -20 dB, and a gain makes no sense. */
        for (size_t i = 0; i < leakage.steps; i++)
            leakage.ratio[i] = from_db(-fabs(leakage.ratio[i]));
    }
    if (leakage.steps == 0)
        return fail(error, "malformed; give wifi, or up to %d losses for bands 1, 2, ... apart, such as -20dB, -40dB",
                    LEAKAGE_STEPS_MAX);
    *field = leakage;
    return true;
}

/* Such as "26: 10dB, 11: -3dB". */
static bool set_bias(const struct option_spec *option, const char *value, double *field, struct error *error)
{
    char copy[CONFIG_TEXT_SIZE];
    if (!set_text(&(struct option_spec){.size = sizeof copy}, value, copy, error))
        return false;
    double bias_db[BAND_NUMBERS] = {0};
    bool named[BAND_NUMBERS] = {false};
    char *rest = *copy ? copy : NULL;
    for (char *item; (item = strsep(&rest, ","));) {
        const char *const number = text_trim(strsep(&item, ":"));
        uint8_t band = 0;
        if (!item || !band_parse(number, &band) || !parse_decibels(item, &bias_db[band]))
            return fail(error, "malformed at \"%.20s\"; give bands with ratios, such as 26: 10dB, 11: -3dB", number);
        if (bias_db[band] < option->min || bias_db[band] > option->max)
            return fail(error, "out of range for band %u; give %gdB to %gdB", band, option->min, option->max);
        if (named[band])
            return fail(error, "band %u comes twice; give it one ratio", band);
        named[band] = true;
    }
    memcpy(field, bias_db, sizeof bias_db);
    return true;
}

static bool set_group(const struct option_spec *option, const char *value, char *field, struct error *error)
{
    uint8_t address[sizeof(struct in6_addr)];
    const bool ipv4 = inet_pton(AF_INET, value, address) == 1 && (address[0] & 0xf0) == 0xe0;
    if (!ipv4 && !(inet_pton(AF_INET6, value, address) == 1 && address[0] == 0xff))
        return fail(error, "not a multicast address; give one such as 239.255.77.0 or ff12::ddfa:0");
    return set_text(option, value, field, error);
}

static bool set_field(const struct option_spec *option, const char *value, void *field, struct error *error)
{
    switch (option->type) {
    case OPTION_TEXT:
    case OPTION_PATH:
        return set_text(option, value, field, error);
    case OPTION_FLAG:
        return set_flag(value, field, error);
    case OPTION_CHOICE:
        return set_choice(option, value, field, error);
    case OPTION_INTEGER:
        return set_integer(option, value, field, error);
    case OPTION_BAND:
        return band_parse(value, field) || fail(error, "malformed; give a band number from 1 to 255");
    case OPTION_BANDS:
        if (band_list_parse(value, field, error))
            return true;
        text_append(error->text, sizeof error->text, "; give 2 to 64 numbers or ranges, such as 1, 6, 11 or 11-26");
        return false;
    case OPTION_BIAS:
        return set_bias(option, value, field, error);
    case OPTION_POSITION:
        return set_position(option, value, field, error);
    case OPTION_LEAKAGE:
        return set_leakage(value, field, error);
    case OPTION_WINDOW:
        return window_parse(value, field) ||
               fail(error, "malformed; give two different local times, such as 02:00-05:00");
    case OPTION_GROUP:
        return set_group(option, value, field, error);
    default:
        return set_quantity(option, value, field, error);
    }
}

bool option_parse(const struct option_spec *option, const char *value, struct config *config, struct error *error)
{
    void *const field = (char *)config + option->offset;
    if (option->zero_word && strcasecmp(value, option->zero_word) == 0) {
        memset(field, 0, option->size);
        return true;
    }
    if (set_field(option, value, field, error))
        return true;
    if (option->zero_word)
        text_append(error->text, sizeof error->text, ", or %s", option->zero_word);
    return fail_in(error, "%s = \"%.80s\"", option->name, value);
}

#include "common/option_format.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

#include "common/text.h"
#include "common/units.h"

/* With fewer, %g would write large round numbers with an exponent. */
#define DIGITS_MIN 13

#define APPEND(out, ...) text_append((out)->text, sizeof(out)->text, __VA_ARGS__)

static void format_bias(const double *bias_db, int digits, struct option_text *out)
{
    for (unsigned band = 1; band < BAND_NUMBERS; band++)
        if (bias_db[band] != 0)
            APPEND(out, "%s%u: %.*gdB", *out->text ? ", " : "", band, digits, bias_db[band]);
}

static void format_leakage(const struct leakage *leakage, int digits, struct option_text *out)
{
    for (size_t i = 0; i < leakage->steps; i++)
        APPEND(out, "%s%.*gdB", i ? ", " : "", digits, to_db(leakage->ratio[i]));
}

static void format_position(const struct position *position, int digits, struct option_text *out)
{
    APPEND(out, "%.*g, %.*g", digits, position->x_m, digits, position->y_m);
    if (position->z_m != 0)
        APPEND(out, ", %.*g", digits, position->z_m);
}

static struct option_text format_field(const struct option_spec *option, const void *field, int digits)
{
    static const char *const units[] = {
        [OPTION_NUMBER] = "",   [OPTION_DURATION] = "s", [OPTION_POWER] = "dBm", [OPTION_DECIBELS] = "dB",
        [OPTION_PERCENT] = "%", [OPTION_DISTANCE] = "m", [OPTION_SIZE] = "",
    };
    struct option_text out = {""};
    switch (option->type) {
    case OPTION_TEXT:
    case OPTION_PATH:
    case OPTION_GROUP:
        APPEND(&out, "%s", (const char *)field);
        break;
    case OPTION_FLAG:
        APPEND(&out, "%s", *(const bool *)field ? "yes" : "no");
        break;
    case OPTION_CHOICE:
        APPEND(&out, "%s", option->choices[*(const unsigned *)field]);
        break;
    case OPTION_INTEGER:
        APPEND(&out, "%" PRIu64, *(const uint64_t *)field);
        break;
    case OPTION_BAND:
        APPEND(&out, "%u", *(const uint8_t *)field);
        break;
    case OPTION_BANDS:
        APPEND(&out, "%s", band_list_format(field).text);
        break;
    case OPTION_WINDOW:
        APPEND(&out, "%s", window_format(field).text);
        break;
    case OPTION_BIAS:
        format_bias(field, digits, &out);
        break;
    case OPTION_POSITION:
        format_position(field, digits, &out);
        break;
    case OPTION_LEAKAGE:
        format_leakage(field, digits, &out);
        break;
    case OPTION_POWER_MW:
        APPEND(&out, "%.*gdBm", digits, to_db(*(const double *)field));
        break;
    default:
        APPEND(&out, "%.*g%s", digits, *(const double *)field, units[option->type]);
    }
    return out;
}

static bool reads_back(const struct option_spec *option, const char *text, const struct config *config)
{
    struct config copy = *config;
    struct error ignored;
    return option_parse(option, text, &copy, &ignored) &&
           memcmp((const char *)&copy + option->offset, (const char *)config + option->offset, option->size) == 0;
}

struct option_text option_format(const struct option_spec *option, const struct config *config)
{
    const void *const field = (const char *)config + option->offset;
    struct option_text out = {""};
    const char *const word =
        option->type == OPTION_LEAKAGE && config->channel.leakage.steps ? "wifi" : option->zero_word;
    if (word && reads_back(option, word, config)) {
        APPEND(&out, "%s", word);
        return out;
    }
    for (int digits = DIGITS_MIN; digits <= DBL_DECIMAL_DIG; digits++) {
        out = format_field(option, field, digits);
        if (reads_back(option, out.text, config))
            return out;
    }
    /* The way through dB and back can lose the last bit of a power that was given in mW. */
    if (option->type == OPTION_POWER_MW)
        for (int digits = DIGITS_MIN; digits <= DBL_DECIMAL_DIG && !reads_back(option, out.text, config); digits++)
            snprintf(out.text, sizeof out.text, "%.*gmW", digits, *(const double *)field);
    return out;
}

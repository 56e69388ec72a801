#include "daemon/radio/exec/output.h"

#include <stdlib.h>
#include <string.h>

#include "common/channel.h"
#include "common/file.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/radio/exec/sweep.h"

#define ED_MAX 255.0
/* Where most readings lie below this, one of exactly 0 dBm is no measurement. */
#define FAR_BELOW_ZERO_DBM (-30.0)

struct lines {
    char *rest;
    size_t number;
    char shown[64]; /* the start of the current line, fit for a message */
};

struct readings {
    double sum[BAND_NUMBERS]; /* in the unit of scan_output.mean */
    size_t count[BAND_NUMBERS];
    size_t zeros[BAND_NUMBERS]; /* of exactly 0 dBm, which are not in those two */
    size_t far_below_zero, near_zero;
};

static char *decode(const char *bytes, size_t size, struct error *error)
{
    char *const text = file_decode(bytes, size, FILE_DEFAULT_CODE_PAGE, NULL, error);
    if (!text)
        error_format(error, "its output is not text; have it print text");
    return text;
}

/* Undoes the habits of programs that write CSV: quotes, separators at the end, and tabs or semicolons for commas. */
static char *plain_row(char *line)
{
    const bool has_commas = strchr(line, ',');
    char *out = line;
    for (const char *in = line; *in; in++) {
        if (!has_commas && (*in == ';' || (*in == '\t' && out > line && out[-1] != ',')))
            *out++ = ',';
        else if (*in != '"')
            *out++ = *in;
    }
    while (out > line && strchr(", \t", out[-1]))
        out--;
    *out = '\0';
    return line;
}

static char *next_line(struct lines *lines)
{
    while (lines->rest) {
        char *const line = text_trim(strsep(&lines->rest, "\n"));
        lines->number++;
        if (!*line || *line == '#')
            continue;
        text_printable(lines->shown, sizeof lines->shown, line);
        if (*plain_row(line))
            return line;
    }
    return NULL;
}

static bool parse_scaled(const char *text, enum exec_unit unit, double *value, struct error *error)
{
    const double top = unit == EXEC_UNIT_ED ? ED_MAX : 100;
    double reading = 0;
    if (!(unit == EXEC_UNIT_ED ? parse_number : parse_percent)(text, &reading) || reading < 0 || reading > top)
        return fail(error, "the reading is not a number from 0 to %g, as exec.unit = %s says; correct one of them", top,
                    unit == EXEC_UNIT_ED     ? "ed"
                    : unit == EXEC_UNIT_BUSY ? "busy"
                                             : "percent");
    *value = unit == EXEC_UNIT_BUSY ? reading : from_db(ed_scale_dbm(reading / top));
    return true;
}

static bool parse_dbm(const char *text, double *power_dbm, struct error *error)
{
    if (strchr(text, '%'))
        return fail(
            error,
            "the reading is in per cent; set exec.unit = percent for a level of energy, or busy for a share of time");
    if (!parse_power(text, power_dbm))
        return fail(error, "the reading is not one number; write it like -87.5, with a decimal point, and leave out a "
                           "band that was not measured");
    if (*power_dbm >= POWER_MIN_DBM && *power_dbm <= POWER_MAX_DBM)
        return true;
    return fail(error, "the power is not from %g to %g dBm; %s", POWER_MIN_DBM, POWER_MAX_DBM,
                *power_dbm > 0 && *power_dbm <= ED_MAX ? "for a scale of 0 to 255, set exec.unit = ed"
                                                       : "leave out a band that was not measured");
}

static bool add_reading(struct readings *readings, char *line, enum exec_unit unit, struct error *error)
{
    const size_t digits = strspn(line, "0123456789");
    char *const band_end = line + digits + (line[digits] == '.' ? 1 + strspn(line + digits + 1, "0") : 0);
    char *power = band_end + strspn(band_end, " \t");
    power += *power && strchr(",:=", *power);
    const bool separated = power > band_end;
    line[digits] = '\0';

    uint8_t band = 0;
    if (!separated || !band_parse(line, &band))
        return fail(error, "expected a band from 1 to 255 and its power, like \"11 -87.5\"; print all else on stderr");
    double value = 0;
    if (!(unit == EXEC_UNIT_DBM ? parse_dbm(power, &value, error) : parse_scaled(power, unit, &value, error)))
        return false;
    if (unit == EXEC_UNIT_DBM && value == 0) {
        readings->zeros[band]++;
        return true;
    }
    if (unit == EXEC_UNIT_DBM) {
        ++*(value < FAR_BELOW_ZERO_DBM ? &readings->far_below_zero : &readings->near_zero);
        value = from_db(value);
    }
    readings->sum[band] += value;
    readings->count[band]++;
    return true;
}

static void average(const struct readings *readings, struct scan_output *output)
{
    const bool zero_is_unknown = readings->far_below_zero > readings->near_zero;
    for (size_t band = 0; band < BAND_NUMBERS; band++) {
        const size_t zeros = zero_is_unknown ? 0 : readings->zeros[band];
        const size_t count = readings->count[band] + zeros;
        output->mean[band] = count ? (readings->sum[band] + (double)zeros * from_db(0)) / (double)count : NAN;
        if (zeros < readings->zeros[band] && !output->unknown_band)
            output->unknown_band = (uint8_t)band;
    }
}

static bool parse_lines(struct lines *lines, enum exec_unit unit, struct sweep *sweep, struct scan_output *output,
                        struct error *error)
{
    char *line = next_line(lines);
    if (!line)
        return fail(error, "it printed no reading; have it print lines like \"11 -87.5\"");
    const bool swept = sweep_is_row(line);
    if (swept && unit == EXEC_UNIT_BUSY)
        return fail(error, "it printed a sweep, which holds powers and no share of time; remove exec.unit = busy");
    *output = (struct scan_output){.unit = unit, .swept = swept};
    struct readings readings = {0};
    for (; line; line = next_line(lines))
        if (!(swept ? sweep_add_row(sweep, line, error) : add_reading(&readings, line, unit, error)))
            return fail_in(error, "line %zu, \"%s\"", lines->number, lines->shown);

    average(&readings, output);
    return !swept || sweep_total(sweep, output->mean, error);
}

bool output_parse_scan(const char *bytes, size_t size, enum exec_unit unit, const struct frequency_plan *plan,
                       struct scan_output *output, struct error *error)
{
    char *const text = decode(bytes, size, error);
    if (!text)
        return false;
    struct sweep *const sweep = sweep_create(plan);
    const bool parsed = parse_lines(&(struct lines){.rest = text}, unit, sweep, output, error);
    sweep_destroy(sweep);
    free(text);
    return parsed;
}

bool output_parse_band(const char *bytes, size_t size, uint8_t *band, struct error *error)
{
    char *const text = decode(bytes, size, error);
    if (!text)
        return false;
    struct lines lines = {.rest = text};
    const char *const line = next_line(&lines);
    const bool parsed = line && band_parse(line, band) && !next_line(&lines);
    free(text);
    return parsed || fail(error, "it printed \"%s\"; have it print one band from 1 to 255 and no more", lines.shown);
}

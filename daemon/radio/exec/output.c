#include "daemon/radio/exec/output.h"

#include <stdlib.h>
#include <string.h>

#include "common/channel.h"
#include "common/file.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/radio/exec/sweep.h"

/* IEEE 802.15.4 makes energy detection linear in dB, and leaves the ends of its scale to each chip. */
#define ED_LOW_DBM (-90.0)
#define ED_SPAN_DB 80.0
#define ED_MAX 255.0

#define LINE_FORM "expected a band from 1 to 255 and its power, like \"11 -87.5\"; print all else on stderr"

struct lines {
    char *rest;
    size_t number;
    char shown[64]; /* the start of the current line, fit for a message */
};

struct readings {
    double sum_mw[BAND_NUMBERS];
    size_t count[BAND_NUMBERS];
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

static bool parse_scaled(char *text, enum exec_unit unit, double *power_dbm, struct error *error)
{
    const bool percent = unit == EXEC_UNIT_PERCENT;
    const double top = percent ? 100 : ED_MAX;
    char *const sign = strrchr(text, '%');
    if (percent && sign && !sign[1])
        *sign = '\0';
    double reading = 0;
    if (!parse_number(text, &reading) || reading < 0 || reading > top)
        return fail(error, "the reading is not from 0 to %g, as exec.unit = %s says; correct one of them", top,
                    percent ? "percent" : "ed");
    *power_dbm = ED_LOW_DBM + ED_SPAN_DB * reading / top;
    return true;
}

static bool parse_dbm(const char *text, double *power_dbm, struct error *error)
{
    if (strchr(text, '%'))
        return fail(error, "the reading is in per cent; set exec.unit = percent");
    if (!parse_power(text, power_dbm))
        return fail(error, LINE_FORM);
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
    double power_dbm = 0;
    if (!separated || !band_parse(line, &band))
        return fail(error, LINE_FORM);
    if (!(unit == EXEC_UNIT_DBM ? parse_dbm(power, &power_dbm, error) : parse_scaled(power, unit, &power_dbm, error)))
        return false;
    readings->sum_mw[band] += from_db(power_dbm);
    readings->count[band]++;
    return true;
}

static bool parse_lines(struct lines *lines, enum exec_unit unit, struct sweep *sweep, struct scan_output *output,
                        struct error *error)
{
    char *line = next_line(lines);
    if (!line)
        return fail(error, "it printed no reading; have it print lines like \"11 -87.5\"");
    const bool swept = output->swept = sweep_is_row(line);
    double *const power_mw = output->power_mw;
    struct readings readings = {0};
    for (; line; line = next_line(lines))
        if (!(swept ? sweep_add_row(sweep, line, error) : add_reading(&readings, line, unit, error)))
            return fail_in(error, "line %zu, \"%s\"", lines->number, lines->shown);

    for (size_t band = 0; band < BAND_NUMBERS; band++)
        power_mw[band] = readings.count[band] ? readings.sum_mw[band] / (double)readings.count[band] : NAN;
    return !swept || sweep_total(sweep, power_mw, error);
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

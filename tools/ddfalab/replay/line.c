#include "tools/ddfalab/replay/line.h"

#include <string.h>

#include "common/json.h"
#include "common/node/saved.h"
#include "common/text.h"
#include "common/units.h"

static bool is_band(const json_t *value)
{
    return json_integer_value(value) > 0 && json_integer_value(value) < BAND_NUMBERS;
}

/* A band that is null or missing is 0. */
static bool read_band(const json_t *object, const char *key, uint8_t *band, struct error *error)
{
    const json_t *const value = json_object_get(object, key);
    *band = is_band(value) ? (uint8_t)json_integer_value(value) : 0;
    return *band || !value || json_is_null(value) || fail(error, "\"%s\" is not a band from 1 to 255", key);
}

static bool read_word(const json_t *object, const char *key, const char *const *words, unsigned count, unsigned *index,
                      struct error *error)
{
    const char *const word = json_get_text(object, key);
    for (*index = 0; *index < count; ++*index)
        if (strcmp(word, words[*index]) == 0)
            return true;
    return *word ? fail(error, "\"%s\" is \"%.40s\", which is unknown", key, word)
                 : fail(error, "it lacks \"%s\"", key);
}

static bool read_moment(const json_t *root, struct moment *now, struct error *error)
{
    const double wall_s = json_get_figure(root, "time"), utc_offset_s = json_get_figure(root, "utc_offset_s"),
                 clock_s = json_get_figure(root, "clock_s"), uptime_s = json_get_figure(root, "uptime_s");
    if (!moment_is_sane(wall_s, utc_offset_s, clock_s, uptime_s))
        return fail(error,
                    "one of \"time\", \"utc_offset_s\", \"clock_s\" and \"uptime_s\" is missing or out of range");
    *now = (struct moment){clock_s, uptime_s, wall_s, (int32_t)utc_offset_s};
    return true;
}

static bool read_figures(json_t *root, const char *key, double *figures, struct error *error)
{
    json_t *const object = json_object_get(root, key);
    if (!json_is_object(object))
        return fail(error, "it lacks \"%s\"", key);
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach (object, name, value) {
        uint8_t band = 0;
        if (!band_parse(name, &band))
            return fail(error, "\"%.20s\" in \"%s\" is not a band from 1 to 255", name, key);
        if (!json_is_number(value) || !figure_is_sane(json_number_value(value)))
            return fail(error, "\"%s\" of band %u is not a number that a radio could measure", key, band);
        figures[band] = json_number_value(value);
    }
    return true;
}

static bool read_scan(json_t *root, struct record_line *line, struct error *error)
{
    struct scan *const scan = &line->scan;
    unsigned result = 0, unit = 0, caveat = CAVEAT_NONE;
    if (!read_word(root, "result", scan_result_names, SCAN_RESULTS, &result, error))
        return false;
    scan_init(scan, (enum scan_result)result);
    if (result != SCAN_VALID)
        return true;
    if (!read_word(root, "unit", cost_unit_names, COST_UNITS, &unit, error) ||
        (json_object_get(root, "caveat") && !read_word(root, "caveat", scan_caveat_names, CAVEATS, &caveat, error)) ||
        !read_figures(root, "cost", scan->cost, error))
        return false;
    scan->unit = (enum cost_unit)unit;
    scan->caveat = (enum scan_caveat)caveat;
    scan->exact = json_get_flag(root, "exact");
    if (unit == COST_POWER)
        memcpy(scan->power_mw, scan->cost, sizeof scan->cost);
    memset(line->airtime_percent, 0, sizeof line->airtime_percent);
    return (unit == COST_POWER || read_figures(root, "power_mw", scan->power_mw, error)) &&
           (unit != COST_AIRTIME || read_figures(root, "airtime_percent", line->airtime_percent, error));
}

static bool read_bands(const json_t *array, struct band_list *bands, struct error *error)
{
    size_t i = 0;
    const json_t *value = NULL;
    json_array_foreach (array, i, value) {
        const uint8_t band = (uint8_t)json_integer_value(value);
        if (!is_band(value) || i == BANDS_MAX || band_list_index(bands, band) != NO_BAND)
            break;
        bands->numbers[bands->count++] = band;
    }
    return (bands->count > 0 && bands->count == json_array_size(array)) ||
           fail(error, "\"bands\" is not a list of 1 to %d different bands", BANDS_MAX);
}

static bool read_radio(const json_t *root, struct record_line *line, struct error *error)
{
    const json_t *const radio = json_object_get(root, "radio");
    struct radio_traits *const traits = &line->traits;
    *traits = (struct radio_traits){0};
    line->radio_band = 0;
    if (!json_is_boolean(json_object_get(radio, "ready")))
        return fail(error, "it lacks \"radio\"");
    if (!json_get_flag(radio, "ready") && !json_object_get(radio, "bands"))
        return true;
    for (const struct record_flag *flag = record_radio_flags; flag->name; flag++)
        *(bool *)((char *)traits + flag->offset) = json_get_flag(radio, flag->name);
    traits->spectrum_ghz = (uint8_t)json_integer_value(json_object_get(radio, "ghz"));
    traits->announce_wait_s = json_get_figure(radio, "announce_wait_s");
    unsigned type = 0;
    if (!read_word(radio, "type", radio_type_names, RADIO_TYPES, &type, error))
        return false;
    traits->kind = (uint8_t)(type + 1);
    return read_band(radio, "band", &line->radio_band, error) &&
           read_bands(json_object_get(radio, "bands"), &traits->bands, error) &&
           (traits->announce_wait_s >= 0 || fail(error, "\"announce_wait_s\" is missing or negative"));
}

static bool read_settings(const json_t *root, struct record_line *line, struct error *error)
{
    json_decref(line->settings);
    line->settings = json_incref(json_object_get(root, "settings"));
    line->saves_state = json_get_flag(root, "saves_state");
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach (line->settings, name, value)
        if (!json_is_string(value))
            return fail(error, "the setting \"%.60s\" is not text", name);
    return json_is_object(line->settings) || fail(error, "it lacks \"settings\"");
}

static bool read_header(const json_t *root, struct record_line *line, struct error *error)
{
    const json_int_t lost = json_integer_value(json_object_get(root, "lines_lost"));
    line->lines_lost = lost > 0 ? (uint64_t)lost : 0;
    json_decref(line->memory);
    line->memory = json_incref(json_object_get(root, "memory"));
    line->asleep = json_get_flag(root, "asleep");
    text_copy(line->boot_id, sizeof line->boot_id, json_get_text(root, "boot"));
    text_printable(line->release, sizeof line->release, json_get_text(root, "ddfad"));
    if (json_get_figure(root, "version") != RECORD_VERSION)
        return fail(error, "it lacks a valid \"version\"");
    if (!parse_unsigned(json_get_text(root, "seed"), &line->seed))
        return fail(error, "it lacks a valid \"seed\"");
    if (!saved_state_read(json_object_get(root, "saved"), &line->saved, error))
        return fail_in(error, "in \"saved\"");
    return read_settings(root, line, error) && (line->event == RECORD_START || read_radio(root, line, error));
}

static bool read_move(const json_t *root, struct record_line *line, struct error *error)
{
    line->cause = move_cause_named(json_get_text(root, "cause"));
    if (line->event == RECORD_MOVE && line->cause == CAUSES)
        return fail(error, "\"cause\" is missing or unknown");
    return read_band(root, "from", &line->from, error) && read_band(root, "to", &line->to, error) &&
           (line->to || fail(error, "it lacks \"to\""));
}

static bool read_object(json_t *root, struct record_line *line, struct error *error)
{
    unsigned event = 0, answer = 0;
    if (!read_word(root, "event", record_event_names, RECORD_EVENTS, &event, error) ||
        !read_moment(root, &line->now, error) || !read_band(root, "band", &line->band, error) ||
        !read_band(root, "wants", &line->wants, error))
        return false;
    line->event = (enum record_event)event;
    switch (line->event) {
    case RECORD_RADIO:
        return read_radio(root, line, error);
    case RECORD_SCAN:
        return read_scan(root, line, error);
    case RECORD_ANSWER:
        if (!read_word(root, "result", switch_result_names, SWITCH_RESULTS, &answer, error))
            return false;
        line->answer = (enum switch_result)answer;
        return true;
    case RECORD_PIN:
        return read_band(root, "pin", &line->pin, error);
    case RECORD_RELOAD:
        return read_settings(root, line, error);
    case RECORD_ORDER:
    case RECORD_MOVE:
        return read_move(root, line, error);
    default:
        return !record_is_header(line->event) || read_header(root, line, error);
    }
}

enum line_verdict record_line_parse(const char *text, size_t length, struct record_line *line, struct error *error)
{
    /* After a power cut, a file may end in zeros. */
    if (strlen(text) < length) {
        error_format(error, "it holds zero bytes");
        return LINE_TORN;
    }
    json_error_t fault;
    json_t *const root = json_loadb(text, length, JSON_REJECT_DUPLICATES, &fault);
    if (!root) {
        /* A cut through a number or a word shows as a bad token at the very end. */
        const enum json_error_code code = json_error_code(&fault);
        const bool torn = *text == '{' && (size_t)fault.position >= length &&
                          (code == json_error_premature_end_of_input ||
                           (code == json_error_invalid_syntax && text[length - 1] != '}'));
        error_format(error, torn ? "it stops short" : "it is not JSON: %s", fault.text);
        return torn ? LINE_TORN : LINE_DAMAGED;
    }
    enum line_verdict verdict = LINE_TOO_NEW;
    const double version = json_get_figure(root, "version");
    const char *const release = json_get_text(root, "ddfad");
    if (version > RECORD_VERSION)
        error_format(error,
                     "this recording has format version %g, from ddfad %.30s, and ddfalab " PACKAGE_VERSION
                     " reads only version %d; use a newer ddfalab",
                     version, *release ? release : "of a later release", RECORD_VERSION);
    else
        verdict = read_object(root, line, error) ? LINE_READ : LINE_DAMAGED;
    json_decref(root);
    return verdict;
}

void record_line_free(struct record_line *line)
{
    json_decref(line->settings);
    json_decref(line->memory);
    line->settings = line->memory = NULL;
}

#include "tools/ddfalab/sites/geojson.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/sites/objects.h"
#include "tools/ddfalab/sites/positions.h"

#define BLANKS " \t\n"

/* A point is read as a row of cells, one for each role; a role's column says which property fills it. */
struct points {
    struct reader *reader;
    struct columns columns;
    const char *property[ROLES];
    struct columns_text unused;
};

/* Passes over blanks, and over the remarks and code fences that come along when JSON is pasted. */
static const char *skip_filler(const char *text)
{
    for (;; text = strchrnul(text, '\n')) {
        text += strspn(text, BLANKS);
        if (strncmp(text, "//", 2) != 0 && strncmp(text, "```", 3) != 0)
            return text;
    }
}

bool geojson_suits(const char *text)
{
    text = skip_filler(text);
    if (*text != '{' && !(*text == '[' && text[1 + strspn(text + 1, BLANKS)] == '{'))
        return false;
    const char *end = strchrnul(text, '\n');
    const char *const below = skip_filler(end);
    while (strchr(BLANKS, end[-1]))
        end--;
    return end[-1] != '}' || !*below || strchr("{}[],", *below);
}

static bool has_type(const json_t *object, const char *type)
{
    return strcasecmp(json_get_text(object, "type"), type) == 0;
}

static void add_features(json_t *value, json_t *features)
{
    const bool single = has_type(value, "Feature") || json_object_get(value, "coordinates");
    json_t *const list = has_type(value, "FeatureCollection") ? json_object_get(value, "features")
                         : json_is_array(value)               ? value
                                                              : objects_find(value);
    if (!single && json_is_array(list))
        json_array_extend(features, list);
    else
        json_array_append(features, value);
}

static bool parse_features(const char *text, json_t *features, struct error *error)
{
    if (strlen(text) > SITE_GEOJSON_LIMIT_BYTES)
        return fail(error, "it is larger than the limit of %zu bytes for GeoJSON; convert it to CSV",
                    SITE_GEOJSON_LIMIT_BYTES);
    for (const char *rest = text; *(rest = skip_filler(rest));) {
        json_error_t fault;
        json_t *const value = json_loads(rest, JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &fault);
        if (!value) {
            int line = fault.line;
            for (; text < rest; text++)
                line += *text == '\n';
            return fail(error, "line %d is not valid JSON: %s. Correct it, or export the file again", line, fault.text);
        }
        add_features(value, features);
        json_decref(value);
        rest += fault.position;
    }
    return true;
}

/* keys gets the properties' names, which points->property then refers to. */
static bool choose_properties(struct points *points, const json_t *features, json_t *keys,
                              const struct column_choices *given, struct error *error)
{
    for (size_t i = 0; i < json_array_size(features); i++)
        json_object_update(keys, json_object_get(json_array_get(features, i), "properties"));
    char **const headings = xcalloc(json_object_size(keys), sizeof *headings);
    size_t count = 0;
    for (void *key = json_object_iter(keys); key; key = json_object_iter_next(keys, key))
        headings[count++] = (char *)json_object_iter_key(key);

    static const enum role from_geometry[] = {ROLE_X,     ROLE_Y,   ROLE_LAT, ROLE_LON,
                                              ROLE_POINT, ROLE_SRC, ROLE_DST, ROLE_RSSI};
    struct column_choices choices = *given;
    for (size_t i = 0; i < ARRAY_LENGTH(from_geometry); i++)
        text_copy(choices.heading[from_geometry[i]], HEADING_SIZE, "none");
    columns_match(headings, count, &choices, &points->columns);
    const bool chosen = columns_check(&points->columns, &choices, headings, count, error);
    for (enum role role = 0; role < ROLES; role++)
        if (points->columns.of[role].index != NO_COLUMN)
            points->property[role] = headings[points->columns.of[role].index];
    points->unused = columns_describe_unused(&points->columns, headings, count);
    free(headings);
    return chosen;
}

static void lay_out_row(struct points *points)
{
    struct column *const of = points->columns.of;
    points->columns.layout = LAYOUT_DEGREES;
    for (enum role role = 0; role < ROLES; role++)
        of[role].index = role;
    text_copy(of[ROLE_LON].heading, HEADING_SIZE, "the longitude (the first coordinate)");
    text_copy(of[ROLE_LAT].heading, HEADING_SIZE, "the latitude (the second coordinate)");
    if (!points->property[ROLE_Z])
        text_copy(of[ROLE_Z].heading, HEADING_SIZE, "the height");
}

static enum row_result take_point(const struct points *points, const json_t *feature, const json_t *coordinates,
                                  struct error *error)
{
    const json_t *values[ROLES] = {[ROLE_LON] = json_array_get(coordinates, 0),
                                   [ROLE_LAT] = json_array_get(coordinates, 1),
                                   [ROLE_Z] = json_array_get(coordinates, 2),
                                   [ROLE_NAME] = json_object_get(feature, "id")};
    char *cells[ROLES];
    for (enum role role = 0; role < ROLES; role++) {
        const char *const property = points->property[role];
        cells[role] =
            objects_cell(property ? json_object_get(json_object_get(feature, "properties"), property) : values[role]);
    }
    const enum row_result result = positions_take_row(points->reader, &points->columns, cells, NULL, 0, error);
    for (enum role role = 0; role < ROLES; role++)
        free(cells[role]);
    return result;
}

static bool take_feature(const struct points *points, const json_t *feature, size_t place, struct error *error)
{
    const json_t *const geometry =
        json_object_get(feature, "coordinates") ? feature : json_object_get(feature, "geometry");
    const json_t *const coordinates = json_object_get(geometry, "coordinates");
    const bool single = has_type(geometry, "Point");
    const size_t count = single ? 1 : has_type(geometry, "MultiPoint") ? json_array_size(coordinates) : 0;
    if (count == 0) {
        const char *const type = json_get_text(geometry, "type");
        error_format(error, "it holds no point, for its geometry is %.40s", *type ? type : "missing");
        reader_reject(points->reader, place, error);
    }
    for (size_t i = 0; i < count; i++) {
        const enum row_result result =
            take_point(points, feature, single ? coordinates : json_array_get(coordinates, i), error);
        if (result == ROW_OVER_LIMIT)
            return false;
        if (result == ROW_BAD)
            reader_reject(points->reader, place, error);
    }
    return true;
}

static bool read_features(struct reader *reader, const json_t *features, const struct column_choices *choices,
                          struct error *error)
{
    reader->place_word = "feature";
    struct points points = {.reader = reader};
    json_t *const keys = json_object();
    bool read = choose_properties(&points, features, keys, choices, error);
    const struct columns_text used = read ? columns_describe(&points.columns) : (struct columns_text){""};
    lay_out_row(&points);
    for (size_t i = 0; read && i < json_array_size(features); i++)
        read = take_feature(&points, json_array_get(features, i), i + 1, error);
    json_decref(keys);
    if (!read || !reader_check_rows(reader, error))
        return false;
    reader_note(reader, "%u point%s%s%s", reader->site->count, reader->site->count == 1 ? "" : "s",
                *used.text ? "; properties " : "", used.text);
    positions_finish(reader, &points.columns);
    reader_note_unused(reader, points.unused.text);
    return true;
}

static bool has_geometry(const json_t *features)
{
    for (size_t i = 0; i < json_array_size(features); i++) {
        const json_t *const feature = json_array_get(features, i);
        if (json_is_array(json_object_get(feature, "coordinates")) ||
            json_object_get(json_object_get(feature, "geometry"), "type"))
            return true;
    }
    return json_array_size(features) == 0;
}

bool geojson_read(struct reader *reader, const char *text, const struct column_choices *choices, struct error *error)
{
    json_t *const features = json_array();
    const bool read = parse_features(text, features, error) &&
                      (has_geometry(features) ? read_features : objects_read)(reader, features, choices, error);
    json_decref(features);
    return read;
}

#include "tools/ddfalab/sites/json_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/sites/fields.h"
#include "tools/ddfalab/sites/json_items.h"
#include "tools/ddfalab/sites/sheet.h"

#define DEPTH_MAX 4
#define RADIOS_LISTED_MAX 10 /* a label has one digit */
/* Every row gets every column. So where items have more members than this, as when some are named after addresses, only
 * the first few and those that may have a role become columns. */
#define COLUMNS_ALL_KEPT 256
#define COLUMNS_FIRST_KEPT 16
#define LONGITUDE "the longitude"
#define LATITUDE "the latitude"

struct json_table {
    struct reader *reader;
    json_t *rows;    /* flat objects */
    json_t *columns; /* maps every member's name to whether it looks like a position */
    size_t place_capacity;
    char *text;
    size_t size, capacity;
};

static bool suggests_position(const char *key)
{
    const struct heading heading = heading_read(key);
    return heading_suggests(&heading, ROLE_X);
}

/* A member goes by its own name, and gives way to one of that name that lies less deep. Inside a member such as
 * "radio1" or "band_5", or inside an item of a list such as "radios", its name ends with that radio's label. */
static void flatten(json_t *object, struct radio_label radio, json_t *row, unsigned depth)
{
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach (object, key, member) {
        if (json_is_object(member) || json_is_array(member) || json_is_null(member))
            continue;
        const bool labelled = (radio.ghz || radio.number) && !suggests_position(key);
        char *const name = labelled ? xasprintf("%s%s", key, radio_label_text(radio).text) : NULL;
        if (!json_object_get(row, name ? name : key))
            json_object_set_nocheck(row, name ? name : key, member);
        free(name);
    }
    json_object_foreach (object, key, member) {
        if (depth >= DEPTH_MAX)
            break;
        for (uint8_t i = 0; i < json_array_size(member) && i < RADIOS_LISTED_MAX && strcasestr(key, "radio"); i++)
            flatten(json_array_get(member, i), (struct radio_label){.number = i + 1}, row, depth + 1);
        if (!json_is_object(member))
            continue;
        struct radio_label label;
        const struct heading rest = heading_read_radio(key, &label);
        const bool is_radio = (!*rest.whole || strcmp(rest.whole, "band") == 0) && (label.ghz || label.number);
        flatten(member, is_radio ? label : radio, row, depth + 1);
    }
}

/* Takes over row. Returns whether it seems to have a position. */
static bool add_row(struct json_table *table, json_t *row, size_t place)
{
    const char *key = NULL;
    const json_t *member = NULL;
    bool placed = false;
    json_object_foreach (row, key, member) {
        if (!json_object_get(table->columns, key))
            json_object_set_new_nocheck(table->columns, key, json_boolean(suggests_position(key)));
        placed |= json_get_flag(table->columns, key);
    }
    /* Line 1 is the header. */
    const size_t line = json_array_size(table->rows) + 2;
    struct reader *const reader = table->reader;
    reader->places = xgrow(reader->places, line, &table->place_capacity, sizeof *reader->places);
    reader->places[line] = (uint32_t)place;
    json_array_append_new(table->rows, row);
    return placed;
}

static bool add_feature(struct json_table *table, json_t *feature, size_t place, struct error *error)
{
    const json_t *const geometry =
        json_object_get(feature, "coordinates") ? feature : json_object_get(feature, "geometry");
    const json_t *const coordinates = json_object_get(geometry, "coordinates");
    const bool single = json_item_is(geometry, "Point");
    const size_t count = single ? 1 : json_item_is(geometry, "MultiPoint") ? json_array_size(coordinates) : 0;
    if (count == 0) {
        const char *const type = json_get_text(geometry, "type");
        error_format(error, "it holds no point, for its geometry is %.40s", *type ? type : "missing");
        reader_reject(table->reader, place, error);
    }
    if (json_array_size(table->rows) + count > SITE_CLUSTERS_MAX)
        return fail(error, "the site is too large: the limit is %d clusters", SITE_CLUSTERS_MAX);
    for (size_t i = 0; i < count; i++) {
        const json_t *const point = single ? coordinates : json_array_get(coordinates, i);
        json_t *const row =
            json_pack("{sOsOsO*sO*}", LONGITUDE, json_array_get(point, 0) ? json_array_get(point, 0) : json_false(),
                      LATITUDE, json_array_get(point, 1) ? json_array_get(point, 1) : json_false(), "the height",
                      json_array_get(point, 2), "feature id", json_object_get(feature, "id"));
        flatten(json_object_get(feature, "properties"), (struct radio_label){0}, row, DEPTH_MAX);
        add_row(table, row, place);
    }
    return true;
}

static bool add_objects(struct json_table *table, const json_t *objects, struct error *error)
{
    const size_t count = json_array_size(objects);
    bool *const placed = xcalloc(count, sizeof *placed);
    size_t placed_count = 0;
    for (size_t i = 0; i < count; i++) {
        json_t *const row = json_object();
        flatten(json_array_get(objects, i), (struct radio_label){0}, row, 0);
        placed[i] = add_row(table, row, i + 1);
        placed_count += placed[i];
    }
    /* The owners of many nodes of a community network keep their place to themselves. */
    const bool guessing = !table->reader->options->columns;
    if (placed_count > 0 && placed_count < count && guessing) {
        for (size_t i = 0; i < count; i++)
            if (!placed[i])
                json_object_clear(json_array_get(table->rows, i));
        reader_note(table->reader, "left out %zu of %zu items, which have no position", count - placed_count, count);
    }
    free(placed);
    if (guessing && json_object_get(table->columns, "floorPlanId") && json_object_get(table->columns, "x"))
        return fail(error, "it is part of " EKAHAU_ADVICE);
    return json_object_size(table->columns) > 0 ||
           fail(error, "it is JSON, but not GeoJSON or a list of objects; give one of those, or a CSV file");
}

/* 2 for a name that has a role, 1 for one that may have, and else 0. */
static int promise_of(const char *key, const struct column_choices *choices)
{
    struct radio_label label;
    const struct heading heading = heading_read(key), of_radio = heading_read_radio(key, &label);
    int promise = heading_suggests(&heading, ROLE_X);
    for (enum role role = 0; role < ROLES; role++) {
        if (strcasecmp(key, choices->heading[role]) == 0 || heading_rank(&heading, role) != SIZE_MAX)
            return 2;
        promise |= role >= ROLE_FIRST_FIELD && role <= ROLE_LAST_FIELD && field_rank(&of_radio, role) != SIZE_MAX;
    }
    return promise;
}

static size_t choose_columns(const struct json_table *table, const struct column_choices *choices, const char **names)
{
    const bool all = json_object_size(table->columns) <= COLUMNS_ALL_KEPT;
    const size_t room[] = {COLUMNS_FIRST_KEPT, COLUMNS_ALL_KEPT / 4, COLUMNS_ALL_KEPT};
    size_t count = 0;
    for (void *at = json_object_iter(table->columns); at; at = json_object_iter_next(table->columns, at))
        if (all || count < room[promise_of(json_object_iter_key(at), choices)])
            names[count++] = json_object_iter_key(at);
    return count;
}

static void put(struct json_table *table, char c)
{
    table->text = xgrow(table->text, table->size, &table->capacity, 1);
    table->text[table->size++] = c;
}

/* Each row stays on one line, so that lines count the items. */
static void put_cell(struct json_table *table, const char *cell, char end)
{
    put(table, '"');
    for (; *cell; cell++) {
        if (*cell == '"')
            put(table, '"');
        put(table, (char)(*cell == '\n' || *cell == '\r' ? ' ' : *cell));
    }
    put(table, '"');
    put(table, end);
}

static bool write_table(struct json_table *table, const struct column_choices *choices, struct error *error)
{
    const char *names[COLUMNS_ALL_KEPT];
    const size_t count = choose_columns(table, choices, names);
    for (size_t i = 0; i < count; i++)
        put_cell(table, names[i], i + 1 < count ? ',' : '\n');
    for (size_t row = 0; row < json_array_size(table->rows) && table->size <= SITE_FILE_LIMIT_BYTES; row++) {
        for (size_t i = 0; i < count; i++) {
            const json_t *const value = json_object_get(json_array_get(table->rows, row), names[i]);
            char number[32] = "";
            if (json_is_number(value))
                snprintf(number, sizeof number, "%.15g", json_number_value(value));
            put_cell(table,
                     json_is_string(value)    ? json_string_value(value)
                     : json_is_boolean(value) ? json_is_true(value) ? "true" : "false"
                                              : number,
                     i + 1 < count ? ',' : '\n');
        }
    }
    put(table, '\0');
    return table->size <= SITE_FILE_LIMIT_BYTES ||
           fail(error, "as a table it is larger than the limit of %zu bytes", SITE_FILE_LIMIT_BYTES);
}

static bool has_geometry(const json_t *items)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *const item = json_array_get(items, i);
        if (json_is_array(json_object_get(item, "coordinates")) ||
            json_object_get(json_object_get(item, "geometry"), "type"))
            return true;
    }
    return json_array_size(items) == 0;
}

static bool add_items(struct json_table *table, const json_t *items, struct column_choices *choices,
                      struct error *error)
{
    struct reader *const reader = table->reader;
    reader->is_map = has_geometry(items);
    reader->place_word = reader->is_map ? "feature" : "item";
    if (!reader->is_map)
        return add_objects(table, items, error);
    static const enum role from_geometry[] = {ROLE_X, ROLE_Y, ROLE_POINT, ROLE_SRC, ROLE_DST};
    for (size_t i = 0; i < ARRAY_LENGTH(from_geometry); i++)
        text_copy(choices->heading[from_geometry[i]], HEADING_SIZE, "none");
    text_copy(choices->heading[ROLE_LON], HEADING_SIZE, LONGITUDE);
    text_copy(choices->heading[ROLE_LAT], HEADING_SIZE, LATITUDE);
    for (size_t i = 0; i < json_array_size(items); i++)
        if (!add_feature(table, json_array_get(items, i), i + 1, error))
            return false;
    return true;
}

bool json_table_read(struct reader *reader, const char *text, const struct column_choices *given, struct error *error)
{
    struct column_choices choices = *given;
    struct json_table table = {.reader = reader, .rows = json_array(), .columns = json_object()};
    json_t *const items = json_array();
    bool read = json_items_parse(text, items, error) && add_items(&table, items, &choices, error);
    json_decref(items);
    read = read && write_table(&table, &choices, error);
    json_decref(table.rows);
    json_decref(table.columns);
    read =
        read && (*table.text ? sheet_read(reader, table.text, ',', &choices, error) : reader_check_rows(reader, error));
    free(table.text);
    return read;
}

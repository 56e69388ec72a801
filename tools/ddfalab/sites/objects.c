#include "tools/ddfalab/sites/objects.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/sites/sheet.h"

#define DEPTH_MAX 4
/* Objects times columns, since every row gets every column. */
#define CELLS_MAX 2e8

json_t *objects_find(json_t *document)
{
    json_t *longest = NULL, *member = NULL;
    const char *key = NULL;
    json_object_foreach (document, key, member) {
        if (!json_is_object(json_array_get(member, 0)))
            continue;
        if (strcmp(key, "nodes") == 0)
            return member;
        if (json_array_size(member) > json_array_size(longest))
            longest = member;
    }
    return longest;
}

char *objects_cell(const json_t *value)
{
    if (json_is_number(value))
        return xasprintf("%.15g", json_number_value(value));
    if (!value || json_is_null(value))
        return xstrdup("");
    char *const text = json_is_string(value) ? xstrdup(json_string_value(value)) : json_dumps(value, JSON_ENCODE_ANY);
    char *const cell = xstrdup(text ? text_trim(text) : "");
    free(text);
    return cell;
}

/* A member goes by its own name, and gives way to one of that name that lies less deep. */
static void flatten(json_t *object, json_t *row, unsigned depth)
{
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach (object, key, member)
        if (!json_is_object(member) && !json_is_array(member) && !json_object_get(row, key))
            json_object_set(row, key, member);
    json_object_foreach (object, key, member)
        if (json_is_object(member) && depth < DEPTH_MAX)
            flatten(member, row, depth + 1);
}

/* The headings if row is NULL. Each row stays on one line, so that lines count the objects. */
static void write_row(json_t *columns, const json_t *row, FILE *out)
{
    const char *key = NULL, *separator = "";
    const json_t *unused = NULL;
    json_object_foreach (columns, key, unused) {
        char *const cell = row ? objects_cell(json_object_get(row, key)) : xstrdup(key);
        for (char *gap = cell; (gap = strpbrk(gap, "\r\n"));)
            *gap = ' ';
        fputs(separator, out);
        csv_fwrite(out, cell, strlen(cell));
        separator = ",";
        free(cell);
    }
    fputc('\n', out);
}

static bool has_position(const json_t *row)
{
    const char *key = NULL;
    const json_t *member = NULL;
    /* jansson's iterator takes no const object, though it changes nothing. */
    json_object_foreach ((json_t *)row, key, member)
        if (!json_is_null(member) && heading_suggests(key, ROLE_X))
            return true;
    return false;
}

bool objects_read(struct reader *reader, const json_t *objects, const struct column_choices *choices,
                  struct error *error)
{
    json_t *const rows = json_array(), *const columns = json_object();
    size_t placed = 0;
    for (size_t i = 0; i < json_array_size(objects); i++) {
        json_t *const row = json_object();
        flatten(json_array_get(objects, i), row, 0);
        json_object_update(columns, row);
        placed += has_position(row) ? 1U : 0U;
        json_array_append_new(rows, row);
    }
    if (json_object_size(columns) == 0) {
        json_decref(rows);
        json_decref(columns);
        return fail(error, "it is JSON, but not GeoJSON or a list of objects; give one of those, or a CSV file");
    }
    /* The owners of many nodes of a community network keep their place to themselves. */
    const bool thinned = placed > 0 && placed < json_array_size(rows) && !reader->options->columns;
    char *text = NULL;
    size_t size = 0;
    const bool fits = (double)json_array_size(rows) * (double)json_object_size(columns) <= CELLS_MAX;
    FILE *const out = fits ? open_memstream(&text, &size) : NULL;
    for (size_t i = 0; out && i <= json_array_size(rows); i++) {
        if (i > 0 && thinned && !has_position(json_array_get(rows, i - 1)))
            fputc('\n', out);
        else
            write_row(columns, i ? json_array_get(rows, i - 1) : NULL, out);
    }
    if (thinned)
        reader_note(reader, "left out %zu of %zu items, which have no position", json_array_size(rows) - placed,
                    json_array_size(rows));
    json_decref(rows);
    json_decref(columns);
    reader->place_word = "item";
    reader->place_offset = 1;
    const bool read = out && fclose(out) == 0
                          ? sheet_read(reader, text, choices, error)
                          : fail(error, "its objects have too many different members; convert it to CSV");
    free(text);
    return read;
}

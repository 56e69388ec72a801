#include "tools/ddfalab/sites/json_items.h"

#include <string.h>
#include <strings.h>

#include "common/json.h"
#include "tools/ddfalab/sites/site.h"

#define BLANKS " \t\n"
#define COUNTED_DEPTH_MAX 64

/* Passes over blanks, and over the remarks and code fences that come along when JSON is pasted. */
static const char *skip_filler(const char *text)
{
    for (;; text = strchrnul(text, '\n')) {
        text += strspn(text, BLANKS);
        if (strncmp(text, "//", 2) != 0 && strncmp(text, "```", 3) != 0)
            return text;
    }
}

bool json_items_suit(const char *text)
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

bool json_item_is(const json_t *object, const char *type)
{
    return strcasecmp(json_get_text(object, "type"), type) == 0;
}

/* The list within a document: its "nodes", else its longest list of objects, else NULL. */
static json_t *find_list(json_t *document)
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

static void add_items(json_t *value, json_t *items)
{
    const bool single = json_item_is(value, "Feature") || json_object_get(value, "coordinates");
    json_t *const list = json_item_is(value, "FeatureCollection") ? json_object_get(value, "features")
                         : json_is_array(value)                   ? value
                                                                  : find_list(value);
    if (!single && json_is_array(list))
        json_array_extend(items, list);
    else
        json_array_append(items, value);
}

/* A tree takes up to a hundred times the memory of its text, so the text is measured before it is parsed. */
static bool check_size(const char *text, struct error *error)
{
    size_t lengths[COUNTED_DEPTH_MAX] = {0}, depth = 0, containers = 0;
    bool quoted = false;
    for (const char *c = text; *c; c++) {
        if (quoted || *c == '"') {
            quoted = *c != '\n' && quoted != (*c == '"');
            c += *c == '\\' && c[1];
            continue;
        }
        const bool opens = *c == '{' || *c == '[';
        if ((depth == 0 ? opens : *c == ',') && depth < COUNTED_DEPTH_MAX &&
            ++lengths[depth] + (depth > 0) > SITE_CLUSTERS_MAX)
            return fail(error, "it has a list beyond the limit of %d items; is it the right file?", SITE_CLUSTERS_MAX);
        if (opens && ++containers > SITE_JSON_CONTAINERS_MAX)
            return fail(error, "it holds more than the limit of %d objects and lists; convert it to CSV",
                        SITE_JSON_CONTAINERS_MAX);
        if (opens && ++depth < COUNTED_DEPTH_MAX)
            lengths[depth] = 0;
        depth -= depth > 0 && (*c == '}' || *c == ']');
    }
    return true;
}

bool json_items_parse(const char *text, json_t *items, struct error *error)
{
    if (!check_size(text, error))
        return false;
    for (const char *rest = text; *(rest = skip_filler(rest));) {
        json_error_t fault;
        json_t *const value = json_loads(rest, JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &fault);
        if (!value) {
            int line = fault.line;
            for (; text < rest; text++)
                line += *text == '\n';
            return fail(error, "line %d is not valid JSON: %s. Correct it, or export the file again", line, fault.text);
        }
        add_items(value, items);
        json_decref(value);
        rest += fault.position;
    }
    return true;
}

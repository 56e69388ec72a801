#include "tools/ddfalab/output/file_names.h"

#include <ctype.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"

static bool is_host_name(const char *name)
{
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("_-.", *at))
            return false;
    return isalnum((unsigned char)*name);
}

/* Other names keep their letters and digits, with one hyphen for each run of anything else between them. */
static void simplify(const char *name, uint32_t index, size_t length_max, char *base)
{
    const bool whole = is_host_name(name);
    size_t length = 0;
    bool gap = false;
    for (; *name && length + gap < length_max; name++) {
        const bool kept = whole || isalnum((unsigned char)*name) || *name == '_';
        if (kept && gap)
            base[length++] = '-';
        if (kept)
            base[length++] = (char)tolower((unsigned char)*name);
        gap = !kept && length > 0;
    }
    base[length] = '\0';
    if (length == 0)
        snprintf(base, length_max, "cluster-%u", index + 1);
}

struct stem *stems_choose(const struct site *site, size_t length_max)
{
    struct stem *const stems = xcalloc(site->count, sizeof *stems);
    json_t *const last_numbers = json_object(); /* for each stem in use, the last number put after it */
    for (uint32_t i = 0; i < site->count; i++) {
        char base[STEM_LENGTH_MAX + 1];
        simplify(site->clusters[i].name, i, length_max, base);
        char *const stem = stems[i].text;
        snprintf(stem, sizeof stems[i].text, "%s", base);
        json_t *const last_number = json_object_get(last_numbers, base);
        while (json_object_get(last_numbers, stem)) {
            json_integer_set(last_number, json_integer_value(last_number) + 1);
            snprintf(stem, sizeof stems[i].text, "%s-%u", base, (unsigned)json_integer_value(last_number));
        }
        json_object_set_new(last_numbers, stem, json_integer(1));
    }
    json_decref(last_numbers);
    return stems;
}

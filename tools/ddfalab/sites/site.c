#include "tools/ddfalab/sites/site.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/memory.h"
#include "tools/ddfalab/sites/gdal.h"
#include "tools/ddfalab/sites/generate.h"
#include "tools/ddfalab/sites/graph.h"
#include "tools/ddfalab/sites/header.h"
#include "tools/ddfalab/sites/json_items.h"
#include "tools/ddfalab/sites/json_table.h"
#include "tools/ddfalab/sites/sheet.h"
#include "tools/ddfalab/sites/unpack.h"

static struct site *site_create(const char *label)
{
    struct site *const site = xcalloc(1, sizeof *site);
    site->label = xstrdup(label);
    return site;
}

/* The first sheet that is a site, or else the first, to be refused. */
static const char *choose_sheet(const struct reader *reader, char *rest, const struct column_choices *choices)
{
    const char *chosen = NULL, *first = "";
    unsigned count = 0, number = 1;
    for (const char *sheet; (sheet = gdal_next_sheet(&rest));) {
        struct header header;
        struct error ignored;
        first = count++ == 0 ? sheet : first;
        if (!chosen && header_find(sheet, 0, choices, &header, &ignored)) {
            chosen = sheet;
            number = count;
        }
    }
    if (count > 1)
        reader_note(reader, "reading only sheet %u of its %u; for another, save that one as CSV", number, count);
    return chosen ? chosen : first;
}

static bool read_text(struct reader *reader, char *text, bool sheets, struct error *error)
{
    struct column_choices choices;
    if (!column_choices_parse(reader->options->columns, &choices, error))
        return false;
    if (sheets)
        return sheet_read(reader, choose_sheet(reader, text, &choices), 0, &choices, error);
    if (json_items_suit(text))
        return json_table_read(reader, text, &choices, error);
    const char delimiter = graph_delimiter(text);
    if (delimiter && !reader->options->columns)
        return graph_read(reader, text, delimiter, error);
    return sheet_read(reader, text, 0, &choices, error);
}

struct site *site_parse(const char *label, const char *bytes, size_t size, const struct site_options *reading,
                        struct error *error)
{
    struct reader reader = {.site = site_create(label),
                            .options = reading,
                            .file = strcmp(label, "-") == 0 ? "standard input" : label,
                            .place_word = "line",
                            .known = json_object()};
    bool sheets = false;
    char *const text = unpack_text(&reader, bytes, size, &sheets, error);
    const bool read = text && read_text(&reader, text, sheets, error) &&
                      (reader.site->count > 0 || fail(error, "it holds no rows with a cluster; is it the right file?"));
    if (text && !read)
        header_explain_listing(text, error);
    free(reader.places);
    json_decref(reader.known);
    free(reader.sightings);
    free(text);
    if (read)
        return reader.site;
    error_format_prefix(error, "%s", reader.file);
    site_destroy(reader.site);
    return NULL;
}

static struct site *load_file(const char *path, const struct site_options *reading, struct error *error)
{
    size_t size = 0;
    if (!unpack_check_size(path, error))
        return NULL;
    char *const bytes = file_read(path, SITE_FILE_LIMIT_BYTES, &size, error);
    if (!bytes && errno == ENOENT) {
        const char *const nearest = site_nearest_generator(path);
        if (nearest)
            error_format(error, "there is no file \"%s\"; did you mean a site such as %s:%s?", path, nearest,
                         strcmp(nearest, "grid") == 0 || strcmp(nearest, "hex") == 0 ? "10x10" : "100");
        else
            error_format(error, "there is no file \"%s\"; a site is a file, or line:N, grid:WxH, hex:WxH or random:N",
                         path);
    }
    struct site *const site = bytes ? site_parse(path, bytes, size, reading, error) : NULL;
    free(bytes);
    return site;
}

struct site *site_load(const char *spec, const struct site_options *reading, struct error *error)
{
    if (!site_is_generated(spec))
        return load_file(spec, reading, error);
    struct site *const site = site_create(spec);
    if (site_generate(spec, reading->seed, site, error))
        return site;
    site_destroy(site);
    return NULL;
}

void site_destroy(struct site *site)
{
    if (!site)
        return;
    for (uint32_t i = 0; i < site->count; i++)
        free(site->clusters[i].name);
    for (size_t i = 0; i < site->note_count; i++)
        free(site->notes[i]);
    free(site->notes);
    free(site->clusters);
    free(site->links);
    free(site->label);
    free(site);
}

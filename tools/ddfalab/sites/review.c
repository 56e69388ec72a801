#include "tools/ddfalab/sites/review.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "tools/ddfalab/sites/tuning.h"

static bool check_fixed(const struct reader *reader, const struct field *field, struct error *error)
{
    const struct site *const site = reader->site;
    const char *first = NULL;
    uint32_t count = 0;
    for (struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++) {
        if (!cluster->fixed || cluster->band)
            continue;
        cluster->fixed = false;
        first = count++ == 0 ? cluster->name : first;
    }
    if (first && field->binding)
        return fail(error, "\"%s\" is fixed, but on no band; give it one in a column named band", first);
    if (first)
        reader_note(reader, "\"%s\" is not used for \"%s\"%s, since a fixed radio needs a channel to stay on",
                    field->column.heading, first, count > 1 ? " and others" : "");
    return true;
}

static int by_name(const void *left, const void *right)
{
    const struct cluster *const a = *(const struct cluster *const *)left, *const b =
                                                                              *(const struct cluster *const *)right;
    const int order = strcasecmp(a->name, b->name);
    return order ? order : (a > b) - (a < b);
}

static void note_alike_names(const struct reader *reader)
{
    const struct site *const site = reader->site;
    const struct cluster **const sorted = xcalloc(site->count, sizeof(const struct cluster *));
    for (uint32_t i = 0; i < site->count; i++)
        sorted[i] = &site->clusters[i];
    qsort(sorted, site->count, sizeof(const struct cluster *), by_name);
    bool told_of_case = false, told_of_repeats = false;
    for (uint32_t i = 1; i < site->count; i++) {
        const struct cluster *const a = sorted[i - 1], *const b = sorted[i];
        if (strcasecmp(a->name, b->name) != 0 || tuning_part_of(a, 0) != tuning_part_of(b, 0))
            continue;
        const bool same = strcmp(a->name, b->name) == 0;
        if (same && !told_of_repeats)
            reader_note(reader,
                        "names repeat, such as \"%s\"; each row is taken as a radio of its own that stands still",
                        a->name);
        if (!same && !told_of_case)
            reader_note(reader, "\"%s\" and \"%s\" are taken as two radios; if they are one, spell them alike", a->name,
                        b->name);
        *(same ? &told_of_repeats : &told_of_case) = true;
    }
    free(sorted);
}

static void note_tunings(const struct reader *reader)
{
    struct site *const site = reader->site;
    bool has_channels = false;
    for (uint32_t i = 0; i < site->count; i++) {
        has_channels |= site->clusters[i].band != 0;
        site->has_widths |= site->clusters[i].width_mhz != 0;
    }
    if (reader->options->wifi && !has_channels)
        reader_note(
            reader,
            "no channels were found, so the plan cannot be compared with today's; give them in a column named channel");
}

bool review_site(struct reader *reader, const struct fields *fields, struct error *error)
{
    const struct site *const site = reader->site;
    if (site->count == 0)
        return site->off_count == 0 ||
               fail(error, "all of its %u radios are off, so there is nothing to plan", site->off_count);
    if (site->off_count > 0)
        reader_note(reader, "left out %u radio%s that %s off or absent", site->off_count,
                    site->off_count == 1 ? "" : "s", site->off_count == 1 ? "is" : "are");
    if (!fields->columns->is_survey)
        note_alike_names(reader);
    note_tunings(reader);
    return check_fixed(reader, fields_find(fields, ROLE_FIXED), error);
}

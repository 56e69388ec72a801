#include "tools/ddfalab/sites/reader.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "common/config.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"

void reader_note(const struct reader *reader, const char *format, ...)
{
    if (reader->options->quiet)
        return;
    char note[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(note, sizeof note, format, values);
    va_end(values);
    log_info("%s: %s", reader->file, note);
}

void reader_note_unused(const struct reader *reader, const char *headings)
{
    if (*headings)
        reader_note(reader, "not used: %s; --columns can name one as band, tx_power, floor or z", headings);
}

void reader_reject(struct reader *reader, size_t place, const struct error *fault)
{
    place -= reader->place_offset;
    if (reader->bad_count == 0)
        reader->first_fault = *fault;
    if (reader->bad_count < READER_PLACES_SHOWN) {
        reader->bad_places[reader->bad_count] = place;
        if (reader->options->skip_bad_rows)
            reader_note(reader, "skipped %s %zu: %s", reader->place_word, place, fault->text);
    }
    reader->bad_count++;
}

bool reader_check_rows(const struct reader *reader, struct error *error)
{
    const size_t count = reader->bad_count;
    const char *const word = reader->place_word;
    if (count > 1 && reader->options->skip_bad_rows)
        reader_note(reader, "skipped %zu %ss in all", count, word);
    if (count == 0 || reader->options->skip_bad_rows)
        return true;
    if (count == 1)
        return fail(error, "%s %zu: %s. Correct it, or leave it out with --skip-bad-rows", word, reader->bad_places[0],
                    reader->first_fault.text);
    char places[READER_PLACES_SHOWN * 12] = "";
    for (size_t i = 0; i < count && i < READER_PLACES_SHOWN; i++)
        text_append(places, sizeof places, "%s%zu", i ? ", " : "", reader->bad_places[i]);
    return fail(error,
                "%s %zu: %s. In all, %zu %ss cannot be read (%s%s). Correct them, or leave them out with "
                "--skip-bad-rows",
                word, reader->bad_places[0], reader->first_fault.text, count, word, places,
                count > READER_PLACES_SHOWN ? ", ..." : "");
}

struct cluster *reader_add_cluster(struct reader *reader, const char *name, struct error *error)
{
    struct site *const site = reader->site;
    if (site->count == SITE_CLUSTERS_MAX) {
        error_format(error, "the site is too large: the limit is %d clusters", SITE_CLUSTERS_MAX);
        return NULL;
    }
    site->clusters = xgrow(site->clusters, site->count, &reader->cluster_capacity, sizeof *site->clusters);
    struct cluster *const cluster = &site->clusters[site->count++];
    *cluster = (struct cluster){.name = *name ? xstrdup(name) : xasprintf("c%u", site->count), .tx_power_dbm = NAN};
    return cluster;
}

bool reader_finish(struct reader *reader, struct error *error)
{
    struct cluster *const first = reader->site->clusters;
    bool per_cent = false;
    for (uint32_t i = 0; i < reader->site->count; i++) {
        char name[CLUSTER_NAME_SIZE];
        reader->site->has_widths |= first[i].width_mhz != 0;
        reader->site->has_powers |= !isnan(first[i].tx_power_dbm);
        per_cent |= first[i].idle < -2;
        if (first[i].fixed && !first[i].band)
            return fail(error, "\"%s\" is fixed, but on no band; give it one in a column named band",
                        text_printable(name, sizeof name, first[i].name));
    }
    if (per_cent)
        reader_note(reader, "some loads are above 1, so all are read as per cent");
    for (uint32_t i = 0; i < reader->site->count; i++)
        if (first[i].idle < 0)
            first[i].idle = 1 + (1 + first[i].idle) / (per_cent ? 100 : 1);
    return reader->site->count > 0 || fail(error, "it holds no rows with a cluster; is it the right file?");
}

bool looks_like_formula(const char *text)
{
    text += strspn(text, "'");
    return *text && strchr("=+-@", *text);
}

bool reader_tidy_name(char *cell, struct error *error)
{
    if (*cell == '\'' && looks_like_formula(cell))
        memmove(cell, cell + 1, strlen(cell));
    for (char *gap = cell; (gap = strpbrk(gap, "\n\r\t"));)
        *gap = ' ';
    return strlen(cell) < CLUSTER_NAME_SIZE ||
           fail(error, "the name \"%.40s...\" is longer than the limit of %d bytes", cell, CLUSTER_NAME_SIZE - 1);
}

#include "tools/ddfalab/sites/reader.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/config.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"

void reader_note(const struct reader *reader, const char *format, ...)
{
    char note[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(note, sizeof note, format, values);
    va_end(values);
    struct site *const site = reader->site;
    site->notes = xreallocarray(site->notes, site->note_count + 1, sizeof *site->notes);
    site->notes[site->note_count++] = xstrdup(note);
    if (!reader->options->quiet)
        log_info("%s: %s", reader->file, note);
}

size_t reader_place(const struct reader *reader, size_t line)
{
    return reader->places ? reader->places[line] : line;
}

void reader_reject(struct reader *reader, size_t place, const struct error *fault)
{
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
    reader->sightings = xgrow(reader->sightings, site->count, &reader->sighting_capacity, sizeof *reader->sightings);
    reader->sightings[site->count] = (struct sighting){.rows = 1, .floor = NAN, .signal_dbm = NAN};
    struct cluster *const cluster = &site->clusters[site->count++];
    *cluster = (struct cluster){.name = *name ? xstrdup(name) : xasprintf("c%u", site->count), .tx_power_dbm = NAN};
    return cluster;
}

void reader_drop_gone(struct reader *reader)
{
    struct site *const site = reader->site;
    uint32_t *const numbers = xcalloc(site->count, sizeof *numbers), count = 0;
    for (uint32_t i = 0; i < site->count; i++) {
        numbers[i] = reader->sightings[i].gone ? UINT32_MAX : count;
        if (reader->sightings[i].gone)
            free(site->clusters[i].name);
        else
            site->clusters[count++] = site->clusters[i];
    }
    site->count = count;
    size_t kept = 0;
    for (size_t i = 0; i < site->link_count; i++) {
        const struct link link = {numbers[site->links[i].sender], numbers[site->links[i].receiver],
                                  site->links[i].gain};
        if (link.sender != UINT32_MAX && link.receiver != UINT32_MAX)
            site->links[kept++] = link;
    }
    site->link_count = kept;
    free(numbers);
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

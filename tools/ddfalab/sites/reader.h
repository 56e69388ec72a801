/* What the readers of all kinds of site file share: the site so far, notes for the user, and rows that were bad. */
#pragma once

#include <jansson.h>

#include "tools/ddfalab/sites/site.h"

#define READER_PLACES_SHOWN 30

/* What is known of a cluster only until the whole file is read. */
struct sighting {
    uint32_t count; /* of rows with its BSSID */
    double floor;   /* NAN if it has none */
};

struct reader {
    struct site *site;
    const struct site_options *options;
    const char *file;           /* as messages name it */
    const char *place_word;     /* "line", "feature" or "item" */
    size_t place_offset;        /* how many lines of the text come before place 1 */
    json_t *known;              /* maps the names or BSSIDs seen so far to their clusters */
    struct sighting *sightings; /* by cluster, in a file of positions */
    size_t sighting_capacity;
    size_t passed_over; /* rows that are no access point, or no link */
    bool odd_floor, saw_wkt;
    size_t cluster_capacity, link_capacity;
    size_t bad_count;
    size_t bad_places[READER_PLACES_SHOWN];
    struct error first_fault;
};

void reader_note(const struct reader *reader, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* headings is from columns_describe_unused. */
void reader_note_unused(const struct reader *reader, const char *headings);

/* Records a row that cannot be read. Reading goes on, so that the user learns of all such rows at once. */
void reader_reject(struct reader *reader, size_t place, const struct error *fault);

/* Fails if a row was bad and the user did not ask to skip those. */
bool reader_check_rows(const struct reader *reader, struct error *error);

/* Appends a cluster with a copy of name, or returns NULL at the limit. The pointer lasts until the next call. */
struct cluster *reader_add_cluster(struct reader *reader, const char *name, struct error *error);

/* Settles the loads that value_idle left open. Fails on a fixed cluster without a band. */
bool reader_finish(struct reader *reader, struct error *error);

/* Turns a cell into a name, in place: on one line, and without the apostrophe that guards it in a spreadsheet. */
bool reader_tidy_name(char *cell, struct error *error);

/* Whether a spreadsheet would take text, after any apostrophes, for a formula. */
bool looks_like_formula(const char *text);

/* What became of a row. */
enum row_result {
    ROW_TAKEN,
    ROW_BAD,
    ROW_OVER_LIMIT,
};

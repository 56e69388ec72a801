/* What the readers of all kinds of site file share: the site so far, notes for the user, and rows that were bad. */
#pragma once

#include <jansson.h>
#include <math.h>

#include "tools/ddfalab/sites/site.h"

#define READER_PLACES_SHOWN 30

#define EKAHAU_ADVICE                                                                                                  \
    "an Ekahau project, whose positions are pixels of a floor plan; export its list of access points as CSV, with x "  \
    "and y in metres"

/* What a row says of one radio. */
struct radio {
    struct cluster cluster; /* whose name is the cell, or NULL */
    uint64_t address;       /* or 0 */
    uint8_t centre;         /* the number of its channel's centre, or 0 */
    bool off;
    bool has_channel;                    /* be it only "auto" */
    double floor, signal_dbm, bare_load; /* NAN if not given */
};

static inline struct radio radio_unknown(void)
{
    return (struct radio){.cluster.tx_power_dbm = NAN, .floor = NAN, .signal_dbm = NAN, .bare_load = NAN};
}

/* What is known of a cluster only until the whole file is read. */
struct sighting {
    uint64_t address;
    uint32_t rows;
    float floor, signal_dbm; /* NAN if not given */
    bool gone;               /* it is off, or another network of a radio */
};

struct reader {
    struct site *site;
    const struct site_options *options;
    const char *file;           /* as messages name it */
    const char *place_word;     /* "line", "feature" or "item" */
    uint32_t *places;           /* by line, where the text was made from JSON; else NULL */
    bool is_map;                /* GeoJSON, whose numbers and coordinates have one form */
    json_t *known;              /* maps the names or addresses seen so far to their clusters */
    struct sighting *sightings; /* by cluster */
    size_t sighting_capacity;
    size_t passed_over; /* rows that are no access point, or no link */
    size_t unplaced;    /* sightings at latitude and longitude 0 */
    bool saw_wkt;
    size_t cluster_capacity, link_capacity;
    size_t bad_count;
    size_t bad_places[READER_PLACES_SHOWN];
    struct error first_fault;
};

/* Tells the user now, and keeps the note with the site. */
void reader_note(const struct reader *reader, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The number of the line, feature or item that a line of the table stands for. */
size_t reader_place(const struct reader *reader, size_t line);

/* Records a row that cannot be read. Reading goes on, so that the user learns of all such rows at once. */
void reader_reject(struct reader *reader, size_t place, const struct error *fault);

/* Fails if a row was bad and the user did not ask to skip those. */
bool reader_check_rows(const struct reader *reader, struct error *error);

/* Appends a cluster with a copy of name, or returns NULL at the limit. The pointer lasts until the next call. */
struct cluster *reader_add_cluster(struct reader *reader, const char *name, struct error *error);

/* Takes the clusters that are marked as gone out of the site, with their links. */
void reader_drop_gone(struct reader *reader);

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

/* A site: its clusters, and either their positions or the measured links between them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/channel.h"
#include "common/error.h"

#define SITE_CLUSTERS_MAX 2000000
#define SITE_LINK_ROWS_MAX 50000000                  /* one way, before repeated ones are merged */
#define SITE_FILE_LIMIT_BYTES ((size_t)1 << 30)      /* as stored, and again unpacked */
#define SITE_JSON_CONTAINERS_MAX 9000000             /* a GeoJSON point has four */
#define SITE_GEOJSON_LIMIT_BYTES ((size_t)256 << 20) /* its tree takes about ten times that */

enum site_shape {
    SITE_LINE,
    SITE_GRID,
    SITE_HEX,
    SITE_RANDOM,
    SITE_POSITIONS,
    SITE_LINKS,
    SITE_GRAPH,
};

struct cluster {
    char *name;               /* UTF-8, shorter than CLUSTER_NAME_SIZE; may repeat, except in links and graphs */
    struct position position; /* all zero in links and graphs */
    double tx_power_dbm;      /* NAN: as configured */
    uint8_t band;             /* the number that the file gives, or 0; of a wide Wi-Fi channel, the primary */
    uint8_t ghz;              /* its part of the spectrum: 2, 5 or 6 where the file says so, else 0 */
    uint16_t width_mhz;       /* 20, 40, 80, 160 or 320; 0 where the file gives none */
    int8_t side;              /* for span_at: 1 or -1 where the file says so, as in "6+", else 0 */
    int16_t floor;            /* 0 unless the site has floors; position.z_m already rises with it */
    bool fixed;               /* a neighbour that never leaves that band */
    double idle;              /* 1 - load: the share of time in which it has nothing to send */
};

/* One direction. The receiver gets gain times the sender's power, so at the default 0 dBm it is the measured mW. */
struct link {
    uint32_t sender, receiver;
    double gain;
};

struct site {
    char *label; /* as the user named it */
    enum site_shape shape;
    uint32_t columns, rows; /* of a line or lattice */
    uint32_t count;
    struct cluster *clusters;
    size_t link_count;
    struct link *links; /* sorted by sender, then receiver; each pair once, and none from a cluster to itself */

    bool has_widths;    /* for at least one cluster */
    bool has_floors;    /* more than one */
    uint32_t off_count; /* radios that the file says are off; they are not among the clusters */
    char **notes;       /* on how the file was read, and what was assumed */
    size_t note_count;
};

struct site_options {
    uint64_t seed;        /* places random:N */
    const char *columns;  /* --columns, or NULL */
    const char *encoding; /* --encoding, or NULL */
    bool skip_bad_rows;
    bool wifi;                     /* bands are Wi-Fi channels, so that 42 is the centre of 36 to 48 */
    bool quiet;                    /* no notes on standard error */
    const struct band_list *bands; /* decide between several columns of channels; may be NULL */
    double full_power_dbm;         /* what a power of 100 % is */
};

static inline bool site_has_positions(const struct site *site)
{
    return site->shape != SITE_LINKS && site->shape != SITE_GRAPH;
}

/* spec is a generated site such as "grid:10x10", a path, or "-". Says on standard error how it read a file. */
struct site *site_load(const char *spec, const struct site_options *reading, struct error *error);

/* The same for the bytes of a file that label names. */
struct site *site_parse(const char *label, const char *bytes, size_t size, const struct site_options *reading,
                        struct error *error);
void site_destroy(struct site *site);

#include "tools/ddfalab/sites/positions.h"

#include <strings.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/sites/projection.h"

#define FAR_FROM_MIDDLE_M 1e6

static bool refuse(const struct column *column, const char *cell, const char *wanted, struct error *error)
{
    if (!*cell)
        return fail(error, "%s is empty, but must be %s", column->heading, wanted);
    return fail(error, "%s is \"%.60s\", but must be %s", column->heading, cell, wanted);
}

static bool read_length(const struct column *column, const char *cell, struct number_style *style, size_t place,
                        double *length_m, struct error *error)
{
    char plain[NUMBER_SIZE];
    bool valid = number_normalise(cell, plain, style, place);
    if (valid && parse_number(plain, length_m))
        *length_m *= column->scale;
    else
        valid = valid && parse_distance(plain, length_m);
    return (valid && fabs(*length_m) <= POSITION_LIMIT_M) ||
           refuse(column, cell, "a number of metres, such as -12.5, within 1e8 of 0", error);
}

static bool read_degrees(const struct columns *columns, char *const *cells, bool in_table, struct position *position,
                         struct error *error)
{
    const struct column *const lat = &columns->of[ROLE_LAT], *const lon = &columns->of[ROLE_LON];
    const bool has_lat = number_read_degrees(cells[lat->index], "NS", &position->y_m);
    const bool has_lon = number_read_degrees(cells[lon->index], "EW", &position->x_m);
    if (!has_lat || fabs(position->y_m) > 90) {
        refuse(lat, cells[lat->index], "a number of degrees from -90 to 90", error);
        if (in_table && has_lat && has_lon && fabs(position->y_m) <= 180 && fabs(position->x_m) <= 90)
            text_append(error->text, sizeof error->text,
                        " (if the columns are swapped, give --columns lat=%zu,lon=%zu)", lon->index + 1,
                        lat->index + 1);
        return false;
    }
    if (!has_lon || position->x_m < -180 || position->x_m > 360)
        return refuse(lon, cells[lon->index], "a number of degrees from -180 to 360", error);
    return true;
}

bool positions_read_power(const struct column *column, const char *cell, double *power_dbm, struct error *error)
{
    char plain[NUMBER_SIZE];
    bool valid = number_normalise(cell, plain, NULL, 0);
    if (valid && column->milliwatt && parse_number(plain, power_dbm))
        *power_dbm = to_db(*power_dbm);
    else
        valid = valid && parse_power(plain, power_dbm);
    return (valid && *power_dbm >= POWER_MIN_DBM && *power_dbm <= POWER_MAX_DBM) ||
           refuse(column, cell, "a number of dBm from -200 to 100, or a power such as 50 mW", error);
}

static bool read_band(const struct column *column, const char *cell, uint8_t *band, struct error *error)
{
    char plain[NUMBER_SIZE];
    double number = 0;
    if (strcasecmp(cell, "auto") == 0)
        return true;
    if (!number_normalise(cell, plain, NULL, 0) || !parse_number(plain, &number) || number < 1 ||
        number >= BAND_NUMBERS || number != floor(number))
        return refuse(column, cell, "a band's number from 1 to 255 (--columns band=none ignores the column)", error);
    *band = (uint8_t)number;
    return true;
}

/* NULL if the column is absent or the cell is empty. */
static char *optional_cell(const struct columns *columns, char *const *cells, enum role role)
{
    const size_t index = columns->of[role].index;
    return index != NO_COLUMN && *cells[index] ? cells[index] : NULL;
}

static bool read_cluster(const struct columns *columns, char *const *cells, struct number_style *style, size_t place,
                         struct cluster *cluster, struct error *error)
{
    const struct column *const of = columns->of;
    struct position *const position = &cluster->position;
    const bool placed =
        columns->layout == LAYOUT_DEGREES
            ? read_degrees(columns, cells, style != NULL, position, error)
            : read_length(&of[ROLE_X], cells[of[ROLE_X].index], style, place, &position->x_m, error) &&
                  read_length(&of[ROLE_Y], cells[of[ROLE_Y].index], style, place, &position->y_m, error);
    const char *const z = optional_cell(columns, cells, ROLE_Z);
    const char *const power = optional_cell(columns, cells, ROLE_TX_POWER);
    const char *const band = optional_cell(columns, cells, ROLE_BAND);
    cluster->name = optional_cell(columns, cells, ROLE_NAME);
    return placed && (!z || read_length(&of[ROLE_Z], z, style, place, &position->z_m, error)) &&
           (!power || positions_read_power(&of[ROLE_TX_POWER], power, &cluster->tx_power_dbm, error)) &&
           (!band || read_band(&of[ROLE_BAND], band, &cluster->band, error)) &&
           (!cluster->name || reader_tidy_name(cluster->name, error));
}

enum row_result positions_take_row(struct reader *reader, const struct columns *columns, char *const *cells,
                                   struct number_style *style, size_t place, struct error *error)
{
    struct cluster read = {.tx_power_dbm = NAN};
    if (!read_cluster(columns, cells, style, place, &read, error))
        return ROW_BAD;
    struct cluster *const cluster = reader_add_cluster(reader, read.name ? read.name : "", error);
    if (!cluster)
        return ROW_OVER_LIMIT;
    read.name = cluster->name;
    *cluster = read;
    return ROW_TAKEN;
}

/* On the map, from a point. */
static const struct cluster *farthest(const struct site *site, struct position from, double *distance_m)
{
    const struct cluster *found = site->clusters;
    *distance_m = 0;
    for (const struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++) {
        const double away_m = hypot(cluster->position.x_m - from.x_m, cluster->position.y_m - from.y_m);
        if (away_m > *distance_m) {
            *distance_m = away_m;
            found = cluster;
        }
    }
    return found;
}

void positions_finish(struct reader *reader, const struct columns *columns)
{
    struct site *const site = reader->site;
    site->shape = SITE_POSITIONS;
    if (site->count == 0)
        return;
    double distance_m = 0;
    if (columns->layout == LAYOUT_DEGREES) {
        project_degrees(site->clusters, site->count);
        const struct cluster *const outlier = farthest(site, (struct position){0}, &distance_m);
        if (distance_m > FAR_FROM_MIDDLE_M)
            reader_note(reader,
                        "\"%s\" lies %.0f km from the site's middle; check its position, for a flat map "
                        "stretches distances that far out",
                        outlier->name, distance_m / 1e3);
        return;
    }
    farthest(site, site->clusters[0].position, &distance_m);
    if (distance_m > 0 && distance_m < 1)
        reader_note(reader,
                    "all clusters lie within a metre of the first; if these are degrees, add --columns "
                    "lon=%zu,lat=%zu",
                    columns->of[ROLE_X].index + 1, columns->of[ROLE_Y].index + 1);
}

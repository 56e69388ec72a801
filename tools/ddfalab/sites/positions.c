#include "tools/ddfalab/sites/positions.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/sites/projection.h"
#include "tools/ddfalab/sites/values.h"

#define FAR_FROM_MIDDLE_M 1e6
#define FLOOR_HEIGHT_M 3.0
/* No transmitter is set lower. */
#define TX_POWER_LEAST_DBM (-25.0)
#define ADDRESS_DIGITS 12

static bool read_degrees(const struct columns *columns, char *const *cells, bool in_table, struct position *position,
                         struct error *error)
{
    const struct column *const lat = &columns->of[ROLE_LAT], *const lon = &columns->of[ROLE_LON];
    const bool has_lat = number_read_degrees(cells[lat->index], "NS", &position->y_m);
    const bool has_lon = number_read_degrees(cells[lon->index], "EW", &position->x_m);
    if (!has_lat || fabs(position->y_m) > 90) {
        value_refuse(lat, cells[lat->index], "a number of degrees from -90 to 90", error);
        if (in_table && has_lat && has_lon && fabs(position->y_m) <= 180 && fabs(position->x_m) <= 90)
            text_append(error->text, sizeof error->text,
                        " (if the columns are swapped, give --columns lat=%zu,lon=%zu)", lon->index + 1,
                        lat->index + 1);
        return false;
    }
    if (!has_lon || position->x_m < -180 || position->x_m > 360)
        return value_refuse(lon, cells[lon->index], "a number of degrees from -180 to 360", error);
    return true;
}

/* NULL if the column is absent or the cell is empty. */
static char *optional_cell(const struct columns *columns, char *const *cells, enum role role)
{
    const size_t index = columns->of[role].index;
    return index != NO_COLUMN && *cells[index] ? cells[index] : NULL;
}

bool positions_read_traffic(const struct columns *columns, char *const *cells, struct cluster *cluster,
                            struct error *error)
{
    const struct column *const of = columns->of;
    const char *const band = optional_cell(columns, cells, ROLE_BAND);
    const char *const load = optional_cell(columns, cells, ROLE_LOAD);
    const char *const fixed = optional_cell(columns, cells, ROLE_FIXED);
    const char *const width = optional_cell(columns, cells, ROLE_WIDTH);
    const long width_mhz = width ? strtol(width, NULL, 10) : 0;
    if (width_mhz == 20 || width_mhz == 40 || width_mhz == 80 || width_mhz == 160 || width_mhz == 320)
        cluster->width_mhz = (uint16_t)width_mhz;
    return (!band || value_band(&of[ROLE_BAND], band, &cluster->band, error)) &&
           (!load || value_idle(&of[ROLE_LOAD], load, &cluster->idle, error)) &&
           (!fixed || value_flag(&of[ROLE_FIXED], fixed, &cluster->fixed, error));
}

static bool read_place(const struct columns *columns, char *const *cells, struct number_style *style, size_t place,
                       struct position *position, struct error *error)
{
    const struct column *const of = columns->of;
    if (columns->layout == LAYOUT_POINTS)
        return value_point(&of[ROLE_POINT], cells[of[ROLE_POINT].index], position, error);
    if (columns->layout == LAYOUT_DEGREES)
        return read_degrees(columns, cells, style != NULL, position, error);
    return value_length(&of[ROLE_X], cells[of[ROLE_X].index], style, place, &position->x_m, error) &&
           value_length(&of[ROLE_Y], cells[of[ROLE_Y].index], style, place, &position->y_m, error);
}

static bool read_cluster(const struct reader *reader, const struct columns *columns, char *const *cells,
                         struct number_style *style, size_t place, struct cluster *cluster, struct error *error)
{
    const struct column *const of = columns->of;
    const char *const z = optional_cell(columns, cells, ROLE_Z);
    const char *const power = optional_cell(columns, cells, ROLE_TX_POWER);
    cluster->name = optional_cell(columns, cells, ROLE_NAME);
    return read_place(columns, cells, style, place, &cluster->position, error) &&
           (!z || value_length(&of[ROLE_Z], z, style, place, &cluster->position.z_m, error)) &&
           (!power ||
            value_power(&of[ROLE_TX_POWER], power, reader->options->full_power_dbm, &cluster->tx_power_dbm, error)) &&
           positions_read_traffic(columns, cells, cluster, error) &&
           (!cluster->name || reader_tidy_name(cluster->name, error));
}

/* Surveys also log clients, Bluetooth devices and mobile cells. */
static bool is_other_kind(const char *kind)
{
    return kind && word_rank("client station bt ble gsm cdma wcdma umts lte nr", heading_read(kind).whole) != SIZE_MAX;
}

/* Its digits; empty if the cell is no address, such as "n/a". */
static struct heading address_of(const char *cell)
{
    const struct heading read = heading_read(cell ? cell : "");
    const bool valid = strspn(read.whole, "0123456789abcdef") == ADDRESS_DIGITS && !read.whole[ADDRESS_DIGITS] &&
                       strspn(read.whole, "0") < ADDRESS_DIGITS;
    return valid ? read : (struct heading){0};
}

static void add_sighting(struct cluster *cluster, struct sighting *sighting, const struct cluster *read,
                         const struct band_list *bands)
{
    const double share = 1.0 / ++sighting->count;
    cluster->position.x_m += share * (read->position.x_m - cluster->position.x_m);
    cluster->position.y_m += share * (read->position.y_m - cluster->position.y_m);
    cluster->position.z_m += share * (read->position.z_m - cluster->position.z_m);
    /* An inventory may give the radios of one access point the same address. */
    const bool less_fit =
        bands && band_list_index(bands, cluster->band) != NO_BAND && band_list_index(bands, read->band) == NO_BAND;
    if (read->band && !less_fit)
        cluster->band = read->band;
}

enum row_result positions_take_row(struct reader *reader, const struct columns *columns, char *const *cells,
                                   struct number_style *style, size_t place, struct error *error)
{
    if (is_other_kind(optional_cell(columns, cells, ROLE_KIND))) {
        reader->passed_over++;
        return ROW_TAKEN;
    }
    struct cluster read = {.tx_power_dbm = NAN};
    if (!read_cluster(reader, columns, cells, style, place, &read, error))
        return ROW_BAD;
    reader->saw_wkt |= columns->layout == LAYOUT_POINTS && value_is_wkt(cells[columns->of[ROLE_POINT].index]);
    const struct heading address = address_of(optional_cell(columns, cells, ROLE_BSSID));
    const json_t *const known = json_object_get(reader->known, address.whole);
    if (known) {
        const size_t index = (size_t)json_integer_value(known);
        add_sighting(&reader->site->clusters[index], &reader->sightings[index], &read, reader->options->bands);
        return ROW_TAKEN;
    }

    const uint32_t index = reader->site->count;
    struct cluster *const cluster = reader_add_cluster(reader, read.name ? read.name : "", error);
    if (!cluster)
        return ROW_OVER_LIMIT;
    read.name = cluster->name;
    *cluster = read;
    if (*address.whole)
        json_object_set_new(reader->known, address.whole, json_integer(index));
    reader->sightings = xgrow(reader->sightings, index, &reader->sighting_capacity, sizeof *reader->sightings);
    reader->sightings[index] = (struct sighting){1, NAN};
    const char *const storey = optional_cell(columns, cells, ROLE_FLOOR);
    reader->odd_floor |= storey && !value_floor(storey, &reader->sightings[index].floor);
    return ROW_TAKEN;
}

/* How much the heights rise with each floor, by least squares; NAN if there is only one floor. */
static double rise_per_floor_m(const struct reader *reader)
{
    double count = 0, floors = 0, heights_m = 0, squares = 0, products_m = 0;
    for (uint32_t i = 0; i < reader->site->count; i++) {
        const double number = reader->sightings[i].floor, z_m = reader->site->clusters[i].position.z_m;
        if (isnan(number))
            continue;
        count++;
        floors += number;
        heights_m += z_m;
        squares += number * number;
        products_m += number * z_m;
    }
    const double spread = count * squares - floors * floors;
    return spread > 1e-6 ? (count * products_m - floors * heights_m) / spread : NAN;
}

static void stack_floors(struct reader *reader, const struct column *column)
{
    const double rise_m = reader->odd_floor ? NAN : rise_per_floor_m(reader);
    reader->site->has_floors = !isnan(rise_m);
    for (uint32_t i = 0; reader->site->has_floors && i < reader->site->count; i++)
        reader->site->clusters[i].floor = (int16_t)(isnan(reader->sightings[i].floor) ? 0 : reader->sightings[i].floor);
    if (reader->odd_floor) {
        reader_note(reader, "\"%s\" is not used, since not all of its cells are floors' numbers", column->heading);
    } else if (rise_m >= FLOOR_HEIGHT_M / 2) {
        reader_note(reader, "\"%s\" is not used, since the heights already rise with it", column->heading);
    } else if (!isnan(rise_m)) {
        reader_note(reader, "floors are taken to be %g m apart; to change that, give heights above the ground as z",
                    FLOOR_HEIGHT_M);
        for (uint32_t i = 0; i < reader->site->count; i++)
            if (!isnan(reader->sightings[i].floor))
                reader->site->clusters[i].position.z_m += FLOOR_HEIGHT_M * reader->sightings[i].floor;
    }
}

/* A survey's "Power" is what it received. */
static void drop_received_power(struct reader *reader, const struct columns *columns)
{
    struct site *const site = reader->site;
    const struct column *const column = &columns->of[ROLE_TX_POWER];
    double most_dbm = NAN;
    for (uint32_t i = 0; i < site->count; i++)
        most_dbm = fmax(most_dbm, site->clusters[i].tx_power_dbm);
    const double least_dbm = columns->of[ROLE_BSSID].index == NO_COLUMN ? TX_POWER_LEAST_DBM : 0;
    const struct heading heading = heading_read(column->heading);
    if (!(most_dbm < least_dbm) || strcmp(heading.stem, "power") != 0 || (column->unit && !column->unit->decibels))
        return;
    reader_note(reader,
                "\"%s\" is not used, since it looks like received signal; if it is transmit power, name it tx_power",
                column->heading);
    for (uint32_t i = 0; i < site->count; i++)
        site->clusters[i].tx_power_dbm = NAN;
}

static void note_sightings(const struct reader *reader)
{
    size_t rows = 0;
    for (uint32_t i = 0; i < reader->site->count; i++)
        rows += reader->sightings[i].count;
    if (rows > reader->site->count)
        reader_note(reader, "%zu rows are sightings of %u BSSID%s; each is placed amid its own", rows,
                    reader->site->count, reader->site->count == 1 ? "" : "s");
    if (reader->passed_over > 0)
        reader_note(reader, "left out %zu row%s of clients or of radios other than Wi-Fi", reader->passed_over,
                    reader->passed_over == 1 ? "" : "s");
}

/* WKT does not say which it has. */
static bool is_in_degrees(const struct reader *reader, const struct columns *columns)
{
    for (uint32_t i = 0; reader->saw_wkt && i < reader->site->count; i++) {
        const struct position position = reader->site->clusters[i].position;
        if (fabs(position.x_m) > 360 || fabs(position.y_m) > 90) {
            reader_note(reader, "the points are too large for degrees, so they are read as metres");
            return false;
        }
    }
    return columns->layout != LAYOUT_METRES;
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
    note_sightings(reader);
    drop_received_power(reader, columns);
    const bool in_degrees = is_in_degrees(reader, columns);
    if (in_degrees)
        project_degrees(site->clusters, site->count);
    stack_floors(reader, &columns->of[ROLE_FLOOR]);
    double distance_m = 0;
    if (in_degrees) {
        const struct cluster *const outlier = farthest(site, (struct position){0}, &distance_m);
        if (distance_m > FAR_FROM_MIDDLE_M)
            reader_note(reader,
                        "\"%s\" lies %.0f km from the site's middle; check its position, for a flat map "
                        "stretches distances that far out",
                        outlier->name, distance_m / 1e3);
        return;
    }
    farthest(site, site->clusters[0].position, &distance_m);
    if (columns->layout == LAYOUT_METRES && distance_m > 0 && distance_m < 1)
        reader_note(reader,
                    "all clusters lie within a metre of the first; if these are degrees, add --columns "
                    "lon=%zu,lat=%zu",
                    columns->of[ROLE_X].index + 1, columns->of[ROLE_Y].index + 1);
}

#include "tools/ddfalab/sites/positions.h"

#include <string.h>

#include "common/config.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/sites/networks.h"
#include "tools/ddfalab/sites/projection.h"
#include "tools/ddfalab/sites/values.h"

#define FAR_FROM_MIDDLE_M 1e6
#define FLOOR_HEIGHT_M 3.0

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

/* What all radios of a row share. */
static bool read_shared(const struct columns *columns, char *const *cells, struct number_style *style, size_t place,
                        struct radio *radio, struct error *error)
{
    struct cluster *const cluster = &radio->cluster;
    const char *const z = optional_cell(columns, cells, ROLE_Z);
    const char *const address = optional_cell(columns, cells, ROLE_BSSID);
    radio->address = address && columns->lists_networks ? network_address(address) : 0;
    cluster->name = optional_cell(columns, cells, ROLE_NAME);
    return read_place(columns, cells, style, place, &cluster->position, error) &&
           (!z || value_is_missing(z) ||
            value_length(&columns->of[ROLE_Z], z, style, place, &cluster->position.z_m, error)) &&
           (!cluster->name || reader_tidy_name(cluster->name, error));
}

bool positions_is_other_kind(const struct columns *columns, char *const *cells)
{
    const char *const kind = optional_cell(columns, cells, ROLE_KIND);
    return kind && word_rank("client station bt ble gsm cdma wcdma umts lte nr", heading_read(kind).whole) != SIZE_MAX;
}

/* As a receiver without a fix writes it. */
static bool is_nowhere(const struct columns *columns, struct position position)
{
    return columns->layout == LAYOUT_DEGREES && position.x_m == 0 && position.y_m == 0;
}

static bool add_radio(struct reader *reader, const struct radio *radio, struct radio_label label, struct error *error)
{
    char name[CLUSTER_NAME_SIZE] = "";
    const struct label_text suffix = radio_label_text(label);
    if (radio->cluster.name && text_copy(name, sizeof name, radio->cluster.name) &&
        strlen(name) + strlen(suffix.text) < sizeof name)
        text_append(name, sizeof name, "%s", suffix.text);
    struct cluster *const cluster = reader_add_cluster(reader, name, error);
    if (!cluster)
        return false;
    char *const own_name = cluster->name;
    *cluster = radio->cluster;
    cluster->name = own_name;
    reader->sightings[reader->site->count - 1] =
        (struct sighting){radio->address, 1, (float)radio->floor, (float)radio->signal_dbm, false};
    return true;
}

enum row_result positions_take_row(struct reader *reader, const struct fields *fields, char *const *cells,
                                   struct number_style *style, size_t place, struct error *error)
{
    const struct columns *const columns = fields->columns;
    struct radio shared = radio_unknown(), radios[FIELDS_MAX];
    struct radio_label labels[FIELDS_MAX];
    if (!read_shared(columns, cells, style, place, &shared, error))
        return ROW_BAD;
    for (size_t i = 0; i < fields->radios; i++) {
        radios[i] = shared;
        if (!fields_read_radio(fields, cells, i, &radios[i], &labels[i], error))
            return ROW_BAD;
    }
    if (columns->is_survey && is_nowhere(columns, shared.cluster.position)) {
        reader->unplaced++;
        return ROW_TAKEN;
    }
    reader->saw_wkt |= columns->layout == LAYOUT_POINTS && value_is_wkt(cells[columns->of[ROLE_POINT].index]);
    for (size_t i = 0; i < fields->radios; i++) {
        if (radios[i].off)
            reader->site->off_count++;
        else if (!(columns->lists_networks && networks_add_sighting(reader, &radios[i])) &&
                 !add_radio(reader, &radios[i], fields->radios > 1 ? labels[i] : (struct radio_label){0}, error))
            return ROW_OVER_LIMIT;
    }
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

static void stack_floors(struct reader *reader)
{
    struct site *const site = reader->site;
    const double rise_m = rise_per_floor_m(reader);
    site->has_floors = !isnan(rise_m);
    if (rise_m < FLOOR_HEIGHT_M / 2)
        reader_note(reader, "floors are taken to be %g m apart; to change that, give heights above the ground as z",
                    FLOOR_HEIGHT_M);
    for (uint32_t i = 0; site->has_floors && i < site->count; i++) {
        const double number = isnan(reader->sightings[i].floor) ? 0 : reader->sightings[i].floor;
        site->clusters[i].floor = (int16_t)floor(number);
        if (rise_m < FLOOR_HEIGHT_M / 2)
            site->clusters[i].position.z_m += FLOOR_HEIGHT_M * number;
    }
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

static void note_far_or_near(const struct reader *reader, const struct columns *columns, bool in_degrees)
{
    const struct position first = reader->site->clusters[0].position;
    double distance_m = 0;
    const struct cluster *const outlier =
        farthest(reader->site, in_degrees ? (struct position){0} : first, &distance_m);
    if (in_degrees && distance_m > FAR_FROM_MIDDLE_M)
        reader_note(reader,
                    "\"%s\" lies %.0f km from the site's middle; check its position, for a flat map "
                    "stretches distances that far out",
                    outlier->name, distance_m / 1e3);
    if (columns->layout != LAYOUT_METRES || distance_m == 0 || distance_m >= 1)
        return;
    const bool swapped = fabs(first.y_m) > 90;
    if (fabs(swapped ? first.x_m : first.y_m) <= 90)
        reader_note(reader,
                    "all clusters lie within a metre of the first; if these are degrees, give --columns %s=%zu,%s=%zu",
                    swapped ? "lat" : "lon", columns->of[ROLE_X].index + 1, swapped ? "lon" : "lat",
                    columns->of[ROLE_Y].index + 1);
}

bool positions_finish(struct reader *reader, const struct columns *columns, struct error *error)
{
    struct site *const site = reader->site;
    site->shape = SITE_POSITIONS;
    bool nowhere = site->count > 1 || (site->count == 0 && reader->unplaced > 0);
    for (uint32_t i = 0; i < site->count; i++)
        nowhere &= is_nowhere(columns, site->clusters[i].position);
    if (nowhere)
        return fail(error, "it has no positions: every row is at latitude 0 and longitude 0, as when GPS has no fix. "
                           "Survey again with a fix, or give each radio's x and y in metres");
    if (site->count == 0)
        return true;
    if (reader->unplaced > 0)
        reader_note(reader, "left out %zu row%s at latitude 0 and longitude 0, where GPS had no fix", reader->unplaced,
                    reader->unplaced == 1 ? "" : "s");
    if (reader->passed_over > 0)
        reader_note(reader, "left out %zu row%s of clients or of radios other than Wi-Fi", reader->passed_over,
                    reader->passed_over == 1 ? "" : "s");
    const bool in_degrees = is_in_degrees(reader, columns);
    if (in_degrees)
        project_degrees(site->clusters, site->count);
    stack_floors(reader);
    note_far_or_near(reader, columns, in_degrees);
    if (columns->lists_networks)
        networks_merge(reader);
    return true;
}

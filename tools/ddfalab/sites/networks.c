#include "tools/ddfalab/sites/networks.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/wifi/address.h"
#include "tools/ddfalab/sites/headings.h"
#include "tools/ddfalab/sites/tuning.h"

#define ADDRESS_DIGITS 12
/* How far apart two networks of one radio may be listed: in an inventory, and in a survey, which has the places at
 * which they were heard. */
#define SAME_PLACE_M 1.0
#define SAME_HEARING_M 50.0
/* Bounds the work where thousands of addresses differ only at their ends. */
#define RADIOS_COMPARED_MAX 256

uint64_t network_address(const char *cell)
{
    const struct heading read = heading_read(cell);
    const bool valid = strspn(read.whole, "0123456789abcdef") == ADDRESS_DIGITS && !read.whole[ADDRESS_DIGITS];
    return valid ? strtoull(read.whole, NULL, 16) : 0;
}

/* The cluster that was last filed under key, which is freed, or UINT32_MAX. */
static uint32_t look_up(struct reader *reader, char *key, uint32_t cluster, bool replace)
{
    const json_t *const known = json_object_get(reader->known, key);
    const uint32_t found = known ? (uint32_t)json_integer_value(known) : UINT32_MAX;
    if (!known || replace)
        json_object_set_new_nocheck(reader->known, key, json_integer(cluster));
    free(key);
    return found;
}

static uint8_t part_of(const struct reader *reader, const struct cluster *cluster)
{
    return cluster->band || cluster->ghz ? tuning_part_of(cluster, tuning_parts(reader->options->bands)) : 0;
}

static uint32_t find_radio(struct reader *reader, const struct radio *radio)
{
    const struct cluster *const read = &radio->cluster;
    const uint32_t next = reader->site->count;
    const uint8_t ghz = part_of(reader, read);
    if (!radio->address) {
        const struct position at = read->position;
        return read->band && read->name ? look_up(reader,
                                                  xasprintf("%a %a %a %g %u %u %s", at.x_m, at.y_m, at.z_m,
                                                            radio->floor, ghz, read->band, read->name),
                                                  next, false)
                                        : UINT32_MAX;
    }
    const uint32_t found = look_up(reader, xasprintf("%" PRIx64, radio->address), next, false);
    const uint8_t its_ghz = found == UINT32_MAX ? 0 : part_of(reader, &reader->site->clusters[found]);
    /* An inventory may give the radios of one access point the same address. */
    return ghz && its_ghz && ghz != its_ghz
               ? look_up(reader, xasprintf("%" PRIx64 " %u", radio->address, ghz), next, false)
               : found;
}

bool networks_add_sighting(struct reader *reader, const struct radio *radio)
{
    const uint32_t index = find_radio(reader, radio);
    if (index == UINT32_MAX)
        return false;
    const struct cluster *const read = &radio->cluster;
    struct cluster *const cluster = &reader->site->clusters[index];
    struct sighting *const sighting = &reader->sightings[index];
    const double share = 1.0 / ++sighting->rows;
    cluster->position.x_m += share * (read->position.x_m - cluster->position.x_m);
    cluster->position.y_m += share * (read->position.y_m - cluster->position.y_m);
    cluster->position.z_m += share * (read->position.z_m - cluster->position.z_m);
    sighting->signal_dbm = fmaxf(sighting->signal_dbm, (float)radio->signal_dbm);
    if (read->band) {
        cluster->band = read->band;
        cluster->ghz = read->ghz;
        cluster->side = read->side;
        cluster->width_mhz = read->width_mhz ? read->width_mhz : cluster->width_mhz;
    }
    return true;
}

static void split_address(uint64_t address, uint8_t bytes[WIFI_ADDRESS_BYTES])
{
    for (size_t i = WIFI_ADDRESS_BYTES; i-- > 0; address >>= 8)
        bytes[i] = (uint8_t)address;
}

static bool share_radio(const struct reader *reader, uint32_t first, uint32_t second)
{
    const struct sighting *const a = &reader->sightings[first], *const b = &reader->sightings[second];
    const struct position from = reader->site->clusters[first].position, to = reader->site->clusters[second].position;
    const double apart_m = hypot(hypot(from.x_m - to.x_m, from.y_m - to.y_m), from.z_m - to.z_m);
    const double apart_db = fabsf(a->signal_dbm - b->signal_dbm);
    uint8_t addresses[2][WIFI_ADDRESS_BYTES];
    split_address(a->address, addresses[0]);
    split_address(b->address, addresses[1]);
    return wifi_same_radio(addresses[0], addresses[1], isnan(apart_db) ? 0 : apart_db) &&
           apart_m <= (isnan(apart_db) ? SAME_PLACE_M : SAME_HEARING_M);
}

void networks_merge(struct reader *reader)
{
    struct site *const site = reader->site;
    uint32_t *const earlier = xcalloc(site->count, sizeof *earlier);
    size_t rows = 0, radios = 0;
    for (uint32_t i = 0; i < site->count; i++) {
        struct sighting *const sighting = &reader->sightings[i];
        const struct cluster *const cluster = &site->clusters[i];
        rows += sighting->rows;
        earlier[i] = !sighting->address ? UINT32_MAX
                                        : look_up(reader,
                                                  xasprintf("%u %u %" PRIx32, part_of(reader, cluster), cluster->band,
                                                            (uint32_t)(sighting->address >> 8)),
                                                  i, true);
        for (uint32_t j = earlier[i], tried = 0; j != UINT32_MAX && tried < RADIOS_COMPARED_MAX && !sighting->gone;
             j = earlier[j], tried++) {
            struct cluster *const kept = &site->clusters[j];
            sighting->gone = !reader->sightings[j].gone && share_radio(reader, j, i);
            if (sighting->gone) {
                /* An empty guest network says nothing of the main one. */
                kept->idle = fmin(kept->idle, cluster->idle);
                kept->width_mhz = kept->width_mhz > cluster->width_mhz ? kept->width_mhz : cluster->width_mhz;
            }
        }
        radios += !sighting->gone;
    }
    free(earlier);
    if (rows > radios)
        reader_note(reader, "%zu rows are sightings or networks of %zu radio%s", rows, radios, radios == 1 ? "" : "s");
}

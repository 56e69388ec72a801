#include "tools/ddfalab/sites/links.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/sites/values.h"

bool links_add(struct reader *reader, uint32_t sender, uint32_t receiver, double value, struct error *error)
{
    struct site *const site = reader->site;
    if (site->link_count == SITE_LINK_ROWS_MAX)
        return fail(error, "the site is too large: the limit is %d links, repeated ones included", SITE_LINK_ROWS_MAX);
    site->links = xgrow(site->links, site->link_count, &reader->link_capacity, sizeof *site->links);
    site->links[site->link_count++] = (struct link){sender, receiver, value};
    return true;
}

/* Ordering by value too makes a sum the same whatever the order of the rows. */
static int compare_links(const void *a, const void *b)
{
    const struct link *const first = a, *const second = b;
    if (first->sender != second->sender)
        return first->sender < second->sender ? -1 : 1;
    if (first->receiver != second->receiver)
        return first->receiver < second->receiver ? -1 : 1;
    return (first->gain > second->gain) - (first->gain < second->gain);
}

void links_merge(struct site *site, enum link_merge merge)
{
    struct link *const links = site->links;
    if (site->link_count > 0)
        qsort(links, site->link_count, sizeof *links, compare_links);
    size_t kept = 0;
    for (size_t next = 0; next < site->link_count; kept++) {
        struct link link = links[next++];
        double repeats = 1;
        for (; next < site->link_count && links[next].sender == link.sender && links[next].receiver == link.receiver;
             next++) {
            link.gain += links[next].gain;
            repeats++;
        }
        if (merge == MERGE_MEAN_DBM)
            link.gain = from_db(link.gain / repeats);
        links[kept] = link;
    }
    site->link_count = kept;
    site->links = xreallocarray(links, kept, sizeof *links);
}

static bool find_or_add(struct reader *reader, const char *name, uint32_t *number, struct error *error)
{
    const json_t *const known = json_object_get(reader->known, name);
    *number = known ? (uint32_t)json_integer_value(known) : reader->site->count;
    if (known)
        return true;
    json_object_set_new_nocheck(reader->known, name, json_integer(*number));
    return reader_add_cluster(reader, name, error) != NULL;
}

static bool read_end(const struct column *column, char *cell, struct error *error)
{
    return *cell ? reader_tidy_name(cell, error) : fail(error, "%s is empty, but must name a radio", column->heading);
}

enum row_result links_take_row(struct reader *reader, const struct fields *fields, char *const *cells,
                               struct error *error)
{
    const struct column *const of = fields->columns->of;
    char *const from = cells[of[ROLE_SRC].index], *const to = cells[of[ROLE_DST].index];
    const char *const reading = cells[of[ROLE_RSSI].index];
    const bool heard = !value_is_missing(reading);
    double rssi_dbm = 0;
    if (!read_end(&of[ROLE_SRC], from, error) || !read_end(&of[ROLE_DST], to, error) ||
        (heard && !value_power(&of[ROLE_RSSI], reading, NAN, &rssi_dbm, error)))
        return ROW_BAD;
    if (strcmp(from, to) == 0 && heard) {
        error_format(error, "it links \"%.60s\" to itself", from);
        return ROW_BAD;
    }
    uint32_t sender = 0, receiver = 0;
    const json_t *const known = json_object_get(reader->known, from);
    struct radio radio = radio_unknown();
    if (known)
        radio.cluster = reader->site->clusters[json_integer_value(known)];
    if (!fields_read_radio(fields, cells, 0, &radio, &(struct radio_label){0}, error))
        return ROW_BAD;
    if (!find_or_add(reader, from, &sender, error) || !find_or_add(reader, to, &receiver, error))
        return ROW_OVER_LIMIT;
    radio.cluster.name = reader->site->clusters[sender].name;
    reader->site->clusters[sender] = radio.cluster;
    reader->site->off_count += radio.off && !reader->sightings[sender].gone;
    reader->sightings[sender].gone |= radio.off;
    reader->passed_over += heard ? 0U : 1U;
    return !heard || links_add(reader, sender, receiver, rssi_dbm, error) ? ROW_TAKEN : ROW_OVER_LIMIT;
}

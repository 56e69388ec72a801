#include "daemon/radio/wifi/neighbours.h"

#include <stdlib.h>
#include <string.h>

#include "common/units.h"

/* A network that was heard at all is no reason to think its channel quiet. */
#define UNKNOWN_SIGNAL_DBM (-70.0)
#define FAINTEST_SIGNAL_DBM (-120.0)

#define MEMORY_S 1800.0
#define SAME_RADIO_ADDRESSES 16
#define SAME_RADIO_DB 6.0

/* The address's own entry, else a free one, else the faintest if it is fainter. */
static struct neighbour *find_room(struct neighbours *neighbours, const struct neighbour *heard)
{
    struct neighbour *faintest = neighbours->entries;
    for (struct neighbour *entry = faintest; entry < neighbours->entries + neighbours->count; entry++) {
        if (memcmp(entry->address, heard->address, ADDRESS_BYTES) == 0)
            return heard->heard_at_s >= entry->heard_at_s ? entry : NULL;
        if (entry->signal_dbm < faintest->signal_dbm)
            faintest = entry;
    }
    if (neighbours->count < NEIGHBOURS_MAX)
        return &neighbours->entries[neighbours->count++];
    return heard->signal_dbm > faintest->signal_dbm ? faintest : NULL;
}

void neighbours_note(struct neighbours *neighbours, const struct network *network, double now_s)
{
    struct neighbour heard = {
        .span = network->span,
        .signal_dbm = isnan(network->signal_dbm) ? UNKNOWN_SIGNAL_DBM : fmax(network->signal_dbm, FAINTEST_SIGNAL_DBM),
        .load = network->load,
        .heard_at_s = now_s - network->age_s,
    };
    memcpy(heard.address, network->address, ADDRESS_BYTES);
    struct neighbour *const room = find_room(neighbours, &heard);
    if (room)
        *room = heard;
}

static bool is_own(const struct neighbour *neighbour, const struct ap_status *own)
{
    for (size_t i = 0; i < own->network_count; i++)
        if (memcmp(neighbour->address, own->networks[i].address, ADDRESS_BYTES) == 0)
            return true;
    return false;
}

/* A radio makes addresses for its further networks by changing the first byte of its own, or by counting up. */
static bool same_radio(const struct neighbour *a, const struct neighbour *b)
{
    const size_t last = ADDRESS_BYTES - 1;
    return a->span.primary == b->span.primary && memcmp(a->address + 1, b->address + 1, last - 1) == 0 &&
           abs(a->address[last] - b->address[last]) < SAME_RADIO_ADDRESSES &&
           fabs(a->signal_dbm - b->signal_dbm) <= SAME_RADIO_DB;
}

/* The loudest of a radio's networks speaks for it. */
static int by_loudness(const void *left, const void *right)
{
    const struct neighbour *const a = left;
    const struct neighbour *const b = right;
    const int order = (a->signal_dbm < b->signal_dbm) - (a->signal_dbm > b->signal_dbm);
    return order ? order : b->span.width_mhz - a->span.width_mhz;
}

uint32_t neighbours_settle(struct neighbours *neighbours, const struct ap_status *own, double scan_began_s)
{
    const double oldest_s = fmax(neighbours->last_scan_began_s, scan_began_s - MEMORY_S);
    neighbours->last_scan_began_s = scan_began_s;
    size_t kept = 0;
    for (size_t i = 0; i < neighbours->count; i++)
        if (neighbours->entries[i].heard_at_s >= oldest_s && !is_own(&neighbours->entries[i], own))
            neighbours->entries[kept++] = neighbours->entries[i];
    neighbours->count = kept;
    qsort(neighbours->entries, kept, sizeof neighbours->entries[0], by_loudness);

    uint32_t radios = 0;
    for (struct neighbour *entry = neighbours->entries; entry < neighbours->entries + kept; entry++) {
        entry->counts = true;
        for (struct neighbour *louder = neighbours->entries; entry->counts && louder < entry; louder++) {
            entry->counts = !louder->counts || !same_radio(louder, entry);
            /* An empty guest network says nothing of the main one. */
            if (!entry->counts && (isnan(entry->load) || entry->load > louder->load))
                louder->load = entry->load;
        }
        radios += entry->counts;
    }
    return radios;
}

struct contention neighbours_on(const struct neighbours *neighbours, const struct span *receiver, double busy,
                                const struct span *home, double own)
{
    struct contention contention = {.busy = busy};
    for (const struct neighbour *entry = neighbours->entries; entry < neighbours->entries + neighbours->count;
         entry++) {
        /* While our own share is unknown, no load is used but that of an empty network, so that all are judged alike.
         */
        const bool hears_us = isnan(own) || span_overlap(&entry->span, home) > 0;
        const double load = hears_us && entry->load > 0 ? airtime_without(entry->load, own) : entry->load;
        if (entry->counts)
            airtime_add(&contention, from_db(entry->signal_dbm) * span_overlap(&entry->span, receiver), load,
                        airtime_unmatched(receiver, &entry->span));
    }
    return contention;
}

#include "daemon/radio/wifi/neighbours.h"

#include <stdlib.h>
#include <string.h>

#include "common/units.h"
#include "common/wifi/address.h"

/* A network that was heard at all is no reason to think its channel quiet. */
#define UNKNOWN_SIGNAL_DBM (-70.0)
#define FAINTEST_SIGNAL_DBM (-120.0)

/* A slow network is forgotten once so many scans have missed it that chance would do that this rarely. */
#define FORGET_BY_CHANCE 0.001
/* Anyone can claim rare beacons, so there is a limit. It is reached at about one beacon a second. */
#define MISSES_MAX 64.0
/* For each scan that may miss a network. */
#define MEMORY_S 1800.0

bool network_is_slow(const struct network *network)
{
    return network->beacon_interval_tu > DWELL_TU;
}

static double misses_allowed(const struct network *network)
{
    if (!network_is_slow(network))
        return 1;
    const double miss_chance = 1 - (double)DWELL_TU / network->beacon_interval_tu;
    return fmin(ceil(log(FORGET_BY_CHANCE) / log(miss_chance)), MISSES_MAX);
}

static struct neighbour *find_entry(struct neighbours *neighbours, const uint8_t *address)
{
    for (size_t i = 0; i < neighbours->count; i++)
        if (memcmp(neighbours->entries[i].network.address, address, ADDRESS_BYTES) == 0)
            return &neighbours->entries[i];
    return NULL;
}

/* A free entry, else the faintest if it is fainter. */
static struct neighbour *find_room(struct neighbours *neighbours, double signal_dbm)
{
    if (neighbours->count < NEIGHBOURS_MAX)
        return &neighbours->entries[neighbours->count++];
    struct neighbour *faintest = neighbours->entries;
    for (struct neighbour *entry = faintest; entry < neighbours->entries + neighbours->count; entry++)
        if (entry->network.signal_dbm < faintest->network.signal_dbm)
            faintest = entry;
    return signal_dbm > faintest->network.signal_dbm ? faintest : NULL;
}

void neighbours_note(struct neighbours *neighbours, const struct network *network, double now_s)
{
    struct neighbour heard = {.network = *network, .heard_at_s = now_s - network->age_s};
    heard.network.signal_dbm =
        isnan(network->signal_dbm) ? UNKNOWN_SIGNAL_DBM : fmax(network->signal_dbm, FAINTEST_SIGNAL_DBM);
    struct neighbour *entry = find_entry(neighbours, network->address);
    if (entry && heard.heard_at_s >= entry->heard_at_s) {
        heard.counts = entry->counts;
        *entry = heard;
    } else if (!entry && (entry = find_room(neighbours, heard.network.signal_dbm)) != NULL) {
        neighbours->slow_finds += network_is_slow(network);
        *entry = heard;
    }
}

static bool same_radio(const struct network *a, const struct network *b)
{
    return a->span.primary == b->span.primary && wifi_same_radio(a->address, b->address, a->signal_dbm - b->signal_dbm);
}

static void drop_radio(struct neighbours *neighbours, struct network network)
{
    size_t kept = 0;
    for (size_t i = 0; i < neighbours->count; i++)
        if (!same_radio(&neighbours->entries[i].network, &network))
            neighbours->entries[kept++] = neighbours->entries[i];
    neighbours->count = kept;
}

static void drop_silent(struct neighbours *neighbours, double scan_began_s)
{
    size_t kept = 0;
    for (struct neighbour *entry = neighbours->entries; entry < neighbours->entries + neighbours->count; entry++) {
        const double allowed = misses_allowed(&entry->network);
        entry->misses += entry->heard_at_s < scan_began_s;
        if (entry->misses <= allowed && entry->heard_at_s >= scan_began_s - allowed * MEMORY_S)
            neighbours->entries[kept++] = *entry;
    }
    neighbours->count = kept;
}

/* The loudest of a radio's networks speaks for it. */
static int by_loudness(const void *left, const void *right)
{
    const struct network *const a = &((const struct neighbour *)left)->network;
    const struct network *const b = &((const struct neighbour *)right)->network;
    int order = (a->signal_dbm < b->signal_dbm) - (a->signal_dbm > b->signal_dbm);
    if (!order)
        order = b->span.width_mhz - a->span.width_mhz;
    return order ? order : memcmp(a->address, b->address, ADDRESS_BYTES);
}

static void speak_for(struct network *louder, const struct network *other)
{
    /* An empty guest network says nothing of the main one. */
    if (isnan(other->load) || other->load > louder->load)
        louder->load = other->load;
    if (louder->name.length == 0)
        louder->name = other->name;
}

uint32_t neighbours_settle(struct neighbours *neighbours, const struct ap_status *own, double scan_began_s)
{
    for (size_t i = 0; i < own->network_count; i++) {
        const struct neighbour *const ours = find_entry(neighbours, own->networks[i].address);
        if (ours)
            drop_radio(neighbours, ours->network);
    }
    drop_silent(neighbours, scan_began_s);
    qsort(neighbours->entries, neighbours->count, sizeof neighbours->entries[0], by_loudness);

    uint32_t radios = 0;
    for (struct neighbour *entry = neighbours->entries; entry < neighbours->entries + neighbours->count; entry++) {
        entry->counts = true;
        for (struct neighbour *louder = neighbours->entries; entry->counts && louder < entry; louder++) {
            entry->counts = !louder->counts || !same_radio(&louder->network, &entry->network);
            if (!entry->counts)
                speak_for(&louder->network, &entry->network);
        }
        radios += entry->counts;
    }
    return radios;
}

struct contention neighbours_on(const struct neighbours *neighbours, const struct span *receiver, double busy,
                                const struct span *home, double own)
{
    struct contention contention = {.busy = busy};
    for (size_t i = 0; i < neighbours->count; i++) {
        const struct network *const network = &neighbours->entries[i].network;
        /* While our own share is unknown, no load is used but that of an empty network, so all are judged alike. */
        const bool hears_us = isnan(own) || span_overlap(&network->span, home) > 0;
        const double load = hears_us && network->load > 0 ? airtime_without(network->load, own) : network->load;
        if (neighbours->entries[i].counts)
            airtime_add(&contention, from_db(network->signal_dbm) * span_overlap(&network->span, receiver), load,
                        airtime_unmatched(receiver, &network->span));
    }
    return contention;
}

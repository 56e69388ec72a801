#include "daemon/radio/multicast/roster.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/rng.h"

#define FIRST_CAPACITY 16

/* A silent emitter is remembered for this many scans, so that replays of its old bursts stay stale. */
#define REMEMBERED_SCANS 10000

/* It is waited for in this many, so that one that has left cannot keep scans from ever being valid. */
#define EXPECTED_SCANS 3

/* A longer gap in the counter is an outage, and says nothing about the rate of loss. */
#define GAP_LIMIT 64

static uint32_t *find_slot(const struct roster *roster, uint64_t name_hash, uint64_t nonce)
{
    const uint32_t mask = 2 * roster->capacity - 1;
    for (uint32_t at = (uint32_t)rng_mix(rng_mix(name_hash ^ roster->salt) + nonce);; at++) {
        uint32_t *const slot = &roster->slots[at & mask];
        const struct roster_entry *const entry = *slot ? &roster->entries[*slot - 1] : NULL;
        if (!entry || (entry->name_hash == name_hash && entry->nonce == nonce))
            return slot;
    }
}

static void rebuild(struct roster *roster, uint32_t capacity)
{
    roster->capacity = capacity;
    roster->entries = xreallocarray(roster->entries, capacity, sizeof *roster->entries);
    free(roster->slots);
    roster->slots = xcalloc(2 * (size_t)capacity, sizeof *roster->slots);
    /* Senders choose their nonces, and must not be able to choose collisions. */
    randombytes_buf(&roster->salt, sizeof roster->salt);
    for (uint32_t i = 0; i < roster->count; i++)
        *find_slot(roster, roster->entries[i].name_hash, roster->entries[i].nonce) = i + 1;
}

void roster_free(struct roster *roster)
{
    free(roster->entries);
    free(roster->slots);
    *roster = (struct roster){0};
}

struct roster roster_copy(const struct roster *roster)
{
    struct roster copy = {.count = roster->count};
    if (roster->capacity > 0) {
        copy.entries = xcalloc(roster->capacity, sizeof *copy.entries);
        memcpy(copy.entries, roster->entries, roster->count * sizeof *copy.entries);
        rebuild(&copy, roster->capacity);
    }
    return copy;
}

void roster_begin_scan(struct roster *roster)
{
    const uint16_t remembered_scans = roster->count > ROSTER_LIMIT / 2 ? 1 : REMEMBERED_SCANS;
    roster->heard = roster->audible = roster->missing = 0;
    roster->due = roster->lost = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < roster->count; i++) {
        struct roster_entry entry = roster->entries[i];
        if (++entry.silent_scans > remembered_scans)
            continue;
        entry.heard_twice = false;
        entry.expected &= entry.silent_scans <= EXPECTED_SCANS;
        roster->missing += entry.expected;
        roster->entries[kept++] = entry;
    }
    if (kept < roster->count) {
        roster->count = kept;
        rebuild(roster, roster->capacity);
    }
}

/* Only bursts strictly between the first and the last heard are a fair sample: those two arrived by definition. */
static void count_gap(struct roster *roster, struct roster_entry *entry, uint64_t gap)
{
    if (gap <= GAP_LIMIT) {
        roster->lost += gap;
        roster->due += gap + entry->heard_twice;
    }
    entry->heard_twice = true;
}

static struct roster_entry *add(struct roster *roster, const struct burst *burst)
{
    if (roster->count == roster->capacity)
        rebuild(roster, roster->capacity ? 2 * roster->capacity : FIRST_CAPACITY);
    struct roster_entry *const entry = &roster->entries[roster->count++];
    *entry = (struct roster_entry){.name_hash = burst->emitter.name_hash, .nonce = burst->nonce, .silent_scans = 1};
    *find_slot(roster, entry->name_hash, entry->nonce) = roster->count;
    return entry;
}

bool roster_hear(struct roster *roster, const struct burst *burst, const struct arrival *arrival,
                 enum rejection *rejection)
{
    const uint32_t known = roster->capacity ? *find_slot(roster, burst->emitter.name_hash, burst->nonce) : 0;
    if (known ? burst->counter <= roster->entries[known - 1].counter : roster->count == ROSTER_LIMIT) {
        *rejection = known ? REJECTED_STALE : REJECTED_TOO_MANY;
        return false;
    }
    struct roster_entry *const entry = known ? &roster->entries[known - 1] : add(roster, burst);
    if (entry->silent_scans == 0) {
        count_gap(roster, entry, burst->counter - entry->counter - 1);
    } else {
        roster->heard++;
        roster->audible += arrival->received_mw > 0;
        roster->missing -= entry->expected;
    }
    entry->silent_scans = 0;
    entry->counter = burst->counter;
    entry->last = *arrival;
    entry->position = burst->emitter.position;
    return true;
}

void roster_end_scan(struct roster *roster, double power_mw[BAND_NUMBERS])
{
    for (uint32_t i = 0; i < roster->count; i++) {
        struct roster_entry *const entry = &roster->entries[i];
        entry->expected = entry->silent_scans == 0 && entry->last.received_mw > 0;
        if (entry->expected)
            power_mw[entry->last.band] += entry->last.received_mw;
    }
}

#include "daemon/radio/multicast/rejects.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define PROBES 16

void rejects_free(struct rejects *rejects)
{
    free(rejects->slots);
    *rejects = (struct rejects){0};
}

struct rejects rejects_copy(const struct rejects *rejects)
{
    struct rejects copy = *rejects;
    if (rejects->slots)
        copy.slots = memcpy(xcalloc(REJECTS_MAX, sizeof *copy.slots), rejects->slots, REJECTS_MAX * sizeof *copy.slots);
    return copy;
}

void rejects_begin_scan(struct rejects *rejects)
{
    rejects->scan++;
    memset(rejects->senders, 0, sizeof rejects->senders);
}

/* The sender's slot, which a new one takes from whoever has been silent longest. NULL if all those within reach were
 * heard in this scan: displacing one of them would count it twice. */
static struct reject *find_slot(struct rejects *rejects, const struct reject *sender)
{
    uint64_t halves[2];
    memcpy(halves, &sender->source, sizeof halves);
    const uint64_t hash = rng_mix(rng_mix(rng_mix(halves[0] + sender->reason) ^ halves[1]) ^ sender->name_hash);
    struct reject *oldest = NULL;
    for (uint64_t i = 0; i < PROBES; i++) {
        struct reject *const slot = &rejects->slots[(hash + i) % REJECTS_MAX];
        if (slot->bursts && slot->name_hash == sender->name_hash && slot->reason == sender->reason &&
            memcmp(&slot->source, &sender->source, sizeof slot->source) == 0)
            return slot;
        if (slot->scan < (oldest ? oldest->scan : rejects->scan))
            oldest = slot;
    }
    if (oldest)
        *oldest = *sender;
    return oldest;
}

void rejects_note(struct rejects *rejects, const struct datagram *datagram, enum rejection reason)
{
    if (!rejects->slots)
        rejects->slots = xcalloc(REJECTS_MAX, sizeof *rejects->slots);
    const struct reject sender = {
        .source = datagram->source, .name_hash = burst_claimed_name(datagram->bytes, datagram->size), .reason = reason};
    struct reject *const slot = find_slot(rejects, &sender);
    if (!slot)
        return;
    rejects->senders[reason] += slot->scan != rejects->scan;
    slot->scan = rejects->scan;
    slot->heard_s = datagram->time_s;
    slot->bursts++;
}

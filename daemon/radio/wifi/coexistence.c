#include "daemon/radio/wifi/coexistence.h"

#include <stdlib.h>

/* From the centre of the 40 MHz to that of a neighbour's primary or secondary channel. */
#define AFFECTED_MHZ 25

static bool objects(const struct network *network, const struct span *span)
{
    const struct span *const theirs = &network->span;
    const int primary_mhz = wifi_frequency_mhz(2, theirs->primary);
    const int secondary_mhz = primary_mhz + SUBCHANNEL_MHZ * span_secondary(theirs);
    if (abs(primary_mhz - span->centre_mhz) > AFFECTED_MHZ && abs(secondary_mhz - span->centre_mhz) > AFFECTED_MHZ)
        return false;
    const bool aligned =
        theirs->width_mhz == SUBCHANNEL_MHZ ? theirs->primary == span->primary : span_equal(theirs, span);
    return !aligned || network->forbids_40;
}

const struct network *coexistence_objector(const struct neighbours *neighbours, const struct span *span)
{
    if (span_ghz(span) != 2 || span->width_mhz == SUBCHANNEL_MHZ)
        return NULL;
    for (size_t i = 0; i < neighbours->count; i++)
        if (objects(&neighbours->entries[i].network, span))
            return &neighbours->entries[i].network;
    return NULL;
}

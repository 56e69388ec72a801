/* The burst on the wire, which docs/bursts.md describes. It stands in for a radio wave, so it carries only who sent it,
 * from where and how loudly. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/channel.h"
#include "common/key.h"
#include "daemon/radio/radio.h"

#define BURST_BYTES 80

struct burst {
    struct emitter emitter;
    uint64_t nonce;
    uint64_t counter;
    bool names_band; /* as it must on a cell's group */
};

/* Bursts are sent with the first key, and accepted with any. */
struct keyring {
    struct key keys[2];
    size_t count;
};

void burst_encode(const struct burst *burst, uint8_t band, const struct key *key, uint8_t bytes[BURST_BYTES]);

/* The band that a datagram names, or 0. Only burst_decode shows whether to believe it. */
uint8_t burst_named_band(const uint8_t *bytes, size_t size);

/* The name hash in a datagram that has the form of a burst, or 0. It is not to be believed either. */
uint64_t burst_claimed_name(const uint8_t *bytes, size_t size);

/* band is the one whose group the datagram was sent to, or else the one that it names. */
bool burst_decode(const uint8_t *bytes, size_t size, uint8_t band, const struct keyring *keyring, struct burst *burst,
                  enum rejection *rejection);

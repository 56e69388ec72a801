/* The input is a series of datagrams, each after one byte of flags and one of band. Most get a right tag first, or
 * nothing past the tag would ever be reached. */
#include <assert.h>
#include <sodium.h>
#include <string.h>

#include "daemon/radio/multicast/antenna.h"

#define BODY_BYTES 64
#define FLAG_UNTAGGED 1
#define FLAG_NEW_SCAN 2
#define FLAG_SHORT 4

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void end_scan(struct roster *roster)
{
    double power_mw[BAND_NUMBERS] = {0};
    assert(roster->audible <= roster->heard && roster->lost <= roster->due && roster->missing <= roster->count);
    roster_end_scan(roster, power_mw);
    for (size_t band = 0; band < BAND_NUMBERS; band++)
        assert(isfinite(power_mw[band]) && power_mw[band] >= 0);
    roster_begin_scan(roster);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct config config = {.channel = {.path_loss_exponent = 2.5, .shadowing_db = 30}};
    struct antenna antenna = {.config = &config, .keyring.count = 1, .own.nonce = 1};
    struct roster roster = {0};
    struct burst_counters counters = {0};
    rejects_begin_scan(&antenna.rejects);
    for (; size >= 2 + BODY_BYTES; data += 2 + BODY_BYTES, size -= 2 + BODY_BYTES) {
        const uint8_t flags = data[0], band = data[1];
        uint8_t bytes[BURST_BYTES] = {0}, message[BODY_BYTES + 1];
        memcpy(bytes, data + 2, BODY_BYTES);
        memcpy(message, bytes, BODY_BYTES);
        message[BODY_BYTES] = band;
        if (!(flags & FLAG_UNTAGGED))
            crypto_generichash(bytes + BODY_BYTES, BURST_BYTES - BODY_BYTES, message, sizeof message,
                               antenna.keyring.keys[0].bytes, KEY_BYTES);
        /* A short one ends where the buffer does, so that ASan sees any read past it. */
        const size_t length = flags & FLAG_SHORT ? flags >> 3 : BURST_BYTES;
        memmove(bytes + BURST_BYTES - length, bytes, length);
        const uint64_t received = counters.received;
        antenna_receive(&antenna, &(struct datagram){bytes + BURST_BYTES - length, length, band}, &roster, &counters);
        assert(counters.received == received || !(flags & (FLAG_UNTAGGED | FLAG_SHORT)));
        if (flags & FLAG_NEW_SCAN)
            end_scan(&roster);
    }
    end_scan(&roster);
    roster_free(&roster);
    antenna_close(&antenna);
    return 0;
}

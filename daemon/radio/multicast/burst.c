#include "daemon/radio/multicast/burst.h"

#include <assert.h>
#include <endian.h>
#include <sodium.h>
#include <string.h>

#define MAGIC_BYTES 4
#define BAND_BYTE 5
#define VERSION_1 1
#define TAG_BYTES 16
#define BODY_BYTES (BURST_BYTES - TAG_BYTES)

/* POWER_MIN_DBM and POWER_MAX_DBM, with room for another machine's rounding. */
#define POWER_MIN_MW 0.999e-20
#define POWER_MAX_MW 1.001e10

/* The body is eight big-endian words. */
enum word {
    WORD_HEADER,
    WORD_NAME_HASH,
    WORD_NONCE,
    WORD_COUNTER,
    WORD_X,
    WORD_Y,
    WORD_Z,
    WORD_POWER,
    WORDS,
};
static_assert(WORDS * sizeof(uint64_t) == BODY_BYTES, "the words fill the body");

static const uint8_t header[sizeof(uint64_t)] = {'d', 'd', 'f', 'a', VERSION_1};

static void put(uint8_t *bytes, enum word word, const void *value)
{
    uint64_t bits;
    memcpy(&bits, value, sizeof bits);
    bits = htobe64(bits);
    memcpy(bytes + word * sizeof bits, &bits, sizeof bits);
}

static void get(const uint8_t *bytes, enum word word, void *value)
{
    uint64_t bits;
    memcpy(&bits, bytes + word * sizeof bits, sizeof bits);
    bits = be64toh(bits);
    memcpy(value, &bits, sizeof bits);
}

/* The tag covers the band, so that a burst cannot be copied to another band's group. */
static void compute_tag(const uint8_t *body, uint8_t band, const struct key *key, uint8_t tag[TAG_BYTES])
{
    uint8_t message[BODY_BYTES + 1];
    memcpy(message, body, BODY_BYTES);
    message[BODY_BYTES] = band;
    crypto_generichash(tag, TAG_BYTES, message, sizeof message, key->bytes, sizeof key->bytes);
}

void burst_encode(const struct burst *burst, uint8_t band, const struct key *key, uint8_t bytes[BURST_BYTES])
{
    memcpy(bytes, header, sizeof header);
    bytes[BAND_BYTE] = burst->names_band ? band : 0;
    put(bytes, WORD_NAME_HASH, &burst->emitter.name_hash);
    put(bytes, WORD_NONCE, &burst->nonce);
    put(bytes, WORD_COUNTER, &burst->counter);
    put(bytes, WORD_X, &burst->emitter.position.x_m);
    put(bytes, WORD_Y, &burst->emitter.position.y_m);
    put(bytes, WORD_Z, &burst->emitter.position.z_m);
    put(bytes, WORD_POWER, &burst->emitter.power_mw);
    compute_tag(bytes, band, key, bytes + BODY_BYTES);
}

uint8_t burst_named_band(const uint8_t *bytes, size_t size)
{
    return size > BAND_BYTE ? bytes[BAND_BYTE] : 0;
}

uint64_t burst_claimed_name(const uint8_t *bytes, size_t size)
{
    uint64_t name_hash = 0;
    if (size == BURST_BYTES && memcmp(bytes, header, MAGIC_BYTES + 1) == 0)
        get(bytes, WORD_NAME_HASH, &name_hash);
    return name_hash;
}

static bool is_authentic(const uint8_t *bytes, uint8_t band, const struct keyring *keyring)
{
    for (size_t i = 0; i < keyring->count; i++) {
        uint8_t tag[TAG_BYTES];
        compute_tag(bytes, band, &keyring->keys[i], tag);
        if (crypto_verify_16(tag, bytes + BODY_BYTES) == 0)
            return true;
    }
    return false;
}

/* Every comparison is false for NaN. */
static bool is_physical(const struct emitter *emitter)
{
    const struct position *const at = &emitter->position;
    return fabs(at->x_m) <= POSITION_LIMIT_M && fabs(at->y_m) <= POSITION_LIMIT_M &&
           fabs(at->z_m) <= POSITION_LIMIT_M && emitter->power_mw >= POWER_MIN_MW && emitter->power_mw <= POWER_MAX_MW;
}

static bool reject(enum rejection *rejection, enum rejection why)
{
    *rejection = why;
    return false;
}

bool burst_decode(const uint8_t *bytes, size_t size, uint8_t band, const struct keyring *keyring, struct burst *burst,
                  enum rejection *rejection)
{
    if (size <= MAGIC_BYTES || memcmp(bytes, header, MAGIC_BYTES) != 0)
        return reject(rejection, REJECTED_MALFORMED);
    if (bytes[MAGIC_BYTES] != VERSION_1)
        return reject(rejection, REJECTED_VERSION);
    if (size != BURST_BYTES)
        return reject(rejection, REJECTED_MALFORMED);
    if (!is_authentic(bytes, band, keyring))
        return reject(rejection, REJECTED_KEY);
    burst->names_band = bytes[BAND_BYTE] != 0;
    get(bytes, WORD_NAME_HASH, &burst->emitter.name_hash);
    get(bytes, WORD_NONCE, &burst->nonce);
    get(bytes, WORD_COUNTER, &burst->counter);
    get(bytes, WORD_X, &burst->emitter.position.x_m);
    get(bytes, WORD_Y, &burst->emitter.position.y_m);
    get(bytes, WORD_Z, &burst->emitter.position.z_m);
    get(bytes, WORD_POWER, &burst->emitter.power_mw);
    return is_physical(&burst->emitter) || reject(rejection, REJECTED_VALUES);
}

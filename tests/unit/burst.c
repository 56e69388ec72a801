#include <criterion/criterion.h>
#include <sodium.h>
#include <string.h>

#include "common/memory.h"
#include "common/units.h"
#include "daemon/radio/multicast/burst.h"

/* The example in docs/bursts.md, made by a second implementation. Every later release must read it. */
static const char example[] = "6464666101000000 5753cc4d511981bb 0102030405060708 000000000000002a 3ff8000000000000 "
                              "c000000000000000 0000000000000000 3ff0000000000000 1b26cc15eb36d5f7 011b209acb264a45";
#define BAND 6

static struct keyring keyring;
static struct burst burst;
static uint8_t bytes[BURST_BYTES + 1];

static void prepare(void)
{
    cr_assert_geq(sodium_init(), 0);
    keyring.count = 1;
    for (uint8_t i = 0; i < KEY_BYTES; i++)
        keyring.keys[0].bytes[i] = i;
    burst = (struct burst){{channel_name_hash("north-gate"), {1.5, -2, 0}, 1}, 0x0102030405060708, 42};
    cr_assert_eq(sodium_hex2bin(bytes, BURST_BYTES, example, strlen(example), " ", NULL, NULL), 0);
}

TestSuite(burst, .init = prepare, .timeout = 120);

/* REJECTIONS if it is accepted. */
static enum rejection verdict(size_t size, uint8_t band)
{
    struct burst read;
    enum rejection rejection = REJECTIONS;
    return burst_decode(bytes, size, band, &keyring, &read, &rejection) ? REJECTIONS : rejection;
}

Test(burst, version_1_is_written_and_read_as_documented)
{
    uint8_t written[BURST_BYTES];
    burst_encode(&burst, BAND, &keyring.keys[0], written);
    cr_expect_arr_eq(written, bytes, BURST_BYTES);
    struct burst read;
    enum rejection rejection;
    cr_assert(burst_decode(bytes, BURST_BYTES, BAND, &keyring, &read, &rejection));
    cr_expect_arr_eq(&read.emitter, &burst.emitter, sizeof burst.emitter);
    cr_expect(read.nonce == burst.nonce && read.counter == burst.counter && !read.names_band);
}

Test(burst, no_bit_length_or_band_can_change)
{
    for (size_t bit = 0; bit < (size_t)8 * BURST_BYTES; bit++) {
        bytes[bit / 8] ^= 1 << bit % 8;
        const enum rejection expected = bit < 32 ? REJECTED_MALFORMED : bit < 40 ? REJECTED_VERSION : REJECTED_KEY;
        cr_expect_eq(verdict(BURST_BYTES, BAND), expected, "bit %zu", bit);
        bytes[bit / 8] ^= 1 << bit % 8;
    }
    for (size_t size = 0; size <= BURST_BYTES + 1; size++)
        cr_expect_eq(verdict(size, BAND), size == BURST_BYTES ? REJECTIONS : REJECTED_MALFORMED, "size %zu", size);
    cr_expect_eq(verdict(BURST_BYTES, BAND + 1), REJECTED_KEY);
}

Test(burst, the_extra_key_is_accepted_only_while_it_is_configured)
{
    keyring.keys[1] = keyring.keys[0];
    keyring.keys[0].bytes[0] ^= 1;
    cr_expect_eq(verdict(BURST_BYTES, BAND), REJECTED_KEY);
    keyring.count = 2;
    cr_expect_eq(verdict(BURST_BYTES, BAND), REJECTIONS);
}

static enum rejection verdict_on(struct position position, double power_mw)
{
    burst.emitter = (struct emitter){1, position, power_mw};
    burst_encode(&burst, BAND, &keyring.keys[0], bytes);
    return verdict(BURST_BYTES, BAND);
}

Test(burst, whatever_can_be_configured_passes_and_nothing_absurd_does)
{
    const struct position origin = {0}, corner = {POSITION_LIMIT_M, -POSITION_LIMIT_M, POSITION_LIMIT_M};
    cr_expect_eq(verdict_on(corner, from_db(POWER_MIN_DBM)), REJECTIONS);
    cr_expect_eq(verdict_on(corner, from_db(POWER_MAX_DBM)), REJECTIONS);
    cr_expect_eq(verdict_on(origin, 0), REJECTED_VALUES);
    const double absurd[] = {NAN, INFINITY, -INFINITY, 1e11, -1e11};
    for (size_t i = 0; i < ARRAY_LENGTH(absurd); i++) {
        cr_expect_eq(verdict_on(origin, absurd[i]), REJECTED_VALUES);
        cr_expect_eq(verdict_on((struct position){.x_m = absurd[i]}, 1), REJECTED_VALUES);
        cr_expect_eq(verdict_on((struct position){.y_m = absurd[i]}, 1), REJECTED_VALUES);
        cr_expect_eq(verdict_on((struct position){.z_m = absurd[i]}, 1), REJECTED_VALUES);
    }
}

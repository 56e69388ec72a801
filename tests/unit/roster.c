#include <criterion/criterion.h>

#include "daemon/radio/multicast/roster.h"

static struct roster roster;
static double power_mw[BAND_NUMBERS];

static void release(void)
{
    roster_free(&roster);
}

TestSuite(roster, .fini = release, .timeout = 120);

/* REJECTIONS if it is accepted. */
static enum rejection hear(uint64_t name, uint64_t nonce, uint64_t counter, uint8_t band, double received_mw)
{
    const struct burst burst = {.emitter.name_hash = name, .nonce = nonce, .counter = counter};
    enum rejection rejection = REJECTIONS;
    return roster_hear(&roster, &burst, &(struct arrival){.band = band, .received_mw = received_mw}, &rejection)
               ? REJECTIONS
               : rejection;
}

static void next_scan(void)
{
    for (size_t band = 0; band < BAND_NUMBERS; band++)
        power_mw[band] = 0;
    roster_end_scan(&roster, power_mw);
    roster_begin_scan(&roster);
}

Test(roster, each_emitter_counts_once_on_its_newest_band_in_any_order)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        uint32_t newest[40] = {0};
        for (int i = 0; i < 150; i++) {
            const uint32_t emitter = rng_below(&rng, 40), counter = 1 + rng_below(&rng, 9);
            const enum rejection verdict = hear(emitter / 2, emitter % 2, counter, 1 + counter % 3, 1 + emitter);
            cr_assert_eq(verdict, counter > newest[emitter] ? REJECTIONS : REJECTED_STALE, "seed %d", (int)seed);
            newest[emitter] = counter > newest[emitter] ? counter : newest[emitter];
        }
        double expected_mw[BAND_NUMBERS] = {0};
        for (uint32_t emitter = 0; emitter < 40; emitter++)
            expected_mw[1 + newest[emitter] % 3] += newest[emitter] ? 1 + emitter : 0;
        next_scan();
        cr_assert_arr_eq(power_mw, expected_mw, sizeof power_mw, "seed %d", (int)seed);
        release();
    }
}

Test(roster, a_replay_does_not_bring_back_an_emitter_that_left_even_after_a_reload)
{
    hear(1, 1, 50, 2, 1);
    for (int scan = 0; scan < 100; scan++)
        next_scan();
    struct roster old = roster;
    roster = roster_copy(&old);
    roster_free(&old);
    cr_expect_eq(hear(1, 1, 50, 2, 1), REJECTED_STALE);
    next_scan();
    cr_expect_eq(power_mw[2], 0);
    cr_expect_eq(hear(1, 2, 1, 2, 1), REJECTIONS, "a restart draws another nonce, and may count from 1");
}

Test(roster, only_audible_emitters_are_waited_for_and_not_for_ever)
{
    hear(1, 1, 1, 1, 1);
    hear(2, 1, 1, 1, 1);
    hear(3, 1, 1, 1, 0);
    cr_expect(roster.heard == 3 && roster.audible == 2);
    next_scan();
    cr_expect_eq(roster.missing, 2);
    hear(1, 1, 2, 1, 1);
    cr_expect_eq(roster.missing, 1);
    for (int discarded = 0; discarded < 4; discarded++)
        roster_begin_scan(&roster);
    cr_expect_eq(roster.missing, 0);
}

Test(roster, a_crowd_is_refused_at_the_limit_and_forgotten_when_it_has_gone)
{
    uint32_t accepted = 0;
    for (uint64_t nonce = 0; nonce < ROSTER_LIMIT; nonce++)
        accepted += hear(1, nonce, 1, 1, 1) == REJECTIONS;
    cr_expect_eq(accepted, ROSTER_LIMIT);
    cr_expect_eq(hear(2, 0, 1, 1, 1), REJECTED_TOO_MANY);
    cr_expect_eq(hear(1, 0, 2, 1, 1), REJECTIONS);
    next_scan();
    next_scan();
    cr_expect_eq(hear(2, 0, 1, 1, 1), REJECTIONS);
    cr_expect_eq(roster.count, 1);
}

Test(roster, bursts_from_known_emitters_allocate_nothing)
{
    for (uint64_t name = 0; name < 100; name++)
        hear(name, 0, 1, 1, 1);
    const struct roster before = roster;
    for (uint64_t counter = 2; counter < 1000; counter++) {
        next_scan();
        for (uint64_t name = 0; name < 100; name++)
            hear(name, 0, counter, 1, 1);
    }
    cr_expect_eq(roster.salt, before.salt, "every allocation draws a new salt");
    cr_expect(roster.entries == before.entries && roster.capacity == 128);
}

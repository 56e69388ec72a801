#include <criterion/criterion.h>
#include <criterion/redirect.h>

#include "daemon/radio/multicast/silence.h"

static struct silence silence;
static struct rejects rejects;
static struct warnings warnings;

static void release(void)
{
    rejects_free(&rejects);
}

TestSuite(silence, .init = cr_redirect_stderr, .fini = release, .timeout = 60);

/* The warning that stands after a scan in which each refused sender sent many datagrams; "" for none. */
static const char *scan(uint32_t heard, uint32_t refused, enum rejection reason)
{
    rejects_begin_scan(&rejects);
    for (uint32_t i = 0; i < 20 * refused; i++) {
        struct datagram datagram = {0};
        datagram.source.s6_addr32[3] = i % refused;
        rejects_note(&rejects, &datagram, reason);
    }
    silence_end_scan(&silence, &rejects, heard, &(struct multicast_config){0}, &warnings);
    const char *code = "";
    for (size_t i = 0; i < warnings.count; i++) {
        cr_assert(!*code || !warnings.entries[i].raised, "two warnings stand");
        code = warnings.entries[i].raised ? warnings.entries[i].code : code;
    }
    return code;
}

Test(silence, senders_count_and_not_their_bursts)
{
    cr_expect_str_eq(scan(0, 0, REJECTED_KEY), "alone");
    cr_expect_str_eq(scan(0, 1, REJECTED_MALFORMED), "only_rejected");
    cr_expect_str_eq(scan(3, 3, REJECTED_KEY), "");
    cr_expect_str_eq(scan(3, 4, REJECTED_KEY), "mostly_rejected");
    cr_expect_str_eq(scan(3, 9, REJECTED_STALE), "");
    cr_expect_str_eq(scan(3, 9, REJECTED_DESTINATION), "");
}

Test(silence, a_flood_of_senders_is_bounded_and_gives_way_to_later_ones)
{
    cr_expect_str_eq(scan(500, 3 * REJECTS_MAX, REJECTED_KEY), "mostly_rejected");
    cr_expect_leq(rejects.senders[REJECTED_KEY], REJECTS_MAX);
    scan(500, 7, REJECTED_VERSION);
    cr_expect(rejects.senders[REJECTED_VERSION] == 7 && rejects.senders[REJECTED_KEY] == 0);
}

Test(silence, neighbours_that_vanish_one_by_one_are_noticed)
{
    scan(10, 0, REJECTED_KEY);
    for (uint32_t heard = 10; heard > 0; heard--)
        cr_expect_str_eq(scan(heard, 0, REJECTED_KEY), heard < 5 ? "mostly_vanished" : "", "%u heard", heard);
    cr_expect_str_eq(scan(0, 0, REJECTED_KEY), "vanished");
    cr_expect_str_eq(scan(5, 0, REJECTED_KEY), "");
}

Test(silence, one_crowded_scan_is_not_the_usual)
{
    scan(2, 0, REJECTED_KEY);
    scan(9, 0, REJECTED_KEY);
    cr_expect_str_eq(scan(2, 0, REJECTED_KEY), "");
}

#include <criterion/criterion.h>
#include <math.h>

#include "common/rng.h"
#include "common/timestamp.h"

TestSuite(timestamp, .timeout = 30);

#define DAY_S 86400.0
#define TODAY_S 1.8e9

Test(timestamp, never_is_infinitely_long_ago)
{
    const struct moment moment = moment_now();
    const struct timestamp now = timestamp_at(&moment, host_boot_id());
    cr_expect(isinf(timestamp_age_s(&(struct timestamp){0}, &now)));
}

Test(timestamp, within_a_boot_the_wall_clock_does_not_count)
{
    const struct timestamp then = {true, "aa", 1000, TODAY_S};
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "aa", 1500, TODAY_S + 900 * DAY_S}), 500);
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "aa", 1500, 1500}), 500);
}

Test(timestamp, across_boots_it_counts_unless_it_is_behind_or_unknown)
{
    const struct timestamp then = {true, "aa", 1000, TODAY_S};
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "bb", 1500, TODAY_S + DAY_S}), DAY_S);
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "bb", 1500, TODAY_S - DAY_S}), 1500);
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "bb", 40, 0}), 40);
}

Test(timestamp, a_step_of_the_clock_is_corrected_and_a_drift_is_not)
{
    struct timestamp then = {true, "aa", 1000, 1000};
    timestamp_correct(&then, &(struct timestamp){true, "aa", 1500, TODAY_S});
    cr_expect_eq(then.wall_s, TODAY_S - 500);
    timestamp_correct(&then, &(struct timestamp){true, "aa", 2500, TODAY_S + 1003});
    timestamp_correct(&then, &(struct timestamp){true, "bb", 2500, TODAY_S + 9000});
    cr_expect_eq(then.wall_s, TODAY_S - 500);
}

Test(timestamp, one_from_the_future_ages_from_the_boot_that_finds_it)
{
    struct timestamp then = {true, "aa", 1000, TODAY_S + 900 * DAY_S};
    timestamp_correct(&then, &(struct timestamp){true, "bb", 700, TODAY_S});
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "cc", 700, TODAY_S + DAY_S}), DAY_S + 700);
}

Test(timestamp, a_clock_that_was_behind_and_is_then_set_does_not_age_it)
{
    struct timestamp then = {true, "aa", 1000, TODAY_S};
    timestamp_correct(&then, &(struct timestamp){true, "bb", 2500, 2500});
    timestamp_correct(&then, &(struct timestamp){true, "bb", 3000, TODAY_S + DAY_S});
    cr_expect_eq(timestamp_age_s(&then, &(struct timestamp){true, "cc", 700, TODAY_S + 2 * DAY_S}), DAY_S + 3000);
}

Test(timestamp, a_clock_that_starts_from_one_date_renews_it_only_once)
{
    struct timestamp then = {true, "aa", 9000, TODAY_S + 9000};
    timestamp_correct(&then, &(struct timestamp){true, "bb", 700, TODAY_S + 700});
    cr_expect(then.set);
    const struct timestamp later = {true, "cc", 700, TODAY_S + 700};
    timestamp_correct(&then, &later);
    cr_expect(isinf(timestamp_age_s(&then, &later)));
}

/* Reboots, boot ids that come and go, and a wall clock that is right, behind or not believed yet. */
Test(timestamp, the_age_is_never_too_great)
{
    for (uint64_t seed = 1; seed <= 2000; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        double age_s = 0;
        struct timestamp now = {true, "a", rng_below(&rng, 100000), TODAY_S}, then = now;
        for (int event = 0; event < 8; event++) {
            const double passed_s = rng_below(&rng, 100000);
            age_s += passed_s;
            now.uptime_s += passed_s;
            if (rng_below(&rng, 2)) {
                now.boot_id[0]++;
                now.uptime_s = floor(passed_s / (1 + rng_below(&rng, 3)));
            }
            struct timestamp seen = now;
            seen.wall_s = rng_below(&rng, 3) ? TODAY_S + age_s : 0;
            if (rng_below(&rng, 4) == 0)
                seen.boot_id[0] = '\0';
            timestamp_correct(&then, &seen);
            cr_assert_leq(timestamp_age_s(&then, &seen), age_s, "seed %d", (int)seed);
            seen.wall_s = rng_below(&rng, (uint32_t)TODAY_S);
            cr_assert_leq(timestamp_age_s(&then, &seen), age_s, "seed %d", (int)seed);
        }
    }
}

#include <criterion/criterion.h>
#include <stdlib.h>
#include <time.h>

#include "common/rng.h"
#include "common/timestamp.h"
#include "common/window.h"

TestSuite(window, .timeout = 60);

#define HOUR_S 3600.0
/* Midnight UTC before central Europe's clocks go forward in 2027, and before they go back in 2026. */
#define SPRING_S 1806192000.0
#define AUTUMN_S 1792886400.0

static struct window parsed(const char *text)
{
    struct window window;
    cr_assert(window_parse(text, &window), "%s", text);
    return window;
}

static void expect_next(const char *text, double wall_s, const char *date)
{
    const struct window window = parsed(text);
    const struct date_text next = format_date(window_next_s(&window, wall_s));
    cr_expect_str_eq(next.text, date, "%s opens at %s, not %s", text, next.text, date);
}

static void use_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

Test(window, is_read_as_people_write_it)
{
    const char *const forms[][2] = {{"02:00-05:00", "02:00-05:00"},
                                    {" 2:00 – 5:30 ", "02:00-05:30"},
                                    {"22:00-24:00", "22:00-00:00"},
                                    {"00:00-24:00", "any"}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        const struct window window = parsed(forms[i][0]);
        const struct window_text text = window_format(&window);
        cr_expect_str_eq(text.text, forms[i][1]);
    }
    const char *const bad[] = {"",       "2-5", "02:00", "02:00-02:00", "25:00-03:00", "02:60-05:00", "02:00-05:00x",
                               "2:0-5:0"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        cr_expect_not(window_parse(bad[i], &(struct window){0}), "%s", bad[i]);
}

Test(window, spans_midnight)
{
    const struct window window = parsed("23:00-01:00");
    cr_expect_eq(window_wait_s(&window, 22 * HOUR_S, 0), HOUR_S);
    cr_expect_eq(window_wait_s(&window, 23 * HOUR_S, 0), 0);
    cr_expect_eq(window_wait_s(&window, 24.5 * HOUR_S, 0), 0);
    cr_expect_eq(window_wait_s(&window, 25 * HOUR_S, 0), 22 * HOUR_S);
    cr_expect_eq(window_wait_s(&window, 23 * HOUR_S, 60), 60);
    cr_expect_eq(window_wait_s(&window, 25 * HOUR_S, 60), 22 * HOUR_S + 60);
}

Test(window, follows_summer_time)
{
    use_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    expect_next("04:00-05:00", SPRING_S, "2027-03-28 04:00:00");
    expect_next("02:00-05:00", SPRING_S, "2027-03-28 03:00:00");
    expect_next("02:00-02:30", SPRING_S, "2027-03-29 02:00:00");
    expect_next("04:00-05:00", AUTUMN_S - HOUR_S, "2026-10-25 04:00:00");
    expect_next("02:00-02:30", AUTUMN_S + 0.75 * HOUR_S, "2026-10-25 02:00:00");
}

Test(window, opens_next_at_the_first_minute_that_lies_in_it)
{
    use_zone("<+1030>-10:30<+11>-11,M10.1.0,M4.1.0");
    for (uint64_t seed = 1; seed <= 200; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        const struct window window = {(uint16_t)rng_below(&rng, 1440), (uint16_t)(1 + rng_below(&rng, 300))};
        /* Within two days before this zone's clocks go back by half an hour. */
        const time_t from_s = 1806764400 - 60 * (time_t)rng_below(&rng, 2880);
        time_t first_s = from_s;
        for (struct tm local; localtime_r(&first_s, &local); first_s += 60)
            if ((60 * local.tm_hour + local.tm_min + 1440 - window.opens_min) % 1440 < window.length_min)
                break;
        cr_assert_eq(window_next_s(&window, (double)from_s), (double)first_s, "seed %d", (int)seed);
    }
}

#include <criterion/criterion.h>
#include <string.h>

#include "common/rng.h"
#include "common/units.h"
#include "daemon/radio/exec/sensor.h"

TestSuite(exec_sensor, .timeout = 60);

static struct scan review(enum exec_unit unit, const char *text)
{
    static const struct config config;
    struct radio radio = {.band = 1, .bands = {3, {1, 2, 3}}};
    struct scan_output output;
    struct error error;
    cr_assert(output_parse_scan(text, strlen(text), unit, &(struct frequency_plan){0}, &output, &error), "%s",
              error.text);
    struct scan scan;
    sensor_review(&(struct own_signal){0}, &output, &config, &radio, &scan);
    return scan;
}

Test(exec_sensor, only_bands_that_are_all_saturated_or_all_alike_draw_a_caveat)
{
    static const struct {
        const char *text;
        enum exec_unit unit;
        enum scan_caveat caveat;
    } cases[] = {
        {"1 90\n2 99\n3 95", EXEC_UNIT_PERCENT, CAVEAT_SATURATED},
        {"1 99\n2 99\n3 70", EXEC_UNIT_PERCENT, CAVEAT_NONE},
        {"1 99\n2 95\n9 0", EXEC_UNIT_PERCENT, CAVEAT_SATURATED}, /* band 9 is not the radio's */
        {"1 99", EXEC_UNIT_PERCENT, CAVEAT_NONE},
        {"1 250\n2 240\n3 244", EXEC_UNIT_ED, CAVEAT_SATURATED},
        {"1 255\n2 255\n3 255", EXEC_UNIT_ED, CAVEAT_SATURATED},
        {"1 128\n2 128\n3 128", EXEC_UNIT_ED, CAVEAT_STUCK},
        {"1 0\n2 0\n3 0", EXEC_UNIT_ED, CAVEAT_NONE},
        {"1 100\n2 100\n3 100", EXEC_UNIT_BUSY, CAVEAT_SATURATED},
        {"1 97%\n2 91 %\n3 93", EXEC_UNIT_BUSY, CAVEAT_SATURATED},
        {"1 40\n2 40\n3 40", EXEC_UNIT_BUSY, CAVEAT_STUCK},
        {"1 0\n2 0\n3 0", EXEC_UNIT_BUSY, CAVEAT_NONE},
        {"1 -29\n2 -16\n3 -27", EXEC_UNIT_DBM, CAVEAT_SATURATED},
        {"1 -20\n2 -50\n3 -27", EXEC_UNIT_DBM, CAVEAT_NONE},
        {"1 52\n2 60\n3 9", EXEC_UNIT_DBM, CAVEAT_NONE}, /* these are no dBm, so their size says nothing */
        {"1 0\n2 0\n3 0", EXEC_UNIT_DBM, CAVEAT_STUCK},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        cr_expect_eq(review(cases[i].unit, cases[i].text).caveat, cases[i].caveat, "%s", cases[i].text);
}

Test(exec_sensor, zero_dbm_is_unknown_only_among_readings_far_below_it)
{
    cr_expect_float_eq(to_db(review(EXEC_UNIT_DBM, "1 -103\n1 0\n2 -92").power_mw[1]), -103, 1e-9);
    cr_expect(isnan(review(EXEC_UNIT_DBM, "1 -90\n2 -0.0\n3 0 dBm").cost[2]));
    cr_expect(isnan(review(EXEC_UNIT_DBM, "1 -90\n1 -91\n2 0\n3 -12").cost[2]));
    cr_expect_float_eq(review(EXEC_UNIT_DBM, "1 -3\n2 0\n3 -12").power_mw[2], 1, 1e-9);
    cr_expect_float_eq(to_db(review(EXEC_UNIT_DBM, "1 -90\n2 -0.5").power_mw[2]), -0.5, 1e-9);
    cr_expect_float_eq(to_db(review(EXEC_UNIT_ED, "1 200\n2 0").power_mw[2]), -90, 1e-9);
}

Test(exec_sensor, a_share_of_time_is_averaged_as_it_is_and_has_no_power)
{
    const struct scan scan = review(EXEC_UNIT_BUSY, "1 10\n1 30\n2 0");
    cr_expect_eq(scan.unit, COST_BUSY);
    cr_expect_eq(busy_percent(scan.cost[1]), 20);
    cr_expect(scan.cost[2] > 0 && busy_percent(scan.cost[2]) == 0);
    cr_expect(isnan(scan.cost[3]) && isnan(scan.power_mw[1]));
}

#define SEEDS 200

struct air {
    struct rng rng;
    double noise_db, own_db;
    double others_db[4]; /* by band, above the floor */
    struct own_signal own;
    double last_db; /* on the band in use */
};

static void stay_on(struct air *air, uint8_t band, unsigned scans)
{
    double level_db[BAND_NUMBERS];
    for (size_t i = 0; i < BAND_NUMBERS; i++)
        level_db[i] = NAN;
    while (scans--) {
        for (uint8_t i = 1; i <= 3; i++)
            level_db[i] =
                round(-80 + air->others_db[i] + (i == band ? air->own_db : 0) + air->noise_db * rng_normal(&air->rng));
        own_signal_add(&air->own, band, level_db);
    }
    air->last_db = level_db[band];
}

/* The stays are about as long as the rule takes to leave a band that is 2 dB louder. */
static struct air after_two_moves(uint64_t seed, double own_db, double noise_db)
{
    struct air air = {.rng = rng_seeded(seed, 0), .noise_db = noise_db, .own_db = own_db};
    for (uint8_t band = 1; band <= 3; band++)
        stay_on(&air, band, (unsigned)(8 + 10 * noise_db * noise_db));
    return air;
}

Test(exec_sensor, two_db_of_its_own_signal_are_noticed_after_two_moves_and_none_are_not)
{
    for (unsigned noise_db = 0; noise_db <= 2; noise_db++) {
        unsigned noticed = 0, imagined = 0;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            const struct air hearing = after_two_moves(seed, 2, noise_db), deaf = after_two_moves(seed, 0, noise_db);
            noticed += own_signal_moves(&hearing.own) == 2;
            imagined += own_signal_moves(&deaf.own) > 0;
        }
        cr_expect_geq(noticed, SEEDS * (noise_db ? 0.75 : 1), "%u of %d at %u dB", noticed, SEEDS, noise_db);
        cr_expect_eq(imagined, 0, "%u of %d at %u dB", imagined, SEEDS, noise_db);
    }
}

Test(exec_sensor, jammers_that_come_and_go_long_after_each_move_are_not_its_own_signal)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct air air = {.rng = rng_seeded(seed, 0), .noise_db = 1};
        for (unsigned move = 0; move < 6; move++) {
            const uint8_t band = (uint8_t)(1 + move % 3);
            stay_on(&air, band, 40);
            memset(air.others_db, 0, sizeof air.others_db);
            stay_on(&air, band, 20);
            air.others_db[band] = 20;
            stay_on(&air, band, 20);
            cr_assert_eq(own_signal_moves(&air.own), 0, "seed %u, move %u", (unsigned)seed, move);
        }
    }
}

Test(exec_sensor, its_own_signal_does_not_explain_a_jammer_and_may_fade)
{
    struct air air = after_two_moves(1, 2, 0);
    stay_on(&air, 3, 100);
    cr_expect(own_signal_moves(&air.own) && own_signal_explains(&air.own, air.last_db));
    air.others_db[3] = 8;
    stay_on(&air, 3, 1);
    cr_expect_not(own_signal_explains(&air.own, air.last_db));
    air.others_db[3] = air.own_db = 0;
    stay_on(&air, 3, 100);
    cr_expect_eq(own_signal_moves(&air.own), 0);
}

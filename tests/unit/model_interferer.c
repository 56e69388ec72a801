#include "tests/unit/model_support.h"

TestSuite(interferer, .timeout = 120);

static const struct band_list wifi_bands = {3, {1, 6, 11}};

static struct interferer parsed(const char *spec)
{
    struct interferer interferer;
    struct error error;
    cr_assert(interferer_parse(spec, &wifi_bands, &interferer, &error), "%s", error.text);
    return interferer;
}

Test(interferer, reads_every_key)
{
    const struct interferer full = parsed(" X=4.5, y = -2km,z=3m,band=11,power=100mW,from=1min,on=5s,off=250ms,hop=3,");
    cr_expect(full.position.x_m == 4.5 && full.position.y_m == -2000 && full.position.z_m == 3);
    cr_expect(full.band == 2 && agree(full.power_dbm, 20));
    cr_expect(full.from_s == 60 && full.on_s == 5 && full.off_s == 0.25 && full.hop_s == 3);
    const struct interferer plain = parsed("x=0,y=0");
    cr_expect(plain.band == 0 && plain.power_dbm == 0 && interferer_is_steady(&plain));
}

Test(interferer, names_what_is_wrong)
{
    static const char *const cases[][2] = {
        {"", "give both x and y"},
        {"x=1", "give both x and y"},
        {"x=1,5,y=2", "\"5\" is not KEY=VALUE"},
        {"x=1,y=1,pwr=3", "unknown key \"pwr\""},
        {"x=1,y=1,x=2", "x is given twice"},
        {"x=nan,y=1", "cannot read x=nan"},
        {"x=1,y=1,band=2", "choose from 1"},
        {"x=1,y=1,power=900", "power=900 is out of range"},
        {"x=1,y=1,hop=0", "hop=0 is out of range"},
        {"x=1,y=1,from=-1s", "from=-1s is out of range"},
        {"x=1,y=1,on=1s", "on and off go together"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct interferer interferer;
        struct error error;
        cr_assert_not(interferer_parse(cases[i][0], &wifi_bands, &interferer, &error), "accepted %s", cases[i][0]);
        cr_expect_not_null(strstr(error.text, cases[i][1]), "%s", error.text);
    }
}

Test(interferer, blinks_and_hops_on_time)
{
    const struct interferer interferer = parsed("x=0,y=0,band=6,from=10s,on=3s,off=1s,hop=2s");
    static const struct {
        double time_s;
        uint8_t band;
    } steps[] = {{0, NO_BAND}, {10, 1}, {12, 2}, {13, NO_BAND}, {14, 0}, {16, 1}, {17, NO_BAND}, {18, 2}};
    double time_s = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
        cr_assert_eq(time_s, steps[i].time_s);
        cr_expect_eq(interferer_band_at(&interferer, 3, time_s, &time_s), steps[i].band, "step %zu", i);
    }
}

Test(interferer, misses_no_step_to_rounding)
{
    const struct interferer hopper = parsed("x=0,y=0,from=0.7s,hop=0.1s");
    const struct interferer blinker = parsed("x=0,y=0,from=0.7s,on=0.1s,off=0.3s");
    double hop_s = 0.7, blink_s = 0.7;
    for (unsigned step = 0; step < 100000; step++) {
        CHECK(interferer_band_at(&hopper, 3, hop_s, &hop_s) == step % 3, "hop %u", step);
        CHECK(interferer_band_at(&blinker, 3, blink_s, &blink_s) == (step % 2 ? NO_BAND : 0), "blink %u", step);
    }
}

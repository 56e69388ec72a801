/* The simulator under radio.type = wifi, and clusters that are fixed or start outside the bands. */
#include "common/units.h"
#include "tests/unit/model_support.h"
#include "tools/ddfalab/model/air.h"

TestSuite(model_air, .timeout = 60);

#define WIFI "radio.type=wifi", "cluster.bands=1,6,11"

/* The band on which the first cluster ends. */
static uint8_t choice(const char *text, const char *const *settings)
{
    struct world *const world = world_create(read_with(text, (struct site_options){.wifi = true}), settings, NULL);
    const struct trial trial = trial_defaults(&world->config, 1);
    struct outcome outcome;
    trial_simulate(world->model, &trial, &outcome);
    cr_expect(outcome.settled && outcome.local_minimum);
    for (uint32_t i = 0; i < world->site->count; i++)
        cr_expect(!world->site->clusters[i].fixed || outcome.assignment[i] == model_given_band(world->model, i));
    const uint8_t band = world->model->all_bands.numbers[outcome.assignment[0]];
    outcome_free(&outcome);
    world_destroy(world);
    return band;
}

#define LINKS "src,dst,rssi,load,fixed,band\nme,a,,1,no,6\n"

Test(model_air, one_loud_neighbour_beats_three_faint_ones_except_by_power)
{
    const char *const text = LINKS "a,me,-40,1,yes,1\nb,me,-70,1,yes,6\nc,me,-70,1,yes,6\nd,me,-70,1,yes,6\n";
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=1,6")), 1);
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=1,6", "wifi.cost=power")), 6);
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=1,6", "allocator.good_enough=-60dBm")), 6);
}

Test(model_air, two_idle_neighbours_beat_a_busy_one)
{
    cr_expect_eq(
        choice(LINKS "a,me,-60,0.02,yes,1\nb,me,-60,0.02,yes,1\nc,me,-60,1,yes,6\n", WORDS(WIFI, "cluster.bands=1,6")),
        1);
}

Test(model_air, a_neighbour_outside_the_bands_spoils_those_that_it_overlaps)
{
    cr_expect_eq(choice(LINKS "a,me,-60,1,yes,4\n", WORDS(WIFI)), 11);
    cr_expect_eq(choice("x,y,band,fixed\n0,0,3,no\n5,0,1,yes\n0,5,11,yes\n", WORDS(WIFI)), 6);
    cr_expect_eq(choice("x,y,band,fixed\n0,0,3,no\n5,0,1,yes\n0,5,11,yes\n", WORDS("cluster.bands=1,6,11")), 6);
}

Test(model_air, shares_kept_through_moves_equal_those_summed_afresh)
{
    struct world *const world = world_create(
        generated("random:40"), WORDS("radio.type=wifi", "cluster.bands=1,3,6,11", "cluster.tx_power=-30dBm"), NULL);
    struct rng rng = rng_seeded(7, 0);
    for (uint32_t i = 0; i < 40; i++)
        world->site->clusters[i].idle = rng_uniform(&rng);
    struct field *const field = field_create(world->model, NULL);
    for (int i = 0; i < 2000; i++)
        field_move(field, rng_below(&rng, 40), i % 7 ? (uint8_t)rng_below(&rng, 4) : NO_BAND);
    const uint8_t *const on = field_assignment(field);
    for (uint32_t i = 0; i < 40; i++) {
        double offered = 0;
        for (uint32_t other = 0; other < 40; other++)
            offered += air_load(world->model, other) *
                       airtime_deferral(model_coupling(world->model, other, on[other], i, on[i]) *
                                        model_received_mw(world->model, other, i));
        cr_expect(on[i] == NO_BAND || (offered > 0 && fabs(field_airtime(field, i) - air_share(offered)) < 1e-3));
    }
    field_destroy(field);
    world_destroy(world);
}

static double airtime_today(const char *text, const char *const *settings)
{
    struct world *const world = world_create(read_with(text, (struct site_options){.wifi = true}), settings, NULL);
    uint8_t assignment[8];
    for (uint32_t i = 0; i < world->site->count; i++)
        assignment[i] = model_given_band(world->model, i);
    const double airtime = score_assignment(world->model, assignment).airtime;
    world_destroy(world);
    return airtime;
}

#define WIDE "x,y,band,width,tx_power,fixed\n"

Test(model_air, wide_channels_overlap_as_their_spans_do)
{
    const char *const *const settings = WORDS(WIFI, "cluster.bands=36,44,149");
    cr_expect_float_eq(airtime_today(WIDE "0,0,36,80,17,no\n10,0,44,80,17,no\n", settings), 0.5, 1e-6);
    cr_expect_float_eq(airtime_today(WIDE "0,0,36,80,17,no\n10,0,44,20,17,no\n", settings), 0.5, 1e-6);
    cr_expect_float_eq(airtime_today(WIDE "0,0,36,40,17,no\n10,0,44,40,17,no\n", settings), 1, 1e-6);
    /* 10 m take 67 dB. A quarter of -79 dBm falls within the narrow one, which is too little for it to defer. */
    const double wide = air_share(airtime_deferral(from_db(-79))),
                 narrow = air_share(airtime_deferral(from_db(-79) / 4));
    cr_expect_float_eq(airtime_today(WIDE "0,0,36,80,-12,no\n10,0,44,20,-12,no\n", settings), (wide + narrow) / 2,
                       1e-6);
}

Test(model_air, a_wide_radio_takes_the_primary_channel_of_its_neighbours)
{
    const char *const text = WIDE "0,0,157,80,17,no\n10,0,153,80,17,yes\n";
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=149,153,157,161")), 153);
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=149,153,157,161", "wifi.match_primary=no")), 157);
}

Test(model_air, a_radio_keeps_its_width_and_its_part_of_the_spectrum)
{
    const char *const text = WIDE "0,0,36,80,17,no\n10,0,36,80,17,yes\n";
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=1,6,36")), 36);
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=1,6,11")), 36);
    cr_expect_eq(choice(text, WORDS(WIFI, "cluster.bands=1,36,149")), 149);
    cr_expect_eq(choice(WIDE "0,0,36,160,17,no\n10,0,36,80,17,yes\n", WORDS(WIFI, "cluster.bands=36,132")), 36);
}

Test(model_air, six_ghz_shares_numbers_but_no_air_with_the_other_parts)
{
    struct site *const site = read_site(WIDE "0,0,5,20,17,no\n3,0,6,20,17,no\n");
    site->clusters[0].ghz = 6;
    struct world *const world = world_create(site, WORDS(WIFI), NULL);
    const uint8_t assignment[] = {model_given_band(world->model, 0), model_given_band(world->model, 1)};
    cr_expect(model_is_fixed(world->model, 0) && !model_is_fixed(world->model, 1));
    cr_expect_eq(score_assignment(world->model, assignment).interference_mw, 0);
    world_destroy(world);
}

Test(model_air, powers_are_true_and_each_floor_takes_its_share)
{
    struct site *const site = read_site("x,y,band,tx_power\n0,0,1,20\n10,0,1,20\n0,10,1,20\n");
    site->has_floors = true;
    site->clusters[2].floor = 2;
    struct world *const world = world_create(site, WORDS(WIFI), NULL);
    cr_expect_float_eq(to_db(model_received_mw(world->model, 1, 0)), 20 - 40 - 20, 1e-9);
    cr_expect_float_eq(to_db(model_received_mw(world->model, 2, 0)), 20 - 40 - 20 - 2 * 15, 1e-9);
    struct field *const field = field_create(world->model, (const uint8_t[]){0, 1, 0});
    double interference_mw[BANDS_MAX];
    field_interference(field, 0, interference_mw);
    cr_expect_float_eq(to_db(interference_mw[0]), -70, 1e-9);
    field_destroy(field);
    world_destroy(world);
}

/* The simulator under radio.type = wifi, and clusters that are fixed or start outside the bands. */
#include "tests/unit/model_support.h"
#include "tools/ddfalab/model/air.h"

TestSuite(model_air, .timeout = 60);

#define WIFI "radio.type=wifi", "cluster.bands=1,6,11"

/* The band on which the first cluster ends. */
static uint8_t choice(const char *text, const char *const *settings)
{
    struct world *const world = world_create(read_site(text), settings, NULL);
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
            offered += air_offer(world->model, other, on[other], i, on[i]);
        cr_expect(on[i] == NO_BAND || (offered > 0 && fabs(field_airtime(field, i) - air_share(offered)) < 1e-3));
    }
    field_destroy(field);
    world_destroy(world);
}

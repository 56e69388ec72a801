#include "tests/unit/model_support.h"

TestSuite(model, .timeout = 120);
TestSuite(field, .timeout = 120);

/* Straight from the site and common/channel.c, with nothing of the engine's. */
static void brute_sent(const struct world *world, const uint8_t *assignment, uint32_t cluster, double *sent_mw)
{
    const struct site *const site = world->site;
    const struct emitter *const emitters = world->model->emitters;
    memset(sent_mw, 0, BANDS_MAX * sizeof *sent_mw);
    for (const struct link *link = site->links; link && link < site->links + site->link_count; link++)
        if (link->receiver == cluster && assignment[link->sender] != NO_BAND)
            sent_mw[assignment[link->sender]] += link->gain * emitters[link->sender].power_mw;
    for (uint32_t other = 0; site_has_positions(site) && other < world->model->emitter_count; other++)
        if (other != cluster && assignment[other] != NO_BAND)
            sent_mw[assignment[other]] +=
                emitters[other].power_mw * channel_gain(&world->config.channel, &emitters[other], &emitters[cluster]);
}

static void expect_true_figures(const struct world *world, struct field *field, uint32_t cluster)
{
    const struct model *const model = world->model;
    double true_sent_mw[BANDS_MAX], true_mw[BANDS_MAX], sent_mw[BANDS_MAX], interference_mw[BANDS_MAX];
    brute_sent(world, field_assignment(field), cluster, true_sent_mw);
    channel_measure(&model->channel, &model->bands, true_sent_mw, 0, NULL, true_mw);
    field_interference(field, cluster, interference_mw);
    field_sent(field, cluster, sent_mw);
    for (uint8_t band = 0; band < model->bands.count; band++)
        CHECK(agree(sent_mw[band], true_sent_mw[band]) && agree(interference_mw[band], true_mw[band]),
              "cluster %u, band %u: %.17g, not %.17g", cluster, band, sent_mw[band], true_sent_mw[band]);
}

static uint8_t any_band(struct rng *rng, const struct model *model)
{
    const uint32_t band = rng_below(rng, model->bands.count + 1U);
    return band == model->bands.count ? NO_BAND : (uint8_t)band;
}

static void expect_brute_force(struct world *world)
{
    const struct model *const model = world->model;
    struct rng rng = rng_seeded(1, 0);
    struct field *const field = field_create(model, NULL);
    for (unsigned step = 0; step < 400; step++) {
        /* A few emitters, the interferers among them, move again and again. */
        const uint32_t choice = step % 2 && model->emitter_count > 8 ? 8 : model->emitter_count;
        field_move(field, model->emitter_count - 1 - rng_below(&rng, choice), any_band(&rng, model));
        expect_true_figures(world, field, rng_below(&rng, model->cluster_count));
    }
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
        expect_true_figures(world, field, cluster);
    field_destroy(field);
    world_destroy(world);
}

static struct site *uneven(const char *spec)
{
    struct site *const site = generated(spec);
    struct rng rng = rng_seeded(2, 0);
    for (uint32_t i = 0; i < site->count; i++) {
        site->clusters[i].tx_power_dbm = 60 * rng_uniform(&rng) - 30;
        site->clusters[i].position.z_m = 3 * rng_uniform(&rng);
        site->clusters[i].position.x_m -= 1000;
    }
    site->clusters[1].position = site->clusters[0].position;
    return site;
}

/* The larger site is beyond those whose gains are kept in a table. */
static void expect_brute_force_with(const char *const *settings)
{
    const char *const *const interferers = WORDS("x=-995,y=5,power=60dBm", "x=-1003,y=-2,z=1", "x=1e6,y=-1e6");
    expect_brute_force(world_create(uneven("random:60"), settings, interferers));
    expect_brute_force(world_create(uneven("random:1100"), settings, interferers));
}

Test(field, equals_the_channel_at_each_exponent)
{
    expect_brute_force_with(WORDS("channel.path_loss_exponent=2"));
    expect_brute_force_with(WORDS("channel.path_loss_exponent=3"));
    expect_brute_force_with(WORDS("channel.path_loss_exponent=4", "cluster.bands=1-64"));
    expect_brute_force_with(WORDS("channel.path_loss_exponent=7.5"));
}

Test(field, equals_the_channel_with_shadowing_and_leakage)
{
    expect_brute_force_with(WORDS("channel.shadowing=8dB", "channel.leakage=-3dB,-10dB", "cluster.bands=6,1,2,4"));
}

Test(field, equals_the_channel_within_a_range)
{
    expect_brute_force_with(WORDS("channel.range=7"));
    expect_brute_force_with(WORDS("channel.range=12", "channel.shadowing=6dB"));
    expect_brute_force_with(WORDS("channel.range=50km"));
    /* Lattices have neighbours at exactly the range, and on the edges of cells. */
    expect_brute_force(world_create(generated("grid:35x35"), WORDS("channel.range=3"), NULL));
    expect_brute_force(world_create(generated("grid:35x35"), WORDS("channel.range=5"), WORDS("x=-5,y=3,z=0")));
    expect_brute_force(world_create(generated("line:1100"), WORDS("channel.range=1"), NULL));
    struct site *const spread = generated("random:1100");
    spread->clusters[0].position = (struct position){POSITION_LIMIT_M, -POSITION_LIMIT_M, 0};
    expect_brute_force(world_create(spread, WORDS("channel.range=3"), NULL));
}

Test(field, keeps_the_direction_of_links)
{
    struct site *const site = read_site("src,dst,rssi\na,b,-10\nb,a,-90\nc,a,-20\nc,b,-85\nd,b,-95\nb,d,-30\na,e,-5\n");
    struct world *const world = world_create(site, WORDS("cluster.bands=1,2", "cluster.tx_power=10dBm"), NULL);
    cr_expect(agree(model_received_mw(world->model, 0, 1), 1));
    cr_expect(agree(model_received_mw(world->model, 1, 0), 1e-8));
    cr_expect_eq(model_received_mw(world->model, 0, 2), 0);
    expect_brute_force(world);
}

Test(field, keeps_a_tie_after_a_far_louder_emitter_has_left)
{
    struct world *const world =
        world_create(read_site("x,y\n-777,0\n0,0\n777,0\n"), WORDS("cluster.bands=1,2"), WORDS("x=0,y=1,power=90"));
    struct field *const field = field_create(world->model, (const uint8_t[]){0, 0, 1, 0});
    field_move(field, 3, NO_BAND);
    double sent_mw[BANDS_MAX];
    field_sent(field, 1, sent_mw);
    cr_expect(sent_mw[0] == 1.0 / (777 * 777) && sent_mw[1] == sent_mw[0]);
    field_destroy(field);
    world_destroy(world);
}

Test(field, scores_the_known_patterns)
{
    struct world *const world = world_create(generated("grid:10x10"), NULL, NULL);
    uint8_t reuse[100];
    for (unsigned i = 0; i < 100; i++)
        reuse[i] = i % 2 + i / 10 % 2 * 2;
    const struct score score = score_assignment(world->model, reuse);
    cr_expect_float_eq(score.worst_case_mw, 10.664, 5e-4);
    cr_expect_float_eq(score.interference_mw, 1.7122, 5e-5);
    cr_expect_float_eq(score.capacity, 0.6832, 5e-5);
    cr_expect_eq(score.active, 100);
    world_destroy(world);
}

Test(field, scores_only_active_clusters_and_heeds_the_margin)
{
    struct world *const world = world_create(generated("line:4"), WORDS("cluster.bands=1,2"), NULL);
    struct field *const field = field_create(world->model, (const uint8_t[]){0, 0, NO_BAND, 1});
    const struct score score = field_score(field);
    cr_expect(score.active == 3 && agree(score.interference_mw, 2.0 / 3));
    cr_expect(agree(score.worst_case_mw, 2 * (1 + 1.0 / 4 + 1.0 / 9) / 3));
    /* The first cluster would gain ninefold, which is 9.54 dB. */
    cr_expect_not(field_is_local_minimum(field, &(struct allocator_config){.margin_db = 9.5}));
    cr_expect(field_is_local_minimum(field, &(struct allocator_config){.margin_db = 9.6}));
    cr_expect(field_is_local_minimum(field, &(struct allocator_config){.good_enough = INFINITY}));
    field_destroy(field);
    world_destroy(world);
}

Test(model, takes_powers_from_the_site_then_the_configuration)
{
    struct world *const world = world_create(read_site("name,x,y,tx_power\na,0,0,20\nb,2,0,\n"),
                                             WORDS("cluster.tx_power=10dBm"), WORDS("x=0,y=4,band=3", "x=0,y=0,hop=1"));
    cr_expect(agree(model_received_mw(world->model, 0, 1), 25));
    cr_expect(agree(model_received_mw(world->model, 1, 0), 2.5));
    cr_expect(agree(model_received_mw(world->model, 2, 0), 1.0 / 16));
    cr_expect_eq(world->model->emitters[1].name_hash, channel_name_hash("b"));
    uint8_t *const steady = model_steady_assignment(world->model);
    cr_expect_arr_eq(steady, ((const uint8_t[]){0, 0, 2, NO_BAND}), 4);
    free(steady);
    world_destroy(world);
}

Test(model, refuses_what_has_no_place)
{
    struct world *const world = world_create(read_site("src,dst,rssi\na,b,-50\n"), NULL, NULL);
    struct error error;
    cr_assert_null(model_create(world->site, &world->config, world->interferers, 1, &error));
    cr_expect_not_null(strstr(error.text, "no positions"), "%s", error.text);
    world->site->clusters[1].band = 111;
    cr_assert(band_list_parse("1-64", &world->config.cluster.bands, &error));
    cr_assert_null(model_create(world->site, &world->config, NULL, 0, &error));
    cr_expect_not_null(strstr(error.text, "\"b\" is on band 111"), "%s", error.text);
    world_destroy(world);
}

/* What the tests of the lab's engine share. */
#pragma once

#include <stdlib.h>

#include "tests/unit/sites_support.h"
#include "tools/ddfalab/model/trial.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct world {
    struct config config;
    struct site *site;
    struct interferer interferers[4];
    struct model *model;
};

static inline struct site *generated(const char *spec)
{
    struct error error;
    struct site *const site = site_load(spec, &(struct site_options){.seed = 1}, &error);
    cr_assert_not_null(site, "%s", error.text);
    return site;
}

/* Takes over the site. settings and interferers are WORDS or NULL. */
static inline struct world *world_create(struct site *site, const char *const *settings, const char *const *interferers)
{
    struct world *const world = xcalloc(1, sizeof *world);
    struct config_source source = {.settings = settings};
    while (settings && settings[source.setting_count])
        source.setting_count++;
    struct error error;
    cr_assert(config_load(&world->config, &source, &error), "%s", error.text);
    uint32_t count = 0;
    for (; interferers && interferers[count]; count++)
        cr_assert(
            interferer_parse(interferers[count], &world->config.cluster.bands, &world->interferers[count], &error),
            "%s", error.text);
    world->site = site;
    world->model = model_create(site, &world->config, world->interferers, count, &error);
    cr_assert_not_null(world->model, "%s", error.text);
    return world;
}

static inline void world_destroy(struct world *world)
{
    model_destroy(world->model);
    site_destroy(world->site);
    free(world);
}

/* Criterion's assertions are too slow for an inner loop. */
#define CHECK(condition, ...)                                                                                          \
    do {                                                                                                               \
        if (!(condition))                                                                                              \
            cr_assert_fail(__VA_ARGS__);                                                                               \
    } while (0)

static inline bool agree(double a, double b)
{
    return fabs(a - b) <= 1e-10 * fabs(b);
}

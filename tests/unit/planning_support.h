/* What the tests of the reference and the studies share. */
#pragma once

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/model/trial.h"

struct study_case {
    struct config config;
    struct site *site;
    struct interferer interferer;
    struct model *model;
};

/* site is a generated site or a file's text; settings are "section.key=value" with blanks between; interferer may be
 * NULL. */
static inline struct study_case *case_open(const char *site, uint64_t seed, const char *settings,
                                           const char *interferer)
{
    struct study_case *const it = xcalloc(1, sizeof *it);
    char *const copy = xstrdup(settings);
    const char *list[8];
    struct config_source source = {.settings = list};
    for (char *rest = copy; rest;)
        list[source.setting_count++] = strsep(&rest, " ");
    struct error error;
    cr_assert(config_load(&it->config, &source, &error), "%s", error.text);
    free(copy);
    const struct site_options options = {.seed = seed, .quiet = true};
    it->site = strchr(site, '\n') ? site_parse("file", site, strlen(site), &options, &error)
                                  : site_load(site, &options, &error);
    cr_assert_not_null(it->site, "%s", error.text);
    cr_assert(!interferer || interferer_parse(interferer, &it->config.cluster.bands, &it->interferer, &error));
    it->model = model_create(it->site, &it->config, &it->interferer, interferer != NULL, &error);
    cr_assert_not_null(it->model, "%s", error.text);
    return it;
}

static inline void case_close(struct study_case *it)
{
    model_destroy(it->model);
    site_destroy(it->site);
    free(it);
}

#define expect_close(value, wanted, tolerance)                                                                         \
    cr_expect(fabs((value) - (wanted)) <= (tolerance), "%s is %.9g, not %.9g", #value, (double)(value),                \
              (double)(wanted))

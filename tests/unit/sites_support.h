/* What the tests of the site readers share. */
#pragma once

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/sites/site.h"

static inline struct site *read_with(const char *text, struct site_options options)
{
    struct error error;
    options.quiet = true;
    struct site *const site = site_parse("file", text, strlen(text), &options, &error);
    cr_assert_not_null(site, "%s for:\n%s", error.text, text);
    return site;
}

static inline struct site *read_site(const char *text)
{
    return read_with(text, (struct site_options){0});
}

static inline void expect_refusal_with(const char *text, const char *columns, const char *message)
{
    struct error error;
    const struct site_options options = {.columns = columns, .quiet = true};
    cr_assert_null(site_parse("file", text, strlen(text), &options, &error), "accepted:\n%s", text);
    cr_expect_not_null(strstr(error.text, message), "\"%s\" is not in: %s", message, error.text);
}

static inline void expect_refusal(const char *text, const char *message)
{
    expect_refusal_with(text, NULL, message);
}

static inline double apart_m(const struct site *site, uint32_t a, uint32_t b)
{
    const struct position from = site->clusters[a].position, to = site->clusters[b].position;
    return hypot(from.x_m - to.x_m, from.y_m - to.y_m);
}

#include "tests/unit/sites_support.h"

TestSuite(site_generate, .timeout = 30);

static struct site *generate(const char *spec, uint64_t seed)
{
    struct error error;
    struct site *const site = site_load(spec, &(struct site_options){.seed = seed}, &error);
    cr_assert_not_null(site, "%s", error.text);
    return site;
}

Test(site_generate, lattices_go_row_by_row)
{
    struct site *const site = generate("grid:3x2", 1);
    cr_assert(site->count == 6 && site->columns == 3 && site->rows == 2);
    cr_expect_str_eq(site->clusters[5].name, "c6");
    cr_expect(site->clusters[5].position.x_m == 2 && site->clusters[5].position.y_m == 1);
    site_destroy(site);
}

Test(site_generate, a_hex_cluster_has_six_neighbours_at_one_metre)
{
    struct site *const site = generate("hex:5x5", 1);
    unsigned neighbours = 0;
    for (uint32_t i = 0; i < site->count; i++)
        neighbours += fabs(apart_m(site, 12, i) - 1) < 1e-12;
    cr_expect_eq(neighbours, 6);
    cr_expect_eq(site->clusters[5].position.x_m, 0.5);
    site_destroy(site);
}

Test(site_generate, random_clusters_fill_their_square_a_metre_apart)
{
    struct site *const site = generate("random:900", 7);
    double closest_m = INFINITY, sum_m = 0;
    for (uint32_t i = 0; i < site->count; i++) {
        const struct position spot = site->clusters[i].position;
        cr_assert(spot.x_m >= 0 && spot.x_m < 60 && spot.y_m >= 0 && spot.y_m < 60);
        sum_m += spot.x_m + spot.y_m;
        for (uint32_t j = 0; j < i; j++)
            closest_m = fmin(closest_m, apart_m(site, i, j));
    }
    cr_expect(closest_m >= 1 && closest_m < 1.01, "%g", closest_m);
    cr_expect_float_eq(sum_m / 1800, 30, 1);

    struct site *const again = generate("random:900", 7), *const other = generate("random:900", 8);
    cr_expect_eq(again->clusters[899].position.x_m, site->clusters[899].position.x_m);
    cr_expect_neq(other->clusters[899].position.x_m, site->clusters[899].position.x_m);
    site_destroy(site);
    site_destroy(again);
    site_destroy(other);
}

Test(site_generate, bad_sizes_are_refused)
{
    static const char *const cases[][2] = {
        {"grid:100000x100000", "limit is 2000000"},
        {"grid:4294967296x4294967296", "limit is 2000000"},
        {"line:2000001", "limit is 2000000"},
        {"grid:10", "as in grid:10x10"},
        {"hex:0x4", "as in hex:10x10"},
        {"line:-3", "as in line:100"},
        {"random:5x5", "as in random:100"},
        {"gird:3x3", "did you mean a site such as grid:10x10"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct error error;
        cr_assert_null(site_load(cases[i][0], &(struct site_options){0}, &error), "%s", cases[i][0]);
        cr_expect_not_null(strstr(error.text, cases[i][1]), "%s", error.text);
    }
}

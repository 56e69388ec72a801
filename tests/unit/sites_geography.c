#include "tests/unit/sites_support.h"

TestSuite(site_geography, .timeout = 30);

/* The distances follow from WGS 84's radii of curvature along the meridian and the parallel. */
Test(site_geography, distances_are_those_on_the_ellipsoid)
{
    static const struct {
        const char *text;
        double apart_m;
    } cases[] = {
        {"lat,lon\n0,0\n0.01,0\n", 1105.743},
        {"lat,lon\n60,10\n60,10.01\n", 558.000},
        {"lat,lon\n-60,179.995\n-60,-179.995\n", 558.000},
        {"lat,lon\n60,359.995\n60,0.005\n", 558.000},
        {"lat,lon\n89.999,0\n89.999,180\n", 223.388},
        {"lat,lon\n60,10\n60,10.01\n0,0\n", 558.000},
        {"lat,lon\n12.5,7\n12.5,7\n", 0},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct site *const site = read_site(cases[i].text);
        cr_expect_float_eq(apart_m(site, 0, 1), cases[i].apart_m, 0.005, "%.4f for %s", apart_m(site, 0, 1),
                           cases[i].text);
        site_destroy(site);
    }
}

Test(site_geography, x_is_east_and_y_is_north)
{
    struct site *const site = read_site("lat,lon\n-17,179.999\n-17,-179.999\n-16.999,179.999\n");
    cr_expect_gt(site->clusters[1].position.x_m, site->clusters[0].position.x_m + 200);
    cr_expect_gt(site->clusters[2].position.y_m, site->clusters[0].position.y_m + 100);
    site_destroy(site);
    expect_refusal("lat,lon\n91,0\n", "from -90 to 90");
}

#define FEATURE(properties, type, coordinates)                                                                         \
    "{\"type\": \"Feature\", \"properties\": " properties ", \"geometry\": {\"type\": \"" type                         \
    "\", \"coordinates\": " coordinates "}}"
#define ROOF FEATURE("{\"Name\": \"roof\", \"tx_power\": \"100 mW\", \"band\": 3, \"x\": 9}", "Point", "[10, 60, 12.5]")
#define YARD FEATURE("null", "MultiPoint", "[[10.01, 60]]")
#define COLLECTION(features) "{\"type\": \"FeatureCollection\",\n\"features\": [" features "]}\n"

Test(site_geography, geojson_points_carry_their_properties)
{
    static const char *const files[] = {COLLECTION(ROOF "," YARD), ROOF "\n" YARD "\n",
                                        "```json\n[" ROOF ",\n" YARD "]\n```\n"};
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
        struct site *const site = read_site(files[i]);
        const struct cluster *const roof = site->clusters;
        cr_assert_eq(site->count, 2);
        cr_expect_str_eq(roof->name, "roof");
        cr_expect(roof->position.z_m == 12.5 && roof->tx_power_dbm == 20 && roof->band == 3);
        cr_expect_float_eq(apart_m(site, 0, 1), 558, 0.005);
        site_destroy(site);
    }
}

Test(site_geography, geojson_faults_name_their_place)
{
    const char *const with_line = COLLECTION(ROOF "," FEATURE("{}", "LineString", "[[1, 2], [3, 4]]"));
    expect_refusal(with_line, "feature 2: it holds no point, for its geometry is LineString");
    struct site *const site = read_with(with_line, (struct site_options){.skip_bad_rows = true});
    cr_expect_eq(site->count, 1);
    site_destroy(site);

    expect_refusal(COLLECTION(FEATURE("{}", "Point", "[500000, 4000000]")), "feature 1: the latitude");
    expect_refusal(COLLECTION(ROOF ","), "line 2 is not valid JSON");
    expect_refusal("{\"clusters\": []}", "not GeoJSON");
    expect_refusal_with(COLLECTION(ROOF), "name=title", "no column \"title\"");
}

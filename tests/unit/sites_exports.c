/* Files shaped like real exports: nothing in them is dropped or misread without a word. */
#include "common/text.h"
#include "common/units.h"
#include "tests/unit/sites_support.h"

TestSuite(sites_exports, .timeout = 30);

#define NEAR(a, b) cr_expect_float_eq(a, b, 0.01, "%g is not %g", (double)(a), (double)(b))

static struct cluster first_of(const char *text, struct site_options options)
{
    struct site *const site = read_with(text, options);
    struct cluster cluster = site->clusters[0];
    cluster.name = NULL;
    site_destroy(site);
    return cluster;
}

#define FIRST(text, ...) first_of(text, (struct site_options){.seed = 0, __VA_ARGS__})

Test(sites_exports, a_unit_in_a_heading_or_a_cell_is_applied)
{
    NEAR(FIRST("x (in),y (in)\n400,0\n").position.x_m, 10.16);
    NEAR(FIRST("a [yd],b\n10,0\n", .columns = "x=a [yd],y=b").position.x_m, 9.144);
    NEAR(FIRST("x (ft),y\n400 in,0\n").position.x_m, 10.16);
    NEAR(FIRST("x,y,Power (W)\n0,0,0.05\n").tx_power_dbm, 16.99);
    NEAR(FIRST("x,y,Power (µW)\n0,0,100\n").tx_power_dbm, -10);
    NEAR(FIRST("x,y,power\n0,0,100 µW\n").tx_power_dbm, -10);
    NEAR(FIRST("a (east),y\n7,0\n", .columns = "x=1").position.x_m, 7);
    NEAR(FIRST("x,y,EIRP dBW\n0,0,-10\n").tx_power_dbm, 20);
    NEAR(FIRST("x,y,Power (%)\n0,0,25\n", .full_power_dbm = 20).tx_power_dbm, 13.98);
    NEAR(FIRST("x,y,power\n0,0,50%\n").tx_power_dbm, -3.01);
    NEAR(FIRST("x,y,power\nm,m,W\n0,0,1\n").tx_power_dbm, 30);
}

Test(sites_exports, a_unit_of_no_use_is_refused_by_name)
{
    expect_refusal_with("x (px),y (px)\n1,2\n", "x=1,y=2", "\"x (px)\" is of no use");
    expect_refusal_with("x [chains],y\n1,2\n", "x=1", "\"x [chains]\" is of no use");
    expect_refusal_with("src,dst,Signal (%)\na,b,70\n", "rssi=3", "\"Signal (%)\" is of no use");
    expect_refusal("src,dst,rssi\na,b,70 %\n", "per cent of signal");
    expect_refusal("x,y\n3 W,0\n1,1\n", "\"3 W\"");
    expect_refusal("x,y,power\n1,0,50%\n0,0,150%\n", "up to 100 per cent");
}

Test(sites_exports, a_channel_may_carry_a_remark_or_be_a_frequency)
{
    const char *const cells[] = {"36 (80 MHz)", "36/80", "36+", "36.0", "Auto (36)", "5180", "5180 MHz"};
    for (size_t i = 0; i < ARRAY_LENGTH(cells); i++) {
        char *const text = xasprintf("x,y,channel\n0,0,%s\n", cells[i]);
        cr_expect_eq(FIRST(text).band, 36, "%s", cells[i]);
        free(text);
    }
    expect_refusal("x,y,channel\n1,0,6\n0,0,5 GHz\n", "\"5 GHz\"");
    expect_refusal("x,y,band\n1,0,6\n0,0,1-6\n", "\"1-6\"");
}

Test(sites_exports, the_column_of_channels_is_the_one_that_fits_the_bands)
{
    const char *const text = "x,y,Channel width,Radio 1 channel,Radio 2 channel\n0,0,40,6,44\n1,0,40,3,40\n";
    cr_expect_eq(FIRST(text, .bands = &(struct band_list){3, {1, 6, 11}}).band, 6);
    cr_expect_eq(FIRST(text, .bands = &(struct band_list){3, {36, 40, 44}}).band, 44);
    cr_expect_eq(FIRST(text, .columns = "band=none").band, 0);
    cr_expect_eq(FIRST("x,y,Band,Current channel\n0,0,2.4 GHz,11\n").band, 11);
    cr_expect_eq(FIRST("x,y,Sales channel\n0,0,web\n").band, 0);
}

Test(sites_exports, floors_become_heights_unless_the_heights_hold_them)
{
    NEAR(FIRST("x,y,floor\n0,0,2nd\n0,0,Ground\n").position.z_m, 6);
    NEAR(FIRST("x,y,floor,height\n0,0,B1,2.5\n0,0,1,2.5\n").position.z_m, -0.5);
    NEAR(FIRST("x,y,floor,height\n0,0,2,5.9\n0,0,1,2.7\n").position.z_m, 5.9);
    NEAR(FIRST("x,y,floor\n0,0,2\n0,0,roof\n").position.z_m, 0);
}

Test(sites_exports, sightings_of_one_bssid_are_one_access_point_at_the_default_power)
{
    struct site *const site = read_site("ESSID,BSSID,Power,x,y,Type\na,02:00:00:00:00:0a,-60,0,0,AP\n"
                                        "a,02-00-00-00-00-0A,-20,4,0,AP\np,02:00:00:00:00:0b,-50,0,0,Client\n"
                                        "b,n/a,-70,9,0,AP\nc,n/a,-70,9,0,AP\n");
    cr_expect(site->count == 3 && site->clusters[0].position.x_m == 2 && isnan(site->clusters[0].tx_power_dbm));
    site_destroy(site);
    cr_expect_eq(
        FIRST("x,y,mac,channel\n0,0,020000000001,6\n0,0,020000000001,36\n", .bands = &(struct band_list){2, {1, 6}})
            .band,
        6);
    cr_expect(isnan(FIRST("x,y,power\n0,0,-60\n").tx_power_dbm));
    NEAR(FIRST("x,y,tx_power\n0,0,-60\n").tx_power_dbm, -60);
    NEAR(FIRST("x,y,mac,power\n0,0,02:00:00:00:00:0a,17\n").tx_power_dbm, 17);
}

Test(sites_exports, an_empty_reading_is_a_link_that_was_not_heard)
{
    struct site *const site = read_site("src,dst,rssi\na,b,\na,c,-60\na,c,NaN\n");
    cr_expect(site->count == 3 && site->link_count == 1);
    NEAR(to_db(site->links[0].gain), -60);
    site_destroy(site);
}

Test(sites_exports, loads_are_shares_or_per_cent_and_fixed_needs_a_band)
{
    NEAR(FIRST("x,y,load\n0,0,0.25\n1,0,1\n").idle, 0.75);
    NEAR(FIRST("x,y,load\n0,0,1\n1,0,40\n").idle, 0.99);
    NEAR(FIRST("x,y,load\n0,0,50%\n1,0,40\n").idle, 0.5);
    NEAR(FIRST("x,y,Load (%)\n0,0,1\n").idle, 0.99);
    NEAR(FIRST("x,y,load\n0,0,\n1,0,40\n").idle, 0);
    const struct cluster sender = FIRST("src,dst,rssi,load,fixed,band\na,b,-50,0.1,yes,6\nb,a,-50,,,\n");
    cr_expect(sender.fixed && sender.band == 6 && fabs(sender.idle - 0.9) < 1e-9);
    expect_refusal_with("x,y,load\n0,0,120\n", "load=load", "from 0 to 1, or per cent");
    expect_refusal_with("name,x,y,fixed\na,0,0,yes\n", "fixed=fixed", "\"a\" is fixed, but on no band");
}

Test(sites_exports, points_come_in_many_forms)
{
    const char *const texts[] = {
        "name,coordinates\na,\"50, 4\"\nb,\"50.001, 4\"\n",
        "Title\n\nname;lat/lon\na;50,0 4,0\nb;50,001 4,0\n",
        "name\tlon,lat\na\t4,50\nb\t4,50.001\n",
        "WKT,name\n\"POINT (4 50)\",a\n\"SRID=4326;POINT Z(4 50.001 0)\",b\n",
        "the_geom\nPOINT (650000 5600000)\nPOINT (650000 5600111.2)\n",
        "[{\"name\": \"a\", \"lat\": 50, \"lon\": 4}, {\"lon\": \"4\", \"lat\": 50.001}]",
        "{\"lat\": 50, \"lon\": 4}\n{\"lat\": 50.001, \"lon\": 4}\n",
        ("{\"nodes\": [{\"hostname\": \"a\", \"location\": {\"latitude\": 50, \"longitude\": 4}}, {\"hostname\": "
         "\"shy\"},"
         "{\"hostname\": \"b\", \"location\": {\"latitude\": 50.001, \"longitude\": 4}}], \"links\": []}"),
    };
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
        struct site *const site = read_site(texts[i]);
        cr_expect(site->count == 2 && fabs(apart_m(site, 0, 1) - 111.2) < 0.1, "%s", texts[i]);
        site_destroy(site);
    }
    expect_refusal("[{\"lat\": 50, \"lon\": 4}, {\"lat\": 95, \"lon\": 4}]", "item 2: lat is \"95\"");
    expect_refusal("wkt\nPOINT (4 50)\n\"LINESTRING (4 50, 5 50)\"\n", "line 3");
}

Test(sites_exports, a_refusal_shows_the_likely_columns_or_what_the_file_is)
{
    char text[4000] = "";
    for (int i = 0; i < 100; i++)
        text_append(text, sizeof text, "remark_number_%d,", i);
    text_append(text, sizeof text, "geo_a,geo_b\n");
    expect_refusal(text, "columns \"geo_a\", \"geo_b\", \"remark");
    expect_refusal("BSS 02:00:00:00:00:01(on wlan0)\n\tsignal: -60.00 dBm\n\tSSID: cafe\n", "ddfad --once");
    expect_refusal("BSSID  SSID  CHAN  SIGNAL\n02:00:00:00:00:01  cafe  6  70\n", "ddfad --once");
    expect_refusal("<!DOCTYPE html>\n<html></html>\n", "web page");
}

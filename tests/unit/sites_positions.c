#include <stdio.h>

#include "tests/unit/sites_support.h"
#include "tools/ddfalab/sites/numbers.h"

TestSuite(site_positions, .timeout = 30);

static void expect_pair(struct site *site, const char *text)
{
    cr_assert_eq(site->count, 2, "%s", text);
    const struct cluster *const clusters = site->clusters;
    cr_expect_str_eq(clusters[0].name, "Café", "%s", text);
    cr_expect_str_eq(clusters[1].name, "b", "%s", text);
    cr_expect(clusters[0].position.x_m == 0.5 && clusters[0].position.y_m == 1250, "%s", text);
    cr_expect(clusters[1].position.x_m == -3 && clusters[1].position.y_m == 2, "%s", text);
    site_destroy(site);
}

Test(site_positions, every_way_to_save_a_sheet_reads_the_same)
{
    static const char *const files[] = {
        "name,x,y\nCafé,0.5,1250\nb,-3,2\n",
        "\xef\xbb\xbfname,x,y\r\nCafé,0.5,1250\r\nb,-3,2",
        "name,x,y\rCaf\xe9,0.5,1250\rb,-3,2\r",
        "sep=;\nName;X;Y\nCafé;0,5;1.250,0\nb;\xe2\x88\x92"
        "3;2\n;;\n",
        "name;x;y\nCafé;0,500;1\xc2\xa0"
        "250\nb;-3;2\n",
        "name\tx\ty\nCafé\t0,5\t1250\n\n  \nb\t-3\t2\n",
        "# name x y\n  Café   0.5\t1250 \n# moved in \"May\nb -3 2\n",
        "\"name\", \"x\", \"y\"\n\"Café\" , \"0.5\", \"1,250.0\"\n b , -3 , 2\n",
        "Survey of x and y\nMade by,someone\n\nY (m),Notes,X_location,AP name\n1250,\"two\nlines\",0.5,Café\n2,12\" "
        "dish,-3,b\n",
        "name,x,y\n,cm,km\nCafé,50,1.25\nb,-300,0.002\n",
        "name,x,y\nCafé,0.5,1250,\nb,-3,2,\n",
        "name,x,y\nCafé,0.5 m,1.25km\nname,x,y\nb,-3,2\n",
        "```\nid|name|x|y\n1|Café|5e-1|1250\n2|b|-3|2\n```\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++)
        expect_pair(read_site(files[i]), files[i]);
}

Test(site_positions, wide_text_and_code_pages)
{
    const char narrow[] = "name\tx\ty\r\nCaf\xe9\t0.5\t1250\r\nb\t-3\t2\r\n";
    char wide[2 * sizeof narrow] = "\xff\xfe";
    for (size_t i = 0; narrow[i]; i++)
        wide[2 + 2 * i] = narrow[i];
    struct error error;
    expect_pair(site_parse("file", wide, sizeof wide, &(struct site_options){.quiet = true}, &error), "UTF-16");

    struct site *const site = read_with("name,x,y\n\xc4\xee\xec,1,2\n", (struct site_options){.encoding = "CP1251"});
    cr_expect_str_eq(site->clusters[0].name, "Дом");
    site_destroy(site);
}

Test(site_positions, optional_columns)
{
    struct site *const site = read_site("x,y,Height [ft],tx_power_mw,Band,Channel\n0,0,10,100,2.4 GHz,6.0\n0,0,,,,\n");
    const struct cluster *const clusters = site->clusters;
    cr_expect_float_eq(clusters[0].position.z_m, 3.048, 1e-12);
    cr_expect_float_eq(clusters[0].tx_power_dbm, 20, 1e-12);
    cr_expect_eq(clusters[0].band, 6);
    cr_expect(clusters[1].position.z_m == 0 && isnan(clusters[1].tx_power_dbm) && clusters[1].band == 0);
    cr_expect_str_eq(clusters[1].name, "c2");
    site_destroy(site);
}

Test(site_positions, columns_are_settled_by_name_or_number)
{
    const char *const headed = "Ort,Ost,Nord,Band\nCafé,0.5,1250,LTE\nb,-3,2,LTE\n";
    expect_refusal(headed, "\"Ort\", \"Ost\", \"Nord\", \"Band\". Name the right ones with --columns");
    expect_refusal_with(headed, "x=Ost,y=Sud", "no column \"Sud\" for --columns y=. The columns are \"Ort\"");
    expect_pair(read_with(headed, (struct site_options){.columns = "x=ost, y=Nord,name=Ort,band=none"}), headed);
    expect_pair(read_with(headed, (struct site_options){.columns = "x=2,y=3,name=1,band=none"}), headed);

    const char *const bare = "Café 0.5 1250\nb -3 2\n";
    expect_refusal(bare, "no header");
    expect_pair(read_with(bare, (struct site_options){.columns = "name=1,x=2,y=3"}), bare);
    expect_refusal("x,y,X\n1,2,3\n", "columns 1 and 3 could both be x");
}

Test(site_positions, numbered_columns_never_lose_a_first_row_of_another_width)
{
    expect_refusal_with("a,1,2,roof\nb,3,4\nc,5,6\n", "x=2,y=3", "line 1:");
}

Test(site_positions, a_row_must_reach_a_numbered_column_that_has_no_heading)
{
    expect_refusal_with("name,east,\na,1,2\nb,3\nc,5,6\n", "x=2,y=3", "line 3: it has 2 fields");
}

Test(site_positions, swapped_degrees_get_the_columns_that_mend_them)
{
    const char *const swapped = "name,lat,lon\na,151.2,-33.8\nb,151.2,-33.801\n";
    expect_refusal(swapped, "--columns lat=3,lon=2");
    struct site *const site = read_with(swapped, (struct site_options){.columns = "lat=3,lon=2"});
    cr_expect_float_eq(apart_m(site, 0, 1), 110.9, 0.1);
    site_destroy(site);
}

Test(site_positions, degrees_win_unless_metres_are_chosen)
{
    const char *const both = "X,Y,Latitude,Longitude\n0,0,0,10\n5,0,0,10.001\n";
    struct site *const degrees = read_site(both), *const metres =
                                                      read_with(both, (struct site_options){.columns = "x=X"});
    cr_expect_float_eq(apart_m(degrees, 0, 1), 111.3195, 1e-3);
    cr_expect_eq(apart_m(metres, 0, 1), 5);
    site_destroy(degrees);
    site_destroy(metres);
}

Test(site_positions, a_bad_row_is_named_and_skipped_only_on_request)
{
    static const char *const rows[][2] = {
        {"b,1", "2 fields where the header has 4"},
        {"b,1,5,2,", "5 fields where the header has 4"},
        {"b,,2,", "x is empty"},
        {"b,1,NaN,", "y is \"NaN\""},
        {"b,1e9,2,", "x is \"1e9\""},
        {"b,\"1,2,3\",2,", "x is \"1,2,3\""},
        {"b,1,2,256", "band is \"256\""},
        {"\"b,1,2,", "quote"},
        {"Total,1,2,", "totals"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(rows); i++) {
        char text[128];
        snprintf(text, sizeof text, "name,x,y,band\n\"a\nA\",0,0,\n\n%s\n\"c\",7,8,1\n", rows[i][0]);
        expect_refusal(text, "file: line 5: ");
        expect_refusal(text, rows[i][1]);
        expect_refusal(text, "--skip-bad-rows");
        struct site *const site = read_with(text, (struct site_options){.skip_bad_rows = true});
        cr_assert_eq(site->count, 2, "%s", text);
        cr_expect_str_eq(site->clusters[0].name, "a A");
        cr_expect_eq(site->clusters[1].position.x_m, 7);
        site_destroy(site);
    }
    expect_refusal("Floor,3,\na,1,2\nname,x,y\nb,3,4\n",
                   "file: line 2: it looks like data, but stands above the header");
    expect_refusal("x,y\n1,?\n1,2\n?,2\n", "2 lines cannot be read (2, 4)");
}

Test(site_positions, a_mark_that_may_set_off_thousands_is_not_guessed)
{
    expect_refusal("x,y\n\"1,250\",2\n", "line 2: in \"1,250\" the comma");
    expect_refusal("x;y\n0,5;2\n1.250;2\n", "line 3: in \"1.250\" the point");
    expect_refusal("x;y\n0.5;2\n1,250;2\n", "line 3: in \"1,250\" the comma");
    static const char *const clear[] = {"x;y\n1,250;2\n", "x;y\n1.250;2\n", "x\ty\n1,250\t2,5\n"};
    for (size_t i = 0; i < ARRAY_LENGTH(clear); i++) {
        struct site *const site = read_site(clear[i]);
        cr_expect_eq(site->clusters[0].position.x_m, 1.25, "%s", clear[i]);
        site_destroy(site);
    }
}

Test(site_positions, degrees_as_people_write_them)
{
    static const char *const south[] = {"-0.5125", "-0,5125°", "0.5125 S", "S 0° 30.75'", "0°30'45\"S", "-0°30′45″"};
    double degrees = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(south); i++) {
        cr_assert(number_read_degrees(south[i], "NS", &degrees), "%s", south[i]);
        cr_expect_float_eq(degrees, -0.5125, 1e-12, "%s", south[i]);
    }
    static const char *const wrong[] = {"", "N", "-4 S", "4 E", "4°61'", "4°1'2\"3"};
    for (size_t i = 0; i < ARRAY_LENGTH(wrong); i++)
        cr_expect_not(number_read_degrees(wrong[i], "NS", &degrees), "%s", wrong[i]);
}

Test(site_positions, other_files_are_named_for_what_they_are)
{
    expect_refusal("", "no rows");
    expect_refusal("name,x,y\n", "no rows");
    expect_refusal("PK\x03\x04....", "unpack the archive");
    expect_refusal("2030-01-02, 03:04:05, 2400000000, 2405000000, 1000000.00, 20, -70.1, -71.2\n", "spectrum sweep");
}

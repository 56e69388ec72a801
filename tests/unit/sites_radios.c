/* A radio is a part of the spectrum, a primary channel, a width, a power, and on or off, however a file says so. */
#include <stdlib.h>

#include "common/bands.h"
#include "common/text.h"
#include "tests/unit/sites_support.h"

TestSuite(sites_radios, .timeout = 30);

static const struct band_list low = {3, {1, 6, 11}}, high = {3, {36, 44, 149}}, six = {3, {5, 37, 69}},
                              both = {4, {1, 6, 36, 44}};

/* radios lists each as NAME:CHANNEL, with /WIDTH, @POWER and ~GHZ where the file gives them. note may be NULL. */
static void expect_radios(const char *text, const struct band_list *bands, const char *radios, const char *note)
{
    struct site *const site = read_with(text, (struct site_options){.bands = bands, .wifi = bands != NULL});
    char found[512] = "", notes[4096] = "";
    for (const struct cluster *radio = site->clusters; radio < site->clusters + site->count; radio++) {
        text_append(found, sizeof found, "%s%s:%u", *found ? " " : "", radio->name, radio->band);
        if (radio->width_mhz)
            text_append(found, sizeof found, "/%u", radio->width_mhz);
        if (!isnan(radio->tx_power_dbm))
            text_append(found, sizeof found, "@%g", radio->tx_power_dbm);
        if (radio->ghz)
            text_append(found, sizeof found, "~%u", radio->ghz);
    }
    for (size_t i = 0; i < site->note_count; i++)
        text_append(notes, sizeof notes, "%s\n", site->notes[i]);
    cr_expect_str_eq(found, radios, "\"%s\" is not \"%s\" for:\n%s%s", found, radios, text, notes);
    cr_expect(!note || strstr(notes, note), "\"%s\" is not in:\n%s", note, notes);
    site_destroy(site);
}

Test(sites_radios, a_width_may_stand_in_the_cell_of_the_channel)
{
    static const char *const cells[][2] = {
        {"36 (80 MHz)", "36/80"},
        {"36/80", "36/80"},
        {"36 @ 160MHz", "36/160"},
        {"36-40", "36/40"},
        {"44-40", "44/40"},
        {"44-48", "44/40"},
        {"36-48", "36/80"},
        {"36-80", "36/80"},
        {"36,40", "36/40"},
        {"149+153", "149/40"},
        {"(40,36,44,48)", "40/80"},
        {"36E", "36/80"},
        {"36S", "36/160"},
        {"36+", "36/40"},
        {"40,-1", "40/40"},
        {"149,80", "149/80"},
        {"36 HE80", "36/80"},
        {"36 (VHT40)", "36/40"},
        {"42", "36/80"},
        {"151", "149/40"},
        {"114", "100/160"},
        {"5210", "36/80~5"},
        {"44 (42)", "44/80"},
        {"36,0", "36"},
        {"36 (40 clients)", "36"},
        {"36 (DFS)", "36"},
        {"52*", "52"},
        {"5975 MHz", "5~6"},
        {"37 (6 GHz, 160 MHz)", "37/160~6"},
        {"1(2.4G), 36(5G)", "1~2"},
        {"auto", "0"},
        {"0", "0"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cells); i++) {
        char *const text = xasprintf("name,x,y,channel\na,0,0,\"%s\"\n", cells[i][0]);
        char *const radio = xasprintf("a:%s", cells[i][1]);
        expect_radios(text, &high, radio, NULL);
        free(radio);
        free(text);
    }
    expect_radios("name,x,y,channel\na,0,0,42\n", NULL, "a:42", NULL);
    expect_refusal("x,y,band\n1,0,6\n0,0,\"1,5\"\n", "\"1,5\"");
    expect_refusal("x,y,band\n1,0,6\n0,0,36.5\n", "\"36.5\"");
}

Test(sites_radios, forty_megahertz_at_2_4_keeps_its_side)
{
    struct site *const site =
        read_with("x,y,channel,mode,Centre channel\n0,0,6+,,\n0,0,6-,,\n0,0,6+2,,\n0,0,6,HT40-,\n0,0,6,,8\n",
                  (struct site_options){.bands = &low, .wifi = true});
    const int sides[] = {1, -1, -1, -1, 1};
    cr_assert_eq(site->count, ARRAY_LENGTH(sides));
    for (size_t i = 0; i < ARRAY_LENGTH(sides); i++)
        cr_expect(site->clusters[i].band == 6 && site->clusters[i].width_mhz == 40 &&
                      site->clusters[i].side == sides[i],
                  "row %zu", i + 1);
    site_destroy(site);
}

Test(sites_radios, a_width_may_have_a_column)
{
    static const char *const columns[][2] = {
        {"Width (MHz)", "80"},        {"Channel width", "80 MHz"}, {"htmode", "HE80"},
        {"Mode", "802.11ac VHT80"},   {"Bandwidth", "20/40/80"},   {"Center channel", "42"},
        {"Centre frequency", "5210"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(columns); i++) {
        char *const text = xasprintf("name,x,y,%s,channel\na,0,0,%s,44\n", columns[i][0], columns[i][1]);
        expect_radios(text, &high, "a:44/80", NULL);
        free(text);
    }
    expect_radios("name,x,y,channel,Bandwidth\na,0,0,44,80 Mbps\n", &high, "a:44", "not used: \"Bandwidth\"");
    expect_radios("name,x,y,channel,width\na,0,0,44,80\nb,0,0,44,8O\n", &high, "a:44 b:44",
                  "in line 3, width is \"8O\"");
}

Test(sites_radios, each_radio_of_a_row_has_its_own_columns)
{
    const char *const text =
        "name,x,y,2.4 GHz Channel,2.4 GHz Power (dBm),Channel (5 GHz),5G width,tx_power_5ghz,6 GHz\n"
        "a,0,0,1,14,36,80,20,5\nb,9,0,off,8,44,40,17,n/a\n";
    expect_radios(text, &low, "a:1@14~2", "left out 1 radio that is off");
    expect_radios(text, &high, "a:36/80@20~5 b:44/40@17~5", "not used: \"2.4 GHz Channel\"");
    expect_radios(text, &six, "a:5~6", NULL);
    expect_radios(text, &both, "a 2.4 GHz:1@14~2 a 5 GHz:36/80@20~5 b 5 GHz:44/40@17~5", NULL);
    expect_radios("name,x,y,power,Radio 0 channel,Radio 1 channel,Radio 2 channel,Radio 2 power\na,0,0,9,6,36,149,23\n",
                  &high, "a radio 1:36@9 a radio 2:149@23", NULL);
    expect_radios("[{\"name\": \"a\", \"x\": 0, \"y\": 0, \"radio0\": {\"channel\": 1, \"htmode\": \"HT20\"},"
                  "\"radio1\": {\"channel\": 44, \"htmode\": \"HE80\", \"txpower\": 20}}]",
                  &high, "a:44/80@20", NULL);
    expect_radios("name,x,y,channel,2.4 GHz power,5 GHz power\na,0,0,1,8,20\nb,0,0,36,8,20\n", &low, "a:1@8 b:36@20",
                  NULL);
}

Test(sites_radios, a_merged_cell_names_the_radio_of_the_headings_below_it)
{
    static const char *const headers[] = {
        ",,,2.4 GHz,,5 GHz,,,\nname,x,y,Channel,Power,Channel,Width,Power,Load\n",
        "Office\nname,x,y,2.4 GHz,,5 GHz,,,Load\n,,,Channel,Power,Channel,Width,Power,\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(headers); i++) {
        char *const text = xasprintf("%sa,0,0,1,10,36,80,17,1\nb,9,0,off,,44,40,20,1\n", headers[i]);
        expect_radios(text, &low, "a:1@10~2", "load=\"Load\"");
        expect_radios(text, &high, "a:36/80@17~5 b:44/40@20~5", "band=\"5 GHz Channel\"");
        free(text);
    }
    expect_radios("5 GHz\nname,x,y,channel\na,0,0,36\n", &high, "a:36", NULL);
}

Test(sites_radios, json_may_key_or_list_the_radios_of_an_item)
{
    const char *const keyed =
        "[{\"name\": \"a\", \"x\": 0, \"y\": 0, \"stats\": {\"band_24\": {\"channel\": 1, \"power\": 8},"
        "\"band_5\": {\"channel\": 44, \"bandwidth\": 80, \"power\": 17}}}]";
    expect_radios(keyed, &low, "a:1@8~2", NULL);
    expect_radios(keyed, &high, "a:44/80@17~5", NULL);
    const char *const listed =
        "[{\"name\": \"a\", \"x\": 0, \"y\": 0, \"radios\": [{\"band\": \"2.4\", \"channel\": 1},"
        "{\"band\": \"5\", \"channel\": 44, \"ht\": 80}, {\"band\": \"6\", \"channel\": 37}]}]";
    expect_radios(listed, &low, "a:1~2", NULL);
    expect_radios(listed, &high, "a:44/80~5", NULL);
    expect_radios("[{\"name\": \"a\", \"radio0\": {\"x\": 0, \"y\": 0, \"channel\": 6}}]", &low, "a:6", NULL);
}

Test(sites_radios, a_cell_may_say_that_it_is_empty)
{
    expect_radios("name,x,y,z,floor,channel,power,load\na,0,0,n/a,-,NULL,#N/A,NaN\nb,0,0,3,1,6,High (23 dBm),0.5\n",
                  &low, "a:0 b:6@23", "floor=\"floor\", load=\"load\"");
}

Test(sites_radios, another_parts_column_never_stands_in_for_one_with_a_mistake)
{
    expect_radios("name,x,y,2.4 GHz Channel,5 GHz Channel\na,0,0,1,36\nb,9,0,l1,44\n", &low, "a:0 b:0",
                  "in line 3, 2.4 GHz Channel is \"l1\"");
    expect_radios("name,x,y,5 GHz Channel\na,0,0,36\n", &low, "a:36~5", NULL);
}

Test(sites_radios, a_mistake_among_good_cells_costs_only_itself)
{
    expect_radios(
        "name,x,y,5 GHz Channel,5 GHz Tx Pwr,2.4 GHz Channel\na,0,0,36,9,1\nb,0,0,44,9,1\nc,0,0,4A,9,1\nd,0,0,36,9,1\n",
        &high, "a:36@9~5 b:44@9~5 c:0@9~5 d:36@9~5",
        "1 of the cells of \"5 GHz Channel\" is taken as empty: in line 4");
    expect_radios("name,x,y,band,channel\na,0,0,6 GHz,5\nb,0,0,?,1\nc,0,0,2.4 GHz,1\nd,0,0,5 GHz,36\n", &low,
                  "a:5~6 b:1 c:1~2 d:36~5", "band is \"?\"");
}

Test(sites_radios, a_row_may_name_its_part_of_the_spectrum)
{
    expect_radios("name,x,y,Band,Channel\na,0,0,2.4 GHz,1\na,0,0,5 GHz,36\na,0,0,6 GHz,5\n", &low, "a:1~2 a:36~5 a:5~6",
                  NULL);
    expect_radios("name,x,y,Radio,Current channel\na,0,0,2.4,1\nb,0,0,6,7\n", &low, "a:1~2 b:1/80~6", NULL);
    expect_radios("name,x,y,Channel,Frequency\na,0,0,1,2412\nb,0,0,1,5955\n", &low, "a:1~2 b:1~6", NULL);
    expect_radios("name,x,y,band\na,0,0,5 GHz\n", &high, "a:0~5", "no channels were found");
    expect_radios("name,x,y,band\na,0,0,5\nb,0,0,6\n", &low, "a:5 b:6", NULL);
    expect_radios("name,x,y,band,channel\na,0,0,1,36\nb,9,0,1,44\n", &low, "a:36 b:44", "not used: \"band\"");
}

Test(sites_radios, a_radio_that_is_off_is_left_out)
{
    expect_radios("name,x,y,channel\na,0,0,Disabled\nb,0,0,6\n", &low, "b:6", NULL);
    expect_radios("name,x,y,channel,disabled\na,0,0,1,1\nb,0,0,6,0\n", &low, "b:6", NULL);
    expect_radios("name,x,y,2.4 GHz radio,2.4 GHz channel\na,0,0,off,1\nb,0,0,on,6\n", &low, "b:6~2", NULL);
    expect_radios("name,x,y,channel,status\na,0,0,1,0\nb,0,0,6,1\n", &low, "a:1 b:6", NULL);
    expect_radios("name,x,y,enabled\na,0,0,no\n", NULL, "a:0", "not used: \"enabled\"");
    expect_refusal("name,x,y,channel\na,0,0,off\n", "radios are off");

    struct site *const site = read_with("src,dst,rssi,channel\na,b,-50,off\nb,a,-50,1\nb,c,-60,1\nc,b,-70,6\n",
                                        (struct site_options){.bands = &low, .wifi = true});
    cr_assert(site->count == 2 && site->off_count == 1 && site->link_count == 2);
    cr_expect(site->links[0].sender == 0 && site->links[0].receiver == 1 && fabs(site->links[0].gain - 1e-6) < 1e-12);
    site_destroy(site);
}

Test(sites_radios, links_give_the_channel_and_width_of_their_sender)
{
    expect_radios("src,dst,rssi,channel,width\na,b,-55,36,80\nb,a,-55,44,\nb,c,-55,44,40\n", &high,
                  "a:36/80 b:44/40 c:0", NULL);
    expect_radios("src,dst,rssi,channel\na,b,-55,1\na,b,-55,6\n", &low, "a:0 b:0", "its sender has another one");
    expect_radios("src,dst,rssi,channel\na,b,-55,26\n", NULL, "a:0 b:0", "not used: \"channel\"");
}

Test(sites_radios, the_networks_of_one_radio_are_one)
{
    expect_radios("BSSID,SSID,x,y,channel\n02:00:00:00:01:10,home,0,0,6\n06:00:00:00:01:10,guest,0,0,6\n"
                  "02:00:00:00:01:11,things,0,0,6\n02:00:00:00:01:12,fast,0,0,36\n02:00:00:00:01:13,next door,9,0,6\n"
                  "02:00:00:00:01:40,other,0,0,6\n",
                  &low, "home:6 fast:36 next door:6 other:6", "6 rows are sightings or networks of 4 radios");
    expect_radios(
        "MAC,SSID,RSSI,x,y,channel\n020000000110,a,-60,0,0,6\n020000000111,b,-63,20,0,6\n020000000112,c,-80,0,0,6\n",
        &low, "a:6 c:6", NULL);
    expect_radios("AP name,SSID,x,y,channel\nhall,staff,0,0,6\nhall,guest,0,0,6\nhall,staff,0,0,36\n", &low,
                  "hall:6 hall:36", NULL);
}

Test(sites_radios, a_guess_that_its_cells_do_not_bear_out_loses_nothing)
{
    expect_radios("name,x,y,load\na,0,0,high\nb,5,0,low\n", NULL, "a:0 b:0", "\"load\" is not used as load: in line 2");
    expect_radios("name,x,y,load,Load\na,0,0,250,3 kg\n", NULL, "a:0", "not used: \"load\", \"Load\"");
    expect_radios("name,x,y,fixed\na,0,0,2021-03-04\n", NULL, "a:0", "not used: \"fixed\"");
    expect_radios("name,x,y,fixed\na,0,0,yes\n", NULL, "a:0", "\"fixed\" is not used for \"a\"");
    expect_radios("name,x,y,channel,Tx Power\na,0,0,6,High\n", &low, "a:6", "\"Tx Power\" is not used as tx_power");
    expect_radios("name,x,y,channel\na,0,0,retail\n", NULL, "a:0", "\"channel\" is not used as band");
    expect_refusal_with("name,x,y,channel\na,0,0,retail\n", "band=channel", "\"retail\"");
    expect_radios("name,x,y,Power (W)\na,0,0,mains\n", NULL, "a:0", "not used: \"Power (W)\"");
    expect_radios("name,mac,type,x,y\na,020000000001,station,0,0\nb,020000000001,lte,5,0\n", NULL, "a:0 b:0",
                  "\"type\"");
    expect_radios("src,dst,rssi,load,fixed\na,b,-50,high,soon\n", NULL, "a:0 b:0", "not used: \"load\", \"fixed\"");
}

Test(sites_radios, likely_mistakes_are_named)
{
    expect_radios("src,dst,rssi\nLobby,Kitchen,-60\nKitchen,lobby,-61\n", NULL, "Lobby:0 Kitchen:0 lobby:0",
                  "\"Lobby\" and \"lobby\"");
    const char *const track = "name,time,x,y\na,0,0,0\na,1,1,0\n";
    expect_radios(track, NULL, "a:0 a:0", "names repeat, such as \"a\"");
    expect_radios(track, NULL, "a:0 a:0", "not used: \"time\"");
    expect_radios("name,x,y\na,-30.1,150.1\nb,-30.2,150.1\n", NULL, "a:0 b:0", "--columns lat=2,lon=3");
    expect_radios("SSID,BSSID,lat,lon\na,020000000100,0,0\nb,020000000200,50,4\n", &low, "b:0", "GPS had no fix");
    expect_refusal("SSID,BSSID,lat,lon\na,020000000100,0,0\n", "it has no positions");
    expect_refusal("name,lat,lon\na,0,0\nb,0,0\n", "it has no positions");
    expect_refusal("BSS 02:00:00:00:01:00(on wlan0)\n  SSID: one\n  * Model: Wireless Access Point\n  * Number: 1\n",
                   "ddfad --once");
    expect_refusal("SSID 1 : een\n    BSSID 1   : 02:00:00:00:01:00\n     Signaal   : 60%\n", "ddfad --once");
    expect_refusal("PK\x03\x04..accessPoints.json..floorPlans.json", "Ekahau");
    expect_refusal("{\"accessPoints\": [{\"location\": {\"floorPlanId\": \"a\", \"coord\": {\"x\": 1, \"y\": 2}}}]}",
                   "pixels");
}

Test(sites_radios, members_that_are_named_after_addresses_do_not_hide_the_others)
{
    enum {
        NODES = 600,
        SIZE = 100 * NODES
    };
    char *const text = xcalloc(SIZE, 1);
    for (int i = 0; i < NODES; i++)
        text_append(text, SIZE, "{\"x\": %d, \"y\": 0, \"peers\": {\"02:00:00:00:%04d\": -60}%s}\n", i, i,
                    i == NODES - 1 ? ", \"name\": \"last\", \"5 GHz channel\": 44" : "");
    struct site *const site = read_site(text);
    cr_assert_eq(site->count, NODES);
    cr_expect_str_eq(site->clusters[NODES - 1].name, "last");
    cr_expect(site->clusters[NODES - 1].band == 44 && site->clusters[NODES - 1].position.x_m == NODES - 1);
    site_destroy(site);
    free(text);
}

Test(sites_radios, controls_for_the_direction_of_text_are_shown_and_not_obeyed)
{
    char shown[64];
    static const char turned[] = {'a', '\xe2', '\x80', '\xae', 'b', '\xe2', '\x81', '\xa6', 0};
    cr_expect_str_eq(text_printable(shown, sizeof shown, turned), "a\\xe2\\x80\\xaeb\\xe2\\x81\\xa6");
    cr_expect_str_eq(text_printable(shown, sizeof shown, "\xd7\x90 \xe2\x80\x93 \xd8\xa7"),
                     "\xd7\x90 \xe2\x80\x93 \xd8\xa7");
}

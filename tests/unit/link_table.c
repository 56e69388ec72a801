#include <criterion/criterion.h>
#include <string.h>

#include "common/channel.h"
#include "common/memory.h"
#include "common/units.h"
#include "daemon/radio/multicast/link_table.h"

TestSuite(link_table, .timeout = 120);

static struct error error;

/* From sender to "b"; NAN if the text is refused. */
static double gain_db(const char *text, const char *sender)
{
    char *const copy = xstrdup(text);
    struct link_table table;
    const bool parsed = link_table_parse(&table, copy, "b", &error);
    const double gain = parsed ? link_table_gain(&table, channel_name_hash(sender)) : NAN;
    link_table_free(&table);
    free(copy);
    return to_db(gain);
}

Test(link_table, every_spelling_gives_the_mean_of_one_direction)
{
    const char *const spellings[] = {
        "src,dst,rssi\na,b,-60\nb,a,-10\na,c,-10\na,b,-61\n",
        "# by hand\n\n SRC , DST , RSSI \n\"a\" , \"b\" , \"-60.5 dBm\",,\n,,\n",
        "src;dst;rssi\na;b;-60,5",
        "a\tb\t-60.5\n",
        "a   b  -60.5\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(spellings); i++) {
        cr_expect_float_eq(gain_db(spellings[i], "a"), -60.5, 1e-9, "%s: %s", spellings[i], error.text);
        cr_expect_eq(gain_db(spellings[i], "c"), -INFINITY);
    }
    cr_expect_float_eq(gain_db("src,dst,rssi\n\" x, \"\"y\"\"\",b,-1\n", " x, \"y\""), -1, 1e-9);
    cr_expect_float_eq(gain_db("src,dst,rssi\n#7;8,b,-1\n", "#7;8"), -1, 1e-9);
}

Test(link_table, a_bad_row_is_named_even_if_it_is_for_another_cluster)
{
    const char *const rows[] = {"a,c", "a,c,loud", "a,c,-60,5", "\"a,c,-60", "\"a\"x,c,-60", "a,c,1e9"};
    for (size_t i = 0; i < ARRAY_LENGTH(rows); i++) {
        char *const text = xasprintf("a,b,-60\n%s\n", rows[i]);
        cr_expect(isnan(gain_db(text, "a")) && strncmp(error.text, "line 2: ", 8) == 0, "%s", rows[i]);
        free(text);
    }
}

Test(link_table, columns_go_by_heading_and_an_empty_reading_was_not_heard)
{
    const char *const spellings[] = {
        "dst,src,rssi\nb,a,-60.5\na,b,-10\n",
        "rssi;note;Destination;Source\n-60,5;;b;a\n;lost;b;c\n",
        "src,dst,rssi\na,b,-60.5\nc,b,\na,b,\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(spellings); i++) {
        cr_expect_float_eq(gain_db(spellings[i], "a"), -60.5, 1e-9, "%s: %s", spellings[i], error.text);
        cr_expect_eq(gain_db(spellings[i], "c"), -INFINITY);
    }
}

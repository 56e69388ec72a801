#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "common/units.h"
#include "daemon/radio/exec/output.h"
#include "daemon/runner/words.h"

#define PLAN "1: 100M-102M, 2: 102M-104M"
#define ROW(low_mhz, high_mhz, bins)                                                                                   \
    "2024-01-01, 10:00:00, " #low_mhz "000000, " #high_mhz "000000, 1000000.00, 8, " bins "\n"

TestSuite(exec_output, .timeout = 20);

struct outcome {
    bool parsed;
    double power_mw[BAND_NUMBERS];
    struct error error;
};

static struct outcome scan_in(enum exec_unit unit, const char *frequencies, const char *text)
{
    struct outcome outcome = {0};
    struct frequency_plan plan;
    cr_assert(frequency_plan_parse(frequencies, &plan, &outcome.error), "%s", outcome.error.text);
    struct scan_output output = {0};
    outcome.parsed = output_parse_scan(text, strlen(text), unit, &plan, &output, &outcome.error);
    memcpy(outcome.power_mw, output.mean, sizeof outcome.power_mw);
    return outcome;
}

static struct outcome scan(const char *frequencies, const char *text)
{
    return scan_in(EXEC_UNIT_DBM, frequencies, text);
}

static double band_mw(const char *frequencies, const char *text, uint8_t band)
{
    const struct outcome outcome = scan(frequencies, text);
    cr_assert(outcome.parsed, "%s: %s", text, outcome.error.text);
    return outcome.power_mw[band];
}

static void refused(const char *frequencies, const char *text, const char *reason)
{
    const struct outcome outcome = scan(frequencies, text);
    cr_assert(!outcome.parsed, "%s", text);
    cr_assert(strstr(outcome.error.text, reason), "%s", outcome.error.text);
}

Test(exec_output, reads_lines_as_scripts_print_them)
{
    const char *const forms[] = {"11 -87.5",       "11\t-87.5\r\n",       "\xef\xbb\xbf 11   -87.5 dBm\n",
                                 "11,-87.5\n",     "11: -87.5\n",         "11.0\t\t-87.5\n",
                                 "11;-87.5;\n;\n", "\"11\",\"-87.5\",\n", "# band\n\n11 -87.5\n",
                                 "11 \u221287.5\n"};
    for (size_t i = 0; i < ARRAY_LENGTH(forms); i++) {
        cr_assert_float_eq(to_db(band_mw("", forms[i], 11)), -87.5, 1e-9);
        cr_assert(isnan(band_mw("", forms[i], 12)));
    }
}

Test(exec_output, averages_repeated_readings_as_linear_power)
{
    cr_assert_float_eq(band_mw("", "1 0\n1 10\n", 1), 5.5, 1e-9);
}

Test(exec_output, one_line_of_nonsense_spoils_the_scan)
{
    const char *const lines[] = {"2 nan",   "2 -inf",  "2",       "0 -80", "256 -80", "2-80",
                                 "2 -80 7", "2 -80,5", "2.5 -80", "2,",    "2;-80,5"};
    for (size_t i = 0; i < ARRAY_LENGTH(lines); i++) {
        char text[64];
        snprintf(text, sizeof text, "1 -80\n%s\n", lines[i]);
        refused("", text, "line 2");
    }
    refused("", "1 -80,5\n", "with a decimal point");
    refused("", "1 nan\n", "leave out a band that was not measured");
    refused("", "1 -999\n", "from -200 to 100 dBm");
    refused("", "\n# nothing\n", "no reading");
    refused("", "\x1b[31mred\n", "\"\\x1b[31mred\"");
}

Test(exec_output, sums_bins_as_linear_power_in_any_order)
{
    const char *const text = ROW(102, 104, "10, 20") ROW(100, 102, "0, 0");
    cr_assert_float_eq(band_mw(PLAN, text, 1), 2, 1e-9);
    cr_assert_float_eq(band_mw(PLAN, text, 2), 110, 1e-9);
}

Test(exec_output, reads_a_sweep_with_other_separators)
{
    cr_assert_float_eq(band_mw(PLAN, "d;t;100000000;102000000;1000000;8;0;10;\n", 1), 11, 1e-9);
    cr_assert_float_eq(band_mw(PLAN, "d\tt\t100000000\t102000000\t1000000\t8\t0\t10\n", 1), 11, 1e-9);
}

Test(exec_output, shares_a_bin_that_straddles_an_edge)
{
    cr_assert_float_eq(band_mw("1: 100.75M-101.5M", ROW(100, 102, "0, 10"), 1), 0.25 + 5, 1e-9);
    cr_assert_float_eq(band_mw("1: 100.1M-100.2M", ROW(100, 102, "0, 10"), 1), 0.1, 1e-9);
}

Test(exec_output, ignores_the_last_bin_that_rtl_power_repeats)
{
    cr_assert_float_eq(band_mw(PLAN, ROW(100, 102, "0, 30, 30") ROW(102, 104, "0, 0, 0"), 2), 2, 1e-9);
}

Test(exec_output, averages_sweeps_even_when_the_last_stops_early)
{
    const char *const text = ROW(100, 101, "0") ROW(101, 102, "10") ROW(100, 101, "20");
    cr_assert_float_eq(band_mw(PLAN, text, 1), 50.5 + 10, 1e-9);
}

Test(exec_output, a_band_swept_in_part_is_unmeasured)
{
    cr_assert(isnan(band_mw(PLAN, ROW(100, 103, "0, 0, 0") ROW(100, 103, "0, 0, 0"), 2)));
    cr_assert(isnan(band_mw(PLAN, ROW(100, 104, "0, 0, -nan, 0"), 2)));
    cr_assert(isnan(band_mw(PLAN, ROW(100, 104, "0, 0, -inf, -1.#J"), 2)));
}

Test(exec_output, says_what_is_wrong_with_a_sweep)
{
    refused("", ROW(100, 102, "0, 0"), "set exec.frequencies");
    refused(PLAN, ROW(200, 202, "0, 0"), "200-202 MHz covers no band");
    refused(PLAN, ROW(100, 104, "0, 0"), "call for 4 bins, but it has 2");
    refused(PLAN, ROW(100, 104, "-1,5, -1,5, -1,5, -1,5"), "call for 4 bins, but it has 8");
    refused(PLAN, ROW(100, 102, "0, loud"), "bin 2");
    refused(PLAN, ROW(102, 100, "0, 0"), "expected a sweep's row");
    refused(PLAN, ROW(100, 102, "0, 0") "2024-01-01, 10:0", "line 2");
}

Test(exec_output, reads_ranges_as_people_write_them)
{
    const char *const forms[] = {"11: 2404M-2406M", "11:2404-2406MHz,", "11 : 2.404 GHz \xe2\x80\x93 2.406 GHz",
                                 "11: 2404e6-2406000000"};
    for (size_t i = 0; i < ARRAY_LENGTH(forms); i++) {
        struct frequency_plan plan;
        struct error error;
        cr_assert(frequency_plan_parse(forms[i], &plan, &error), "%s", error.text);
        cr_assert(plan.count == 1 && plan.ranges[0].band == 11);
        cr_assert_float_eq(plan.ranges[0].low_hz, 2404e6, 1e-3);
        cr_assert_float_eq(plan.ranges[0].high_hz, 2406e6, 1e-3);
    }
}

Test(exec_output, refuses_bad_ranges_with_the_cure)
{
    const char *const cases[][2] = {{"11 2404M-2406M", "write it like"}, {"11: 2405M", "write it like"},
                                    {"0: 1M-2M", "from 1 to 255"},       {"1: 2M-1M", "lower frequency first"},
                                    {"1: 2404-2406G", "check its unit"}, {"1: 1M-2M, 1: 3M-4M", "two ranges"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct frequency_plan plan;
        struct error error;
        cr_assert(!frequency_plan_parse(cases[i][0], &plan, &error), "%s", cases[i][0]);
        cr_assert(strstr(error.text, cases[i][1]), "%s", error.text);
    }
}

Test(exec_output, reads_one_band_and_no_more)
{
    uint8_t band = 0;
    struct error error;
    cr_assert(output_parse_band(" 15\r\n", 5, &band, &error) && band == 15);
    cr_assert(!output_parse_band("15\nDone\n", 8, &band, &error) && strstr(error.text, "\"Done\""));
    cr_assert(!output_parse_band("", 0, &band, &error));
    cr_assert(!output_parse_band("15\0\0\0", 5, &band, &error));
}

Test(exec_output, splits_words_and_expands_nothing)
{
    struct words words;
    struct error error;
    cr_assert(words_split(" a\t'b $c|' \"d \\\"e\\n\" f\\ g '' *", &words, &error), "%s", error.text);
    const char *const expected[] = {"a", "b $c|", "d \"e\\n", "f g", "", "*"};
    cr_assert_eq(words.count, ARRAY_LENGTH(expected));
    for (size_t i = 0; i < words.count; i++)
        cr_assert_str_eq(words.list[i], expected[i]);
    cr_assert(!words_split("scan | sort", &words, &error) && strstr(error.text, "sh -c"));
    cr_assert(!words_split("scan 'open", &words, &error) && strstr(error.text, "never closed"));
    cr_assert(!words_split("''", &words, &error));
}

Test(exec_output, energy_scales_are_linear_in_db_from_minus_90_to_minus_10)
{
    const struct outcome ed = scan_in(EXEC_UNIT_ED, "", "11 0\n12 51\n13 255\n");
    const struct outcome percent = scan_in(EXEC_UNIT_PERCENT, "", "11 0\n12: 20 %\n13 100%\n");
    cr_assert(ed.parsed && percent.parsed);
    const double expected_dbm[] = {-90, -74, -10};
    for (int i = 0; i < 3; i++) {
        cr_expect_float_eq(to_db(ed.power_mw[11 + i]), expected_dbm[i], 1e-9);
        cr_expect_float_eq(to_db(percent.power_mw[11 + i]), expected_dbm[i], 1e-9);
    }
}

Test(exec_output, a_reading_off_its_scale_names_the_unit)
{
    const struct outcome outcomes[] = {scan("", "11 214"),
                                       scan("", "11 20%"),
                                       scan_in(EXEC_UNIT_ED, "", "11 -80"),
                                       scan_in(EXEC_UNIT_ED, "", "11 256"),
                                       scan_in(EXEC_UNIT_ED, "", "11 20%"),
                                       scan_in(EXEC_UNIT_PERCENT, "", "11 101")};
    for (size_t i = 0; i < sizeof outcomes / sizeof *outcomes; i++)
        cr_expect(!outcomes[i].parsed && strstr(outcomes[i].error.text, "exec.unit"), "case %zu", i);
}

Test(exec_output, a_sweep_without_samples_is_not_blamed_on_the_ranges)
{
    const struct outcome blank = scan(PLAN, ROW(100, 102, "-inf, -inf") ROW(102, 104, "nan, -inf"));
    cr_expect(!blank.parsed && strstr(blank.error.text, "every bin"), "%s", blank.error.text);
    const struct outcome holed = scan(PLAN, ROW(100, 102, "-inf, -80") ROW(102, 104, "-80, -inf"));
    cr_expect(!holed.parsed && strstr(holed.error.text, "2 of the 4 bins"), "%s", holed.error.text);
}

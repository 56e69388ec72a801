#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "common/config.h"
#include "common/config_file.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/units.h"

TestSuite(config, .timeout = 120);

static struct config config;
static struct error error;

static bool load_bytes(const char *bytes, size_t size, const char *setting)
{
    char *const text = file_decode(bytes, size, FILE_DEFAULT_CODE_PAGE, NULL, &error);
    const struct config_source source = {"etc/site.conf", &setting, setting != NULL};
    const bool loaded = text && config_load_text(&config, text, &source, &error);
    free(text);
    return loaded;
}

static bool load(const char *text, const char *setting)
{
    return load_bytes(text, strlen(text), setting);
}

static void expect_sample(bool loaded, const char *form)
{
    cr_assert(loaded, "%s: %s", form, error.text);
    cr_expect_str_eq(config.cluster.name, "Tür 1", "%s", form);
    cr_expect_str_eq(band_list_format(&config.cluster.bands).text, "1, 6, 11", "%s", form);
    cr_expect_eq(config.allocator.policy, POLICY_ANNEAL, "%s", form);
    cr_expect_eq(config.allocator.backoff_s, 0.5, "%s", form);
    cr_expect_eq(config.allocator.margin_db, 0, "%s", form);
}

static const char sample[] =
    "[cluster]\nname = Tür 1\nbands = 1, 6, 11\n[allocator]\npolicy = anneal\nbackoff = 500ms\n";

Test(config, files_as_people_save_them_read_as_the_clean_one)
{
    const char *const forms[] = {
        sample,
        "\xef\xbb\xbf[cluster]\r\nname = Tür 1\r\nbands = 1, 6, 11\r\n[allocator]\r\npolicy = anneal\r\nbackoff = 0.5",
        "[cluster]\rname = T\xfcr 1\rbands = 1,6,11\r[allocator]\rpolicy = anneal\rbackoff = 0.5 s\r",
        "  [ Cluster ]\n\tNAME=Tür 1\n    Bands = 1 6 11\n [ALLOCATOR]\n  Policy : Anneal\n   backoff = 500 MS  \n",
        ("[cluster] # us\nname = \"Tür 1\" ; it's here\nbands = 1, 6, 11 # 2.4 GHz\n; margin = 3\n[allocator]\n"
         "policy = anneal\t; or argmin\nbackoff = 500ms\n"),
    };
    for (size_t i = 0; i < ARRAY_LENGTH(forms); i++)
        expect_sample(load(forms[i], NULL), forms[i]);

    const char *const latin = forms[2];
    char wide[256] = "\xff\xfe";
    for (size_t i = 0; latin[i]; i++)
        wide[2 + 2 * i] = latin[i];
    expect_sample(load_bytes(wide, 2 + 2 * strlen(latin), NULL), "UTF-16");
}

Test(config, the_tail_of_a_long_comment_sets_nothing)
{
    for (int width = 150; width < 420; width++) {
        char *const text = xasprintf("%s#%*smargin = 9dB\nhold = 0 ;%*smargin = 9dB\n", sample, width, "", width, "");
        expect_sample(load(text, NULL), text);
        free(text);
    }
}

Test(config, an_error_names_the_place_the_value_and_the_cure)
{
    const char *const cases[][2] = {
        {"[allocator]\n\nscan_intervall = 2s",
         "etc/site.conf:3: unknown key \"allocator.scan_intervall\"; did you mean allocator.scan_interval?"},
        {"[cluster]\ndwell = 1s", "did you mean multicast.dwell?"},
        {"[alocator]\nmargin = 1", "did you mean allocator.margin?"},
        {"policy = anneal", "etc/site.conf:1: unknown key \"policy\"; did you mean allocator.policy?"},
        {"[allocator]\npolicy = best", ":2: allocator.policy = \"best\": unknown; give one of argmin, anneal"},
        {"[allocator]\nbackoff = 3 parsecs", "malformed; give a time with its unit"},
        {"[allocator]\nmargin = -1dB", "out of range; give a ratio in dB, from 0dB to 60dB"},
        {"[allocator]\nmargin = nan", "malformed"},
        {"[multicast]\nport = 65536", "from 1 to 65535"},
        {"[multicast]\ngroup = 10.0.0.1", "not a multicast address"},
        {"[cluster]\nbands = 1", "give 2 to 64"},
        {"[cluster]\nbands = 1-65", "give 2 to 64"},
        {"[cluster]\nbands = 1, 2, 1", ":2: cluster.bands"},
        {"[cluster]\nposition = 3", "give x, y"},
        {"[cluster]\nname = a\nname = b", ":3: cluster.name is already set on line 2"},
        {"[cluster]\nbands = 1-3\ninitial_band = 4", ":3: cluster.initial_band = 4 is not among the bands"},
        {"[multicast]\nburst_interval = 1s", ":2: multicast.dwell = 0.15s is not longer"},
        {"[cluster\n", ":1: cannot read \"[cluster\""},
        {"[cluster]\nname\n", ":2: cannot read \"name\""},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        cr_assert_not(load(cases[i][0], NULL), "accepted: %s", cases[i][0]);
        cr_expect_not_null(strstr(error.text, cases[i][1]), "\"%s\" is not in: %s", cases[i][1], error.text);
    }
    cr_expect(!load("", "allocator.hold") && strstr(error.text, "--set: \"allocator.hold\" has no value"));
}

Test(config, set_beats_the_file_which_beats_the_radio_types_defaults)
{
    cr_assert(load("[allocator]\nmargin = 1dB\nbackoff = 2min\n[radio]\ntype = wifi", "allocator.margin=2"));
    cr_expect(config.allocator.margin_db == 2 && config.allocator.backoff_s == 120 && config.allocator.hold_s == 3600);
}

Test(config, a_relative_path_in_a_file_starts_at_its_folder)
{
    cr_assert(load("[multicast]\nkey_file = a.key\nextra_key_file = none\n", "daemon.socket=here.sock"));
    cr_expect_str_eq(config.multicast.key_file, "etc/a.key");
    cr_expect_str_eq(config.multicast.extra_key_file, "none");
    cr_expect_str_eq(config.daemon.socket, "here.sock");
}

Test(config, units_convert)
{
    cr_assert(load("[cluster]\ntx_power = 100 mW\nposition = 1.5km, \xe2\x88\x92"
                   "2, 3m\n[channel]\nleakage = wifi",
                   NULL));
    cr_expect_float_eq(config.cluster.tx_power_dbm, 20, 1e-12);
    cr_expect_arr_eq(&config.cluster.position, (&(struct position){1500, -2, 3}), sizeof(struct position));
    cr_expect(channel_coupling(&config.channel, 1, 5) > 0 && channel_coupling(&config.channel, 1, 6) == 0);
}

Test(config, any_name_that_is_quoted_for_a_file_reads_back)
{
    static const char letters[] = "ab #;\"'=:[]\t\\";
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct rng rng = rng_seeded(seed, 0);
        char name[9] = "";
        for (uint32_t i = 0, length = 1 + rng_below(&rng, 8); i < length; i++)
            name[i] = letters[rng_below(&rng, sizeof letters - 1)];
        char *const quoted = config_file_quote(name), *const text = xasprintf("[cluster]\nname = %s ; note\n", quoted);
        cr_assert(load(text, NULL) && strcmp(config.cluster.name, name) == 0, "seed %d: %s", (int)seed, text);
        free(quoted);
        free(text);
    }
}

Test(config, spans_are_shown_to_their_nearest_unit)
{
    cr_expect_str_eq(format_duration(599).text, "10 min");
    cr_expect_str_eq(format_duration(7199).text, "2 h 0 min");
    cr_expect_str_eq(format_duration(2.9 * 86400).text, "3 days");
}

Test(config, only_a_figure_that_rounds_to_zero_loses_its_sign)
{
    const struct {
        double value;
        int decimals;
        const char *shown;
    } cases[] = {{-0.004, 2, "0.00"}, {-0.006, 2, "-0.01"}, {-0.04, 1, "0.0"}, {0.003, 3, "0.003"}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char shown[16];
        snprintf(shown, sizeof shown, "%.*f", cases[i].decimals, without_minus_zero(cases[i].value, cases[i].decimals));
        cr_expect_str_eq(shown, cases[i].shown);
    }
}

#include "common/option_format.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "common/rng.h"

static struct config load(const char *setting)
{
    struct config config;
    struct error error;
    cr_assert(config_load(&config, &(struct config_source){NULL, &setting, 1}, &error), "%s", error.text);
    return config;
}

static void assert_reads_back(const struct config *config)
{
    for (size_t i = 0; i < option_count; i++) {
        const struct option_spec *const option = &options[i];
        const struct option_text text = option_format(option, config);
        struct config copy = *config;
        struct error error;
        cr_assert(option_parse(option, text.text, &copy, &error), "%s", error.text);
        cr_assert(memcmp((char *)&copy + option->offset, (const char *)config + option->offset, option->size) == 0,
                  "%s = %s", option->name, text.text);
    }
}

Test(option_format, writes_values_as_people_do)
{
    static const char *const cases[][2] = {
        {"allocator.hold=1h", "3600s"},
        {"allocator.backoff=100ms", "0.1s"},
        {"allocator.good_enough=-82.3dBm", "-82.3dBm"},
        {"allocator.good_enough=off", "off"},
        {"allocator.bias=3: 1.5, 1: -2dB", "1: -2dB, 3: 1.5dB"},
        {"allocator.move_window=23:30-01:00", "23:30-01:00"},
        {"allocator.calm=off", "no"},
        {"allocator.policy=anneal", "anneal"},
        {"cluster.bands=11,1,6", "11, 1, 6"},
        {"cluster.position=1.5 2", "1.5, 2"},
        {"channel.leakage=wifi", "wifi"},
        {"channel.leakage=20, 35.5", "-20dB, -35.5dB"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        const struct config config = load(cases[i][0]);
        char name[64];
        struct error error;
        snprintf(name, sizeof name, "%.*s", (int)strcspn(cases[i][0], "="), cases[i][0]);
        cr_assert_str_eq(option_format(option_find(name, &error), &config).text, cases[i][1]);
        assert_reads_back(&config);
    }
}

Test(option_format, keeps_every_bit)
{
    static const char *const forms[][2] = {{"allocator.hold=", "min"},
                                           {"allocator.margin=", "dB"},
                                           {"allocator.good_enough=-", "dBm"},
                                           {"allocator.good_enough=", "mW"},
                                           {"allocator.bias=2: ", "dB"}};
    struct rng rng = rng_seeded(1, 0);
    for (size_t i = 0; i < 300; i++) {
        const char *const *const form = forms[i % ARRAY_LENGTH(forms)];
        char setting[80];
        snprintf(setting, sizeof setting, "%s%.*g%s", form[0], 1 + (int)rng_below(&rng, 17), 50 * rng_uniform(&rng),
                 form[1]);
        const struct config config = load(setting);
        assert_reads_back(&config);
    }
}

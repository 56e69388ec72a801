/* The man page and the sample file must agree with the option table. */
#include <criterion/criterion.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "common/file.h"
#include "common/memory.h"
#include "common/options.h"

TestSuite(config_manual, .timeout = 120);

static char *read_source(const char *name)
{
    const char *const folder = getenv("DDFA_SOURCE");
    if (!folder)
        cr_skip_test("DDFA_SOURCE does not name the source tree; run \"make check\"");
    struct error error;
    char *const path = xasprintf("%s/%s", folder, name);
    char *const text = file_read_text(path, 1 << 20, &error);
    cr_assert_not_null(text, "%s", error.text);
    free(path);
    return text;
}

Test(config_manual, the_sample_shows_every_key_with_its_default)
{
    char *const text = read_source("etc/ddfad.conf");
    for (char *mark = text; (mark = strstr(mark, "\n#")); mark++)
        if (islower((unsigned char)mark[2]))
            mark[1] = ' ';
    struct config shown, defaults;
    struct error error;
    cr_assert(config_load_text(&shown, text, &(struct config_source){0}, &error), "%s", error.text);
    cr_assert(config_load(&defaults, &(struct config_source){0}, &error));
    for (size_t i = 0; i < option_count; i++) {
        const struct option_spec *const option = &options[i];
        cr_expect(config_given(&shown, option->name), "%s is missing", option->name);
        cr_expect_arr_eq((char *)&shown + option->offset, (char *)&defaults + option->offset, option->size, "%s",
                         option->name);
    }
    free(text);
}

/* Such as "allocator.hold = 0s (wifi: 1h) (exec: 10min)". */
static void expect_entry(const char *page, const struct option_spec *option)
{
    char entry[200];
    int used = snprintf(entry, sizeof entry, "\n.K %s \"%s", option->name, option->fallback);
    for (size_t type = 0; type < RADIO_TYPES; type++)
        if (option->radio_fallback[type])
            used += snprintf(entry + used, sizeof entry - used, " (%s: %s)", radio_type_names[type],
                             option->radio_fallback[type]);
    snprintf(entry + used, sizeof entry - used, "\"\n");
    cr_expect_not_null(strstr(page, entry), "the man page lacks:%s", entry);
}

Test(config_manual, the_man_page_lists_every_key_with_its_defaults_and_no_other)
{
    char *const page = read_source("man/ddfad.conf.5");
    char *out = page;
    for (const char *in = page; *in; in++)
        if (in[0] != '\\' || in[1] != '-')
            *out++ = *in;
    *out = '\0';
    size_t entries = 0;
    for (const char *at = page; (at = strstr(at, "\n.K ")); at++)
        entries++;
    cr_expect_eq(entries, option_count);
    for (size_t i = 0; i < option_count; i++)
        expect_entry(page, &options[i]);
    free(page);
}

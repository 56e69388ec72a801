#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/file.h"
#include "common/text.h"
#include "daemon/service/credentials.h"

static char folder[] = "/tmp/ddfa-credentials-XXXXXX";
static struct config config;
static struct credentials at_start;
static struct error error;

static void put(const char *path, const char *text)
{
    cr_assert(file_replace(path, text, 0600, &error));
}

/* As systemd leaves things when there is a ddfa.key and no extra.key. */
static void start(void)
{
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    setenv("CREDENTIALS_DIRECTORY", ".", 1);
    put("ddfa.key", "old\n");
    put("key", "old\n");
    put("extra_key", "\n");
    at_start = credentials_use(&config, ".");
}

static void clean_up(void)
{
    const char *const files[] = {"ddfa.key", "extra.key", "key", "extra_key", folder, NULL};
    for (const char *const *file = files; *file; file++)
        remove(*file);
}

static bool reloads(enum radio_type type, const char *key_file)
{
    config = (struct config){.radio.type = type};
    text_copy(config.multicast.key_file, sizeof config.multicast.key_file, key_file);
    const struct credentials now = credentials_use(&config, ".");
    return credentials_are_current(&now, &at_start, ".", &error);
}

TestSuite(service_credentials, .init = start, .fini = clean_up, .timeout = 60);

Test(service_credentials, unchanged_keys_reload_from_the_copies)
{
    cr_expect(reloads(RADIO_MULTICAST, "./ddfa.key"));
    cr_expect_str_eq(config.multicast.key_file, "./key");
    cr_expect_str_empty(config.multicast.extra_key_file);
}

Test(service_credentials, a_replaced_key_needs_a_restart_only_where_it_is_used)
{
    put("ddfa.key", "new\n");
    cr_expect(!reloads(RADIO_MULTICAST, "") && strstr(error.text, "ddfa.key has changed"));
    cr_expect(reloads(RADIO_MULTICAST, "/elsewhere.key"));
    cr_expect(reloads(RADIO_WIFI, ""));
}

Test(service_credentials, so_does_a_key_that_appears_or_goes)
{
    put("extra.key", "new\n");
    cr_expect(!reloads(RADIO_MULTICAST, "") && strstr(error.text, "extra.key has changed"));
    remove("extra.key");
    remove("ddfa.key");
    cr_expect_not(reloads(RADIO_MULTICAST, ""));
}

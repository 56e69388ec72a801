#include <criterion/criterion.h>
#include <criterion/redirect.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file.h"
#include "common/memory.h"
#include "daemon/state/file.h"

static char folder[] = "/tmp/ddfa-state-XXXXXX";

static void enter_folder(void)
{
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    cr_redirect_stderr();
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

TestSuite(state, .init = enter_folder, .fini = remove_folder, .timeout = 30);

static void put(const char *text)
{
    struct error error;
    cr_assert(file_replace("state", text, 0644, &error), "%s", error.text);
}

static void expect_file(const char *path, const char *expected)
{
    struct error error;
    size_t size = 0;
    char *const text = file_read(path, 1000, &size, &error);
    cr_assert_not_null(text, "%s", error.text);
    cr_expect_str_eq(text, expected);
    free(text);
}

static void expect_state(uint8_t band, uint8_t pin)
{
    struct error error;
    struct saved_state state = {99, 99};
    cr_assert(state_load("state", &state, &error), "%s", error.text);
    cr_expect(state.band == band && state.pin == pin, "band %d, pin %d", state.band, state.pin);
}

static void expect_refused_and_kept(const char *text, const char *message, const char *kept_as)
{
    struct error error;
    struct saved_state state = {99, 99};
    put(text);
    cr_assert_not(state_load("state", &state, &error), "accepted: %s", text);
    cr_expect(state.band == 0 && state.pin == 0);
    cr_expect(strstr(error.text, message) && strstr(error.text, kept_as), "%s", error.text);
    expect_file("state", text);

    cr_assert(state_save("state", &(struct saved_state){2, 0}, &error), "%s", error.text);
    expect_state(2, 0);
    expect_file(kept_as, text);
}

Test(state, a_missing_file_is_no_band)
{
    expect_state(0, 0);
    cr_expect_neq(access("state", F_OK), 0);
}

Test(state, what_is_saved_is_loaded)
{
    static const struct saved_state states[] = {{0, 0}, {1, 0}, {255, 255}, {0, 7}, {3, 11}};
    struct error error;
    for (size_t i = 0; i < ARRAY_LENGTH(states); i++) {
        cr_assert(state_save("state", &states[i], &error), "%s", error.text);
        expect_state(states[i].band, states[i].pin);
    }
    expect_file("state", "{\"version\": 1, \"band\": 3, \"pin\": 11}\n");
    cr_expect_neq(access("state.damaged", F_OK), 0);
}

Test(state, the_spectrum_and_the_last_move_are_kept)
{
    static const struct saved_state states[] = {{37, 5, 6, .last_move = {true, "9f2c", 70.5, 1797912000}},
                                                {1, .last_move = {true, "", 0, 0}}};
    struct error error;
    struct saved_state loaded;
    for (size_t i = 0; i < ARRAY_LENGTH(states); i++) {
        cr_assert(state_save("state", &states[i], &error) && state_load("state", &loaded, &error), "%s", error.text);
        cr_expect(saved_state_equal(&loaded, &states[i]));
    }
    cr_expect_not(saved_state_equal(&loaded, &(struct saved_state){1}));
    put("{\"version\": 1, \"band\": 6, \"pin\": 1, \"ghz\": \"five\", \"moved\": [-1]}");
    cr_assert(state_load("state", &loaded, &error), "%s", error.text);
    cr_expect(saved_state_equal(&loaded, &(struct saved_state){6, 1}));
}

Test(state, an_edited_file_is_read)
{
    put("\xef\xbb\xbf{\r\n  \"pin\": null,\r\n  \"band\": 6,\r\n  \"note\": \"x\",\r\n  \"version\": 1\r\n}");
    expect_state(6, 0);
}

Test(state, a_damaged_file_is_refused_and_kept)
{
    static const char *const cases[][2] = {
        {"", "is not JSON"},
        {"{\"version\": 1, \"ba", "line 1 is not JSON"},
        {"[cluster]\nname = a\n", "is not JSON"},
        {"[1]", "no \"version\""},
        {"{\"version\": \"1\", \"band\": 2, \"pin\": null}", "no \"version\""},
        {"{\"version\": 1, \"band\": 256, \"pin\": null}", "\"band\" is neither"},
        {"{\"version\": 1, \"band\": 2.5, \"pin\": null}", "\"band\" is neither"},
        {"{\"version\": 1, \"band\": 2, \"pin\": -1}", "\"pin\" is neither"},
        {"{\"version\": 1, \"band\": 2}", "\"pin\" is neither"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        expect_refused_and_kept(cases[i][0], cases[i][1], "state.damaged");
}

Test(state, a_newer_file_is_refused_and_kept)
{
    expect_refused_and_kept("{\"version\": 2, \"band\": 3, \"pin\": null}", "from a newer ddfad", "state.v2");
}

Test(state, a_file_that_cannot_be_kept_is_not_replaced)
{
    struct error error;
    put("{\"version\": 2}");
    cr_assert_eq(mkdir("state.v2", 0700), 0);
    cr_expect_not(state_save("state", &(struct saved_state){2, 0}, &error));
    expect_file("state", "{\"version\": 2}");
}

Test(state, a_pipe_is_neither_read_nor_replaced)
{
    struct error error;
    struct saved_state state;
    struct stat status;
    cr_assert_eq(mkfifo("state", 0600), 0);
    cr_expect_not(state_load("state", &state, &error));
    cr_expect_not(state_save("state", &state, &error));
    cr_expect_not_null(strstr(error.text, "not a regular file"), "%s", error.text);
    cr_expect(stat("state", &status) == 0 && S_ISFIFO(status.st_mode));
}

#include <criterion/criterion.h>
#include <string.h>

#include "common/memory.h"
#include "daemon/control/request.h"

TestSuite(request, .timeout = 120);

static struct request request;
static struct error error;

static bool parse(const char *line)
{
    return request_parse(line, strlen(line), &request, &error);
}

Test(request, only_reading_is_open_to_all)
{
    const char *const names[] = {"status", "watch", "history", "heard", "metrics", "scan",
                                 "sleep",  "wake",  "pin",     "unpin", "reload"};
    cr_assert_eq(ARRAY_LENGTH(names), REQUEST_KINDS);
    for (size_t i = 0; i < REQUEST_KINDS; i++) {
        char *const line = xasprintf("{\"band\": 255, \"later\": [], \"command\": \"%s\"}\r\n", names[i]);
        cr_expect(parse(line) && request.kind == i && request.band == 255, "%s", line);
        cr_expect_eq(request_is_privileged(&request), i >= 5, "%s", line);
        free(line);
    }
}

Test(request, a_pin_needs_a_real_band)
{
    const char *const bands[] = {"0", "256", "-1", "1.5", "1e300", "\"2\"", "null"};
    for (size_t i = 0; i < ARRAY_LENGTH(bands); i++) {
        char *const line = xasprintf("{\"command\": \"pin\", \"band\": %s}", bands[i]);
        cr_expect(!parse(line) && strstr(error.text, "from 1 to 255"), "%s", line);
        free(line);
    }
}

Test(request, anything_else_is_told_what_to_send)
{
    const char *const lines[] = {"status", "[]", "{", "\xff", "{\"command\": \"status\", \"command\": \"sleep\"}"};
    for (size_t i = 0; i < ARRAY_LENGTH(lines); i++)
        cr_expect(!parse(lines[i]) && strstr(error.text, "{\"command\": \"status\"}"), "%s", lines[i]);
    cr_expect(!parse("{\"command\": 5}") && strstr(error.text, "status, watch, history"));
}

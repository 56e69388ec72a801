#include "daemon/warnings.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/text.h"

static struct warning *find(struct warnings *warnings, const char *code)
{
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->entries[i].code, code) == 0)
            return &warnings->entries[i];
    return NULL;
}

/* Figures change from scan to scan while the trouble stays the same. */
static bool same_but_for_figures(const char *a, const char *b)
{
    static const char figures[] = "0123456789.";
    for (;; a++, b++) {
        a += strspn(a, figures);
        b += strspn(b, figures);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

void warnings_raise(struct warnings *warnings, const char *code, const char *format, ...)
{
    struct warning *warning = find(warnings, code);
    if (!warning) {
        assert(warnings->count < WARNINGS_MAX);
        warning = &warnings->entries[warnings->count++];
        warning->code = code;
    }
    char text[sizeof warning->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    warning->news |= !warning->raised || !same_but_for_figures(text, warning->text);
    text_copy(warning->text, sizeof warning->text, text);

    warning->raised = true;
    if (warning->news && log_limit_allows(&warning->limit, clock_now_s())) {
        warning->news = false;
        warning->logged = true;
        log_warning("%s", warning->text);
    }
}

void warnings_clear(struct warnings *warnings, const char *code)
{
    struct warning *const warning = find(warnings, code);
    if (!warning)
        return;
    if (warning->logged)
        log_info("cleared: %.*s", (int)strcspn(warning->text, ";"), warning->text);
    warning->raised = warning->logged = false;
}

bool warnings_any(const struct warnings *warnings)
{
    bool any = false;
    for (size_t i = 0; i < warnings->count; i++)
        any |= warnings->entries[i].raised;
    return any;
}

static json_t *array_in(json_t *object, const char *key)
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_array());
    return json_object_get(object, key);
}

void warnings_append_json(const struct warnings *warnings, json_t *object)
{
    json_t *const texts = array_in(object, "warnings"), *const codes = array_in(object, "warning_codes");
    for (size_t i = 0; i < warnings->count; i++) {
        if (warnings->entries[i].raised) {
            json_array_append_new(texts, json_text(warnings->entries[i].text));
            json_array_append_new(codes, json_string(warnings->entries[i].code));
        }
    }
}

void warnings_forget(struct warnings *warnings, const char *code)
{
    struct warning *const warning = find(warnings, code);
    if (warning)
        *warning = (struct warning){.code = code};
}

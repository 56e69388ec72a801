#include "tools/ddfalab/output/export_changes.h"

#include <dirent.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/config_file.h"
#include "common/display.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/options.h"
#include "tools/ddfalab/output/text_stream.h"

#define FILE_LIMIT_BYTES ((size_t)64 << 20)
/* More files than this are counted, and more different changes to one key are merged. */
#define SHOWN_MAX 5

static bool has_suffix(const char *name, const char *suffix)
{
    const char *const dot = strrchr(name, '.');
    return dot && strcmp(dot, suffix) == 0;
}

static json_t *member(json_t *object, const char *key, json_t *(*make)(void))
{
    if (!json_object_get(object, key))
        json_object_set_new_nocheck(object, key, make());
    return json_object_get(object, key);
}

/* found is {subject: {what happens to it: [file name, ...]}}. This frees what. */
static void note(json_t *found, const char *subject, char *what, const char *file)
{
    json_array_append_new(member(member(found, subject, json_object), what, json_array), json_string_nocheck(file));
    free(what);
}

static bool keep_entry(void *entries, const char *name, const char *value, unsigned line, struct error *error)
{
    (void)line;
    const struct option_spec *const option = option_find(name, error);
    json_object_set_new_nocheck(entries, option ? option->name : name, json_string_nocheck(value));
    return true;
}

/* {key: value}, or NULL if the text is no configuration. */
static json_t *entries_of(const char *text)
{
    json_t *const entries = json_object();
    struct error error;
    unsigned line = 0;
    if (text && config_file_parse(text, keep_entry, entries, &line, &error))
        return entries;
    json_decref(entries);
    return NULL;
}

static void compare_entries(json_t *found, json_t *old, json_t *new, const char *file)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (old, key, value) {
        const char *const was = json_string_value(value), *const now = json_string_value(json_object_get(new, key));
        if (!now)
            note(found, key, xasprintf("\"%s\" is dropped", was), file);
        else if (strcmp(was, now) != 0)
            note(found, key, xasprintf("\"%s\" becomes \"%s\"", was, now), file);
    }
    json_object_foreach (new, key, value)
        if (!json_object_get(old, key))
            note(found, key, xasprintf("\"%s\" is added", json_string_value(value)), file);
}

static void compare_file(json_t *found, const char *path, const struct export_file *file)
{
    struct error error;
    char *const text = file_read_text(path, FILE_LIMIT_BYTES, &error);
    const bool same = text && strcmp(text, file->text) == 0;
    if (!same && has_suffix(file->name, ".links")) {
        note(found, "links", xstrdup("they change"), file->name);
    } else if (!same) {
        json_t *const old = entries_of(text), *const new = entries_of(file->text);
        if (!old)
            note(found, "whole file", xstrdup("it cannot be read, and is replaced"), file->name);
        else if (json_equal(old, new))
            note(found, "whole file", xstrdup("only comments or layout change"), file->name);
        else
            compare_entries(found, old, new, file->name);
        json_decref(old);
        json_decref(new);
    }
    free(text);
}

static void print_line(const char *subject, const char *what, const json_t *files, FILE *out)
{
    fputs("  ", out);
    display_text(subject, out);
    fputs(": ", out);
    display_text(what, out);
    const size_t count = json_array_size(files);
    for (size_t i = 0; i < count && i < SHOWN_MAX; i++)
        fprintf(out, "%s%s", i ? ", " : " (", json_string_value(json_array_get(files, i)));
    if (count > SHOWN_MAX)
        fprintf(out, " and %zu more", count - SHOWN_MAX);
    fputs(")\n", out);
}

static void print_subject(const char *subject, json_t *kinds, FILE *out)
{
    json_t *const merged = json_array();
    const char *what = NULL;
    json_t *files = NULL;
    json_object_foreach (kinds, what, files) {
        if (json_object_size(kinds) <= SHOWN_MAX)
            print_line(subject, what, files, out);
        else
            json_array_extend(merged, files);
    }
    if (json_array_size(merged) > 0)
        print_line(subject, "it changes, in a different way for each", merged, out);
    json_decref(merged);
}

static char *list_leftover(const char *folder, const json_t *wanted)
{
    struct text_stream list;
    text_stream_open(&list);
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *const name = entries[i]->d_name;
        if ((has_suffix(name, ".conf") || has_suffix(name, ".links")) && !json_object_get(wanted, name)) {
            fputs("  ", list.out);
            display_text(name, list.out);
            fputc('\n', list.out);
        }
        free(entries[i]);
    }
    free(entries);
    return text_stream_close(&list);
}

struct export_changes export_changes_find(const char *folder, const struct export_file *files, size_t count)
{
    struct export_changes changes = {0};
    json_t *const found = json_object(), *const wanted = json_object();
    for (const struct export_file *file = files; file < files + count; file++) {
        json_object_set_new(wanted, file->name, json_true());
        char *const path = xasprintf("%s/%s", folder, file->name);
        struct stat status;
        if (lstat(path, &status) == 0) {
            changes.existing++;
            compare_file(found, path, file);
        } else {
            note(found, "whole file", xstrdup("it is new"), file->name);
        }
        free(path);
    }
    struct text_stream lines;
    text_stream_open(&lines);
    const char *subject = NULL;
    json_t *kinds = NULL;
    json_object_foreach (found, subject, kinds)
        print_subject(subject, kinds, lines.out);
    changes.changed = text_stream_close(&lines);
    changes.leftover = list_leftover(folder, wanted);
    json_decref(found);
    json_decref(wanted);
    return changes;
}

void export_changes_free(struct export_changes *changes)
{
    free(changes->changed);
    free(changes->leftover);
}

#include "daemon/state/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/file.h"
#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"

#define STATE_LIMIT_BYTES 65536

enum file_kind {
    FILE_USABLE, /* or missing */
    FILE_DAMAGED,
    FILE_NEWER,
    FILE_UNREACHABLE,
};

struct finding {
    enum file_kind kind;
    json_int_t version;
    struct saved_state state;
};

static struct finding parse(const char *text, struct error *error)
{
    json_error_t syntax;
    json_t *const root = json_loads(text, JSON_REJECT_DUPLICATES, &syntax);
    struct finding found = {.kind = FILE_DAMAGED, .version = json_integer_value(json_object_get(root, "version"))};
    if (!root)
        error_format(error, "line %d is not JSON", syntax.line);
    else if (found.version < 1)
        error_format(error, "it has no \"version\"");
    else if (found.version > SAVED_STATE_VERSION)
        found.kind = FILE_NEWER;
    else if (saved_state_read(root, &found.state, error))
        found.kind = FILE_USABLE;
    json_decref(root);
    return found;
}

/* Sets the error for every kind but FILE_USABLE. */
static struct finding examine(const char *path, struct error *error)
{
    struct stat file;
    if (stat(path, &file) != 0) {
        if (errno == ENOENT)
            return (struct finding){.kind = FILE_USABLE};
        error_format(error, "cannot reach %s: %s; check daemon.state_file", path, strerror(errno));
        return (struct finding){.kind = FILE_UNREACHABLE};
    }
    /* Reading a pipe would hang the daemon, and a device such as /dev/null must never be replaced. */
    if (!S_ISREG(file.st_mode)) {
        error_format(error, "%s is not a regular file; check daemon.state_file", path);
        return (struct finding){.kind = FILE_UNREACHABLE};
    }

    char *const text = file_read_text(path, STATE_LIMIT_BYTES, error);
    const struct finding found = text ? parse(text, error) : (struct finding){.kind = FILE_DAMAGED};
    free(text);
    if (found.kind == FILE_NEWER) {
        error_format(error,
                     "%s has version %lld, from a newer ddfad; this one reads version %d, so it starts afresh "
                     "and keeps that file as %s.v%lld",
                     path, found.version, SAVED_STATE_VERSION, path, found.version);
    } else if (found.kind == FILE_DAMAGED) {
        const struct error cause = *error;
        error_format(error, "%s is damaged (%s); ddfad starts afresh and keeps that file as %s.damaged", path,
                     cause.text, path);
    }
    return found;
}

bool state_load(const char *path, struct saved_state *state, struct error *error)
{
    const struct finding found = examine(path, error);
    *state = found.kind == FILE_USABLE ? found.state : (struct saved_state){0};
    return found.kind == FILE_USABLE;
}

static bool set_aside(const char *path, const struct finding *found, struct error *error)
{
    char *const kept =
        found->kind == FILE_NEWER ? xasprintf("%s.v%lld", path, found->version) : xasprintf("%s.damaged", path);
    const bool moved = rename(path, kept) == 0;
    if (moved)
        log_info("kept the state file that could not be read as %s", kept);
    else
        error_format(error, "cannot keep %s as %s: %s; move or remove it", path, kept, strerror(errno));
    free(kept);
    return moved;
}

bool state_save(const char *path, const struct saved_state *state, struct error *error)
{
    const struct finding found = examine(path, error);
    if (found.kind == FILE_UNREACHABLE || (found.kind != FILE_USABLE && !set_aside(path, &found, error)))
        return false;

    json_t *const root = saved_state_json(state);
    char *const text = json_dumps(root, JSON_LINE_FLAGS);
    char *const line = text ? xasprintf("%s\n", text) : NULL;
    const bool saved = line ? file_replace(path, line, 0644, error) : fail(error, "cannot write %s: no memory", path);
    json_decref(root);
    free(text);
    free(line);
    return saved;
}

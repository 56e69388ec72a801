#include "daemon/state/file.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/file.h"
#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"

#define STATE_VERSION 1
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

static bool read_band(const json_t *root, const char *key, uint8_t *band, struct error *error)
{
    const json_t *const value = json_object_get(root, key);
    const json_int_t number = json_integer_value(value);
    if (!json_is_null(value) && (number < 1 || number > UINT8_MAX))
        return fail(error, "\"%s\" is neither null nor a band from 1 to 255", key);
    *band = (uint8_t)number;
    return true;
}

/* These fields only refine the band and the pin, so one that makes no sense is no reason to lose those. */
static void read_optional(const json_t *root, struct saved_state *state)
{
    const json_int_t spectrum_ghz = json_integer_value(json_object_get(root, "ghz"));
    state->spectrum_ghz = spectrum_ghz > 0 && spectrum_ghz <= UINT8_MAX ? (uint8_t)spectrum_ghz : 0;
    const json_t *const moved = json_object_get(root, "moved");
    const double uptime_s = json_get_figure(moved, "uptime_s"), wall_s = json_get_figure(moved, "time");
    if (uptime_s >= 0) {
        state->last_move = (struct timestamp){.set = true, .uptime_s = uptime_s, .wall_s = wall_s > 0 ? wall_s : 0};
        text_copy(state->last_move.boot_id, BOOT_ID_SIZE, json_get_text(moved, "boot"));
    }
}

static struct finding parse(const char *text, struct error *error)
{
    json_error_t syntax;
    json_t *const root = json_loads(text, JSON_REJECT_DUPLICATES, &syntax);
    struct finding found = {.kind = FILE_DAMAGED, .version = json_integer_value(json_object_get(root, "version"))};
    if (!root)
        error_format(error, "line %d is not JSON", syntax.line);
    else if (found.version < 1)
        error_format(error, "it has no \"version\"");
    else if (found.version > STATE_VERSION)
        found.kind = FILE_NEWER;
    else if (read_band(root, "band", &found.state.band, error) && read_band(root, "pin", &found.state.pin, error))
        found.kind = FILE_USABLE;
    read_optional(root, &found.state);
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
                     path, found.version, STATE_VERSION, path, found.version);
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

static json_t *state_json(const struct saved_state *state)
{
    json_t *const root =
        json_pack("{si so so}", "version", STATE_VERSION, "band", json_band(state->band), "pin", json_band(state->pin));
    const struct timestamp *const moved = &state->last_move;
    if (state->spectrum_ghz)
        json_object_set_new(root, "ghz", json_integer(state->spectrum_ghz));
    if (moved->set)
        json_object_set_new(root, "moved",
                            json_pack("{so sf so}", "boot", json_text(moved->boot_id), "uptime_s", moved->uptime_s,
                                      "time", json_figure(moved->wall_s > 0 ? moved->wall_s : NAN)));
    return root;
}

bool state_save(const char *path, const struct saved_state *state, struct error *error)
{
    const struct finding found = examine(path, error);
    if (found.kind == FILE_UNREACHABLE || (found.kind != FILE_USABLE && !set_aside(path, &found, error)))
        return false;

    json_t *const root = state_json(state);
    char *const text = json_dumps(root, JSON_LINE_FLAGS);
    char *const line = text ? xasprintf("%s\n", text) : NULL;
    const bool saved = line ? file_replace(path, line, 0644, error) : fail(error, "cannot write %s: no memory", path);
    json_decref(root);
    free(text);
    free(line);
    return saved;
}

bool state_equal(const struct saved_state *a, const struct saved_state *b)
{
    return a->band == b->band && a->pin == b->pin && a->spectrum_ghz == b->spectrum_ghz &&
           timestamp_equal(&a->last_move, &b->last_move);
}

/* The settings of a replay: those of the recording, with the user's on top. */
#pragma once

#include <jansson.h>

#include "common/config.h"
#include "tools/ddfalab/replay/notes.h"

struct replay_request {
    const char *const *settings; /* each "section.key=value" */
    size_t setting_count;
    bool keep_dry_run; /* otherwise the replay lets the node move a radio that was only measured */
};

/* Fails on a setting that is malformed, or that a replay cannot change. */
bool replay_request_check(const struct replay_request *request, struct error *error);

struct replay_settings {
    struct config recorded, replayed;
    bool narrows_bands; /* the user gave cluster.bands */
};

/* recorded is the "settings" of a line. */
bool replay_settings_load(struct replay_settings *settings, json_t *recorded, const struct replay_request *request,
                          struct notes *notes, struct error *error);

/* Adds to changes each key that the two differ in, as {"KEY": {"recorded": TEXT, "replayed": TEXT}}. */
void replay_settings_compare(const struct replay_settings *settings, json_t *changes);

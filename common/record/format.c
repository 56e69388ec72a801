/* The words of the format. Recordings rely on them. */
#include "common/record.h"

#include <string.h>

const char *const record_event_names[RECORD_EVENTS] = {
    [RECORD_START] = "start", [RECORD_RESUME] = "resume", [RECORD_GAP] = "gap",     [RECORD_RADIO] = "radio",
    [RECORD_SCAN] = "scan",   [RECORD_ANSWER] = "answer", [RECORD_PIN] = "pin",     [RECORD_SLEEP] = "sleep",
    [RECORD_WAKE] = "wake",   [RECORD_RELOAD] = "reload", [RECORD_ORDER] = "order", [RECORD_MOVE] = "move",
};

const char *const switch_result_names[SWITCH_RESULTS] = {
    [SWITCH_DONE] = "done",
    [SWITCH_REFUSED] = "refused",
    [SWITCH_POSTPONED] = "postponed",
    [SWITCH_PENDING] = "pending",
};

const struct record_flag record_radio_flags[] = {
    {"ready", offsetof(struct radio_traits, ready)},
    {"movable", offsetof(struct radio_traits, movable)},
    {"emulated", offsetof(struct radio_traits, emulated)},
    {"tells_band", offsetof(struct radio_traits, tells_band)},
    {"stores_band", offsetof(struct radio_traits, stores_band)},
    {"band_forced", offsetof(struct radio_traits, band_forced)},
    {NULL, 0},
};

bool record_key_steers_node(const char *name)
{
    static const char *const keys[] = {"cluster.bands", "cluster.initial_band", "cluster.fallback_band",
                                       "radio.dry_run", NULL};
    for (const char *const *key = keys; *key; key++)
        if (strcmp(name, *key) == 0)
            return true;
    return strncmp(name, "allocator.", strlen("allocator.")) == 0;
}

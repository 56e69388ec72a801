/* Runs a node over the lines of a recording. While the node wants what the recorded one wanted, it gets the recorded
 * radio's answers, and so makes the same moves at the same moments. From the first disagreement on, it has a virtual
 * radio that obeys at once, and that still follows the owner's own changes. */
#pragma once

#include "tools/ddfalab/replay/line.h"
#include "tools/ddfalab/replay/settings.h"

/* Set the first four, and zero the rest. */
struct player {
    const struct replay_request *request;
    struct notes *notes;
    void (*on_move)(void *context, const struct move *move);
    void *context;

    struct node *node;
    struct replay_settings *settings;
    json_t *changes;      /* as replay_settings_compare gives them */
    bool only_measured;   /* the recorded node did at some time, and ours need not */
    bool has_moved_radio; /* the recorded one has been able to */
    bool alone;           /* with the virtual radio */
    bool lacks_memory;    /* it began in the middle of a run, and could not be given what the recorded node knew */
    bool sets_pace;       /* it takes only the scans that it would have ordered */
    uint8_t band_left;    /* where the node before this one left the virtual radio, or 0 */
    uint64_t moves_told;
};

/* What the recorded radio's band was before the line, and whether the line shows that its owner has changed it. */
struct recorded_band {
    uint8_t before;
    bool changed_by_owner;
};

/* The first line must be a header. Each header starts a new node. */
bool player_take(struct player *player, const struct record_line *line, struct recorded_band band, struct error *error);
void player_free(struct player *player);

/* Whether it answers "what if", as opposed to repeating what happened. */
static inline bool player_supposes(const struct player *player)
{
    return player->only_measured || json_object_size(player->changes) > 0;
}

/* Whether a radio that was on own is carried along by that line. Radar drives a radio off one band alone. */
static inline bool owner_moves_radio(const struct record_line *line, struct recorded_band band, uint8_t own)
{
    return band.changed_by_owner && (!line->traits.band_forced || !own || own == band.before);
}

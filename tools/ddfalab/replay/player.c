#include "tools/ddfalab/replay/player.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/record/memory.h"

/* A move that was left over from the recorded radio, a first band and a pin may follow each other at once. */
#define SWITCHES_AT_ONCE 3

static void tell_moves(struct player *player)
{
    const struct history *const history = &player->node->saved.history;
    for (; player->moves_told < history->count; player->moves_told++)
        player->on_move(player->context, history_at(history, player->moves_told));
}

static void obey(struct node *node, const struct moment *now)
{
    for (int i = 0; i < SWITCHES_AT_ONCE && node->radio.ready; i++) {
        if (node->saved.pending.phase < PHASE_ASKED && node_next(node, now).kind != ORDER_SWITCH)
            return;
        struct node_input arrival = {INPUT_RADIO, *now, node->saved.pending.move.to, .traits = node->radio};
        arrival.traits.band_forced = false;
        node_tell(node, &arrival);
        node_tell(node, &(struct node_input){INPUT_SWITCH, *now, .result = SWITCH_DONE});
    }
}

static void lift_dry_run(struct player *player)
{
    player->only_measured = player->alone = true;
}

static bool narrow_bands(const struct player *player, struct band_list *bands, struct error *error)
{
    const struct band_list *const wanted = &player->settings->replayed.cluster.bands, recorded = *bands;
    if (!player->settings->narrows_bands || !wanted->count)
        return true;
    bands->count = 0;
    for (size_t i = 0; i < recorded.count; i++)
        if (band_list_index(wanted, recorded.numbers[i]) != NO_BAND)
            bands->numbers[bands->count++] = recorded.numbers[i];
    if (bands->count < wanted->count)
        notes_add(player->notes, NOTE_BANDS, "Of cluster.bands, the replay can use only those that were recorded: %s",
                  band_list_format(bands).text);
    return bands->count > 0 ||
           fail(error, "--set: none of cluster.bands was recorded; give some of %s", band_list_format(&recorded).text);
}

static uint8_t virtual_band(const struct player *player, const struct record_line *line, struct recorded_band band)
{
    const struct node *const node = player->node;
    const uint8_t own = node->started ? node->band : player->band_left;
    const bool another_radio = node->started && (node->radio.kind != line->traits.kind ||
                                                 node->radio.spectrum_ghz != line->traits.spectrum_ghz);
    if (!line->radio_band || another_radio || owner_moves_radio(line, band, own))
        return line->radio_band;
    return own || node->started ? own : line->radio_band;
}

static bool tell_radio(struct player *player, const struct record_line *line, struct recorded_band band,
                       struct error *error)
{
    struct node_input input = {INPUT_RADIO, line->now, line->radio_band, .traits = line->traits};
    if (input.traits.ready && !narrow_bands(player, &input.traits.bands, error))
        return false;
    /* A radio that loses the means to move is a fault, which is replayed. One that never had them was only tried. */
    player->has_moved_radio |= input.traits.movable;
    if (input.traits.ready && !player->has_moved_radio && !player->request->keep_dry_run) {
        input.traits.movable = true;
        lift_dry_run(player);
    }
    if (player->alone)
        input.band = virtual_band(player, line, band);
    node_tell(player->node, &input);
    return true;
}

/* *old gets the settings that these replace, which the node needs until it has been told. */
static bool take_settings(struct player *player, const struct record_line *line, struct replay_settings **old,
                          struct error *error)
{
    *old = player->settings;
    player->settings = xcalloc(1, sizeof *player->settings);
    if (!replay_settings_load(player->settings, line->settings, player->request, player->notes, error))
        return false;
    player->changes = player->changes ? player->changes : json_object();
    replay_settings_compare(player->settings, player->changes);
    const struct config *const recorded = &player->settings->recorded, *const replayed = &player->settings->replayed;
    if (recorded->radio.dry_run && !replayed->radio.dry_run) {
        json_object_del(player->changes, "radio.dry_run");
        lift_dry_run(player);
    }
    player->sets_pace = recorded->allocator.scan_interval_s != replayed->allocator.scan_interval_s ||
                        recorded->allocator.max_scan_interval_s != replayed->allocator.max_scan_interval_s;
    player->alone |= player->sets_pace;
    if (replayed->allocator.scan_interval_s < recorded->allocator.scan_interval_s)
        notes_add(player->notes, NOTE_PACE, "A replay cannot scan more often than the recording did");
    return true;
}

/* A node that has gone its own way keeps its own memory and band, as far as the recorded one would have kept its. */
static struct saved_state inherit(struct player *player, const struct record_line *line, bool own_way)
{
    const struct node *const old = player->node;
    const bool restarts = line->event == RECORD_START;
    if (!own_way || (restarts && !old->radio.stores_band && strcmp(old->boot_id, line->boot_id) != 0))
        player->band_left = 0;
    else if (old->started)
        player->band_left = old->band;
    if (!own_way || (restarts && !line->saves_state))
        return line->saved;
    struct saved_state saved = old->saved;
    saved.pin = line->saved.pin;
    saved.pending = (struct pending_move){0};
    return saved;
}

static bool start_node(struct player *player, const struct record_line *line, struct recorded_band band,
                       struct error *error)
{
    const bool own_way = player->node && player->alone && player_supposes(player);
    struct saved_state saved = inherit(player, line, own_way);
    saved.history.count = player->moves_told = 0;
    player->alone = own_way;
    struct replay_settings *old = NULL;
    const bool loaded = take_settings(player, line, &old, error);
    node_destroy(player->node);
    free(old);
    player->node = NULL;
    if (!loaded)
        return false;
    struct config *const config = &player->settings->replayed;
    player->node = node_create(config, &saved, line->seed, line->boot_id, &line->now);
    player->lacks_memory = false;
    if (line->event == RECORD_START)
        return true;

    /* The recorded node did not start here, so ours must not go to a first band, or report what it finds as moves. */
    const uint8_t initial_band = config->cluster.initial_band;
    config->cluster.initial_band = line->radio_band ? 0 : initial_band;
    if (line->asleep)
        node_tell(player->node, &(struct node_input){.kind = INPUT_SLEEP, .now = line->now});
    const bool told = tell_radio(player, line, band, error);
    config->cluster.initial_band = initial_band;
    /* A node with other settings would have remembered other things. */
    if (told && line->traits.kind && !player_supposes(player))
        player->lacks_memory =
            !record_memory_restore(player->node, line->memory, &line->saved, &line->traits, line->band);
    player->moves_told = player->node->saved.history.count;
    return told;
}

static bool reload(struct player *player, const struct record_line *line, struct error *error)
{
    struct replay_settings *old = NULL;
    const bool loaded = take_settings(player, line, &old, error);
    if (loaded)
        node_tell(player->node, &(struct node_input){INPUT_RELOAD, line->now, .config = &player->settings->replayed});
    free(old);
    return loaded;
}

static void pin(struct player *player, const struct record_line *line)
{
    const bool listed = !line->pin || !player->settings->narrows_bands ||
                        band_list_index(&player->node->radio.bands, line->pin) != NO_BAND;
    if (!listed)
        notes_add(player->notes, NOTE_PIN, "The pin to band %u is left out, as that is not among the bands", line->pin);
    node_tell(player->node, &(struct node_input){.kind = INPUT_PIN, .now = line->now, .band = listed ? line->pin : 0});
}

static bool tell_input(struct player *player, const struct record_line *line, struct recorded_band band,
                       struct error *error)
{
    struct node *const node = player->node;
    struct node_input input = {.now = line->now, .scan = &line->scan, .result = line->answer};
    switch (line->event) {
    case RECORD_RADIO:
        return tell_radio(player, line, band, error);
    case RECORD_RELOAD:
        return reload(player, line, error);
    case RECORD_PIN:
        pin(player, line);
        return true;
    case RECORD_ANSWER:
        input.kind = INPUT_SWITCH;
        if (player->alone)
            return true;
        break;
    case RECORD_SCAN:
        input.kind = INPUT_SCAN;
        if (player->sets_pace && node_next(node, &line->now).kind != ORDER_SCAN)
            return true;
        break;
    default:
        input.kind = line->event == RECORD_SLEEP ? INPUT_SLEEP : INPUT_WAKE;
    }
    node_tell(node, &input);
    return true;
}

bool player_take(struct player *player, const struct record_line *line, struct recorded_band band, struct error *error)
{
    if (record_is_header(line->event)) {
        if (!start_node(player, line, band, error))
            return false;
    } else if (line->event == RECORD_MOVE) {
        node_advance(player->node, &line->now);
    } else if (line->event != RECORD_ORDER) {
        if (!tell_input(player, line, band, error))
            return false;
        player->alone |= record_wish(player->node) != line->wants;
    } else if (!player->alone) {
        const struct node_order order = node_next(player->node, &line->now);
        player->alone = order.kind != ORDER_SWITCH || order.band != line->to;
    }
    if (player->alone)
        obey(player->node, &line->now);
    tell_moves(player);
    return true;
}

void player_free(struct player *player)
{
    node_destroy(player->node);
    free(player->settings);
    json_decref(player->changes);
}

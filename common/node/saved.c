#include "common/node/saved.h"

#include <string.h>

#include "common/json.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"

static void set_figure(json_t *object, const char *key, double value)
{
    if (isfinite(value))
        json_object_set_new(object, key, json_real(value));
}

static json_t *timestamp_json(const struct timestamp *stamp)
{
    return json_pack("{so sf so}", "boot", json_text(stamp->boot_id), "uptime_s", stamp->uptime_s, "time",
                     json_figure(stamp->wall_s > 0 ? stamp->wall_s : NAN));
}

static json_t *stored_move_json(const struct move *move)
{
    json_t *const object = json_pack("{so so ss}", "from", json_band(move->from), "to", json_band(move->to), "cause",
                                     move_cause_name(move->cause));
    set_figure(object, "time", move->wall_s);
    set_figure(object, "from_dbm", to_db(move->from_mw));
    set_figure(object, "to_dbm", to_db(move->to_mw));
    if (move->unit != COST_POWER) {
        json_object_set_new(object, "unit", json_string(cost_unit_names[move->unit]));
        set_figure(object, "from_cost", move->from_cost);
        set_figure(object, "to_cost", move->to_cost);
    }
    return object;
}

json_t *saved_state_json(const struct saved_state *state)
{
    json_t *const root = json_pack("{si so so}", "version", SAVED_STATE_VERSION, "band", json_band(state->band), "pin",
                                   json_band(state->pin));
    if (state->spectrum_ghz)
        json_object_set_new(root, "ghz", json_integer(state->spectrum_ghz));
    if (state->radio_kind && state->radio_kind <= RADIO_TYPES)
        json_object_set_new(root, "radio", json_string(radio_type_names[state->radio_kind - 1]));
    if (state->owner_band)
        json_object_set_new(root, "owner_band", json_band(state->owner_band));
    if (state->last_move.set)
        json_object_set_new(root, "moved", timestamp_json(&state->last_move));
    if (state->pending.since.set) {
        json_t *const pending = stored_move_json(&state->pending.move);
        json_object_del(pending, "time");
        json_object_set_new(pending, "since", timestamp_json(&state->pending.since));
        json_object_set_new(root, "pending", pending);
    }
    json_t *const moves = state->history.count ? json_array() : NULL;
    for (uint64_t i = history_first(&state->history); i < state->history.count; i++)
        json_array_append_new(moves, stored_move_json(history_at(&state->history, i)));
    if (moves)
        json_object_set_new(root, "moves", moves);
    return root;
}

/* 0 unless the field is a number from 1 to 255. */
static uint8_t get_byte(const json_t *object, const char *key)
{
    const json_int_t number = json_integer_value(json_object_get(object, key));
    return number > 0 && number <= UINT8_MAX ? (uint8_t)number : 0;
}

static bool read_band(const json_t *root, const char *key, uint8_t *band, struct error *error)
{
    *band = get_byte(root, key);
    return *band || json_is_null(json_object_get(root, key)) ||
           fail(error, "\"%s\" is neither null nor a band from 1 to 255", key);
}

static struct timestamp read_timestamp(const json_t *object)
{
    const double uptime_s = json_get_figure(object, "uptime_s"), wall_s = json_get_figure(object, "time");
    if (!(uptime_s >= 0))
        return (struct timestamp){0};
    struct timestamp stamp = {.set = true, .uptime_s = uptime_s, .wall_s = wall_s > 0 ? wall_s : 0};
    text_copy(stamp.boot_id, BOOT_ID_SIZE, json_get_text(object, "boot"));
    return stamp;
}

static bool read_move(const json_t *object, struct move *move)
{
    *move = move_to(get_byte(object, "to"), move_cause_named(json_get_text(object, "cause")));
    move->from = get_byte(object, "from");
    move->wall_s = json_get_figure(object, "time");
    move->from_mw = from_db(json_get_figure(object, "from_dbm"));
    move->to_mw = from_db(json_get_figure(object, "to_dbm"));
    for (enum cost_unit unit = 0; unit < COST_UNITS; unit++)
        if (strcmp(json_get_text(object, "unit"), cost_unit_names[unit]) == 0)
            move->unit = unit;
    move->from_cost = move->unit == COST_POWER ? move->from_mw : json_get_figure(object, "from_cost");
    move->to_cost = move->unit == COST_POWER ? move->to_mw : json_get_figure(object, "to_cost");
    return move->to && move->cause < CAUSES;
}

/* The optional fields only refine the band and the pin, so one that makes no sense is no reason to lose those. */
bool saved_state_read(const json_t *root, struct saved_state *state, struct error *error)
{
    *state = (struct saved_state){.owner_band = get_byte(root, "owner_band"),
                                  .spectrum_ghz = get_byte(root, "ghz"),
                                  .last_move = read_timestamp(json_object_get(root, "moved"))};
    for (unsigned type = 0; type < RADIO_TYPES; type++)
        if (strcmp(json_get_text(root, "radio"), radio_type_names[type]) == 0)
            state->radio_kind = (uint8_t)(type + 1);

    struct move move;
    const json_t *const pending = json_object_get(root, "pending");
    const struct timestamp since = read_timestamp(json_object_get(pending, "since"));
    if (since.set && read_move(pending, &move) && move.cause < CAUSE_OUTSIDE)
        state->pending = (struct pending_move){PHASE_ANNOUNCED, move, since};
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (json_object_get(root, "moves"), i, entry)
        if (read_move(entry, &move))
            history_add(&state->history, &move);
    return read_band(root, "band", &state->band, error) && read_band(root, "pin", &state->pin, error);
}

bool saved_state_equal(const struct saved_state *a, const struct saved_state *b)
{
    return a->band == b->band && a->owner_band == b->owner_band && a->pin == b->pin &&
           a->spectrum_ghz == b->spectrum_ghz && (a->radio_kind == b->radio_kind || !a->radio_kind || !b->radio_kind) &&
           timestamp_equal(&a->last_move, &b->last_move) && timestamp_equal(&a->pending.since, &b->pending.since);
}

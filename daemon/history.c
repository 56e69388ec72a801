#include "daemon/history.h"

#include "common/json.h"
#include "common/log.h"
#include "common/text.h"
#include "common/units.h"

static const struct {
    const char *name;
    const char *because;
} causes[] = {
    [CAUSE_START] = {"start", "as configured or saved"},
    [CAUSE_LISTENED] = {"listened", "the quietest after listening"},
    [CAUSE_UNLISTED] = {"unlisted", "as the old one is not among its bands"},
    [CAUSE_QUIETER] = {"quieter", "which is quieter"},
    [CAUSE_EXPLORING] = {"exploring", "to explore"},
    [CAUSE_PIN] = {"pin", "where it is pinned"},
    [CAUSE_OUTSIDE] = {"outside", "by someone else's doing"},
};

static void append_band(struct move_text *out, const char *preposition, uint8_t band, double power_mw)
{
    text_append(out->text, sizeof out->text, "%s band %u", preposition, band);
    if (!isnan(power_mw))
        text_append(out->text, sizeof out->text, " (%.2f dBm)", to_db(power_mw));
}

struct move_text move_format(const struct move *move)
{
    struct move_text out = {""};
    if (move->from)
        append_band(&out, "from", move->from, move->from_mw);
    append_band(&out, move->from ? " to" : "to", move->to, move->to_mw);
    return out;
}

void history_record(struct history *history, const struct move *move)
{
    history->moves[history->count++ % HISTORY_LENGTH] = *move;
    const bool more_airtime = move->by_airtime && move->cause == CAUSE_QUIETER;
    log_info("%s %s, %s", move->from ? "moved" : "tuned", move_format(move).text,
             more_airtime ? "which offers more airtime" : causes[move->cause].because);
}

const struct move *history_latest(const struct history *history)
{
    return history->count > 0 ? &history->moves[(history->count - 1) % HISTORY_LENGTH] : NULL;
}

json_t *history_json(const struct history *history, double now_s)
{
    json_t *const moves = json_array();
    for (uint64_t i = history->count > HISTORY_LENGTH ? history->count - HISTORY_LENGTH : 0; i < history->count; i++) {
        const struct move *const move = &history->moves[i % HISTORY_LENGTH];
        json_array_append_new(moves, json_pack("{so so so so so ss}", "age_s", json_figure(now_s - move->time_s),
                                               "from", json_band(move->from), "to", json_band(move->to), "from_dbm",
                                               json_figure(to_db(move->from_mw)), "to_dbm",
                                               json_figure(to_db(move->to_mw)), "cause", causes[move->cause].name));
    }
    return moves;
}

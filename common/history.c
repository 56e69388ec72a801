#include "common/history.h"

#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"

static const struct {
    const char *name;
    const char *because;
} causes[CAUSES] = {
    [CAUSE_START] = {"start", "as configured or saved"},
    [CAUSE_LISTENED] = {"listened", "the quietest after listening"},
    [CAUSE_UNLISTED] = {"unlisted", "as the old one is not among its bands"},
    [CAUSE_QUIETER] = {"quieter", "which is quieter"},
    [CAUSE_EXPLORING] = {"exploring", "to explore"},
    [CAUSE_PIN] = {"pin", "where it is pinned"},
    [CAUSE_RETURN] = {"return", "where it was before the radio restarted"},
    [CAUSE_OUTSIDE] = {"outside", "by someone else's doing"},
    [CAUSE_FORCED] = {"forced", "as the radio had to leave, for radar"},
    [CAUSE_FORGOTTEN] = {"forgotten", "as the radio is back on its own setting"},
};

struct move move_to(uint8_t band, enum move_cause cause)
{
    return (struct move){
        .cause = cause, .to = band, .from_cost = NAN, .to_cost = NAN, .from_mw = NAN, .to_mw = NAN, .uptime_s = NAN};
}

const char *move_cause_name(enum move_cause cause)
{
    return causes[cause].name;
}

enum move_cause move_cause_named(const char *name)
{
    enum move_cause cause = 0;
    while (cause < CAUSES && strcmp(causes[cause].name, name) != 0)
        cause++;
    return cause;
}

static double busy_share(const struct move *move, double cost)
{
    return move->unit == COST_BUSY ? busy_percent(cost) / 100 : NAN;
}

static void append_band(struct move_text *out, const char *preposition, uint8_t band, double power_mw, double busy)
{
    text_append(out->text, sizeof out->text, "%s band %u", preposition, band);
    if (!isnan(power_mw))
        text_append(out->text, sizeof out->text, " (%.2f dBm)", to_db(power_mw));
    else if (!isnan(busy))
        text_append(out->text, sizeof out->text, " (%.1f %% busy)", 100 * busy);
}

struct move_text move_format(const struct move *move)
{
    struct move_text out = {""};
    if (move->from)
        append_band(&out, "from", move->from, move->from_mw, busy_share(move, move->from_cost));
    append_band(&out, move->from ? " to" : "to", move->to, move->to_mw, busy_share(move, move->to_cost));
    return out;
}

const char *move_because(const struct move *move)
{
    const bool more_airtime = move->unit == COST_AIRTIME && move->cause == CAUSE_QUIETER;
    return more_airtime ? "which offers more airtime" : causes[move->cause].because;
}

json_t *move_json(const struct move *move, double age_s)
{
    /* Scripts know every change that the node did not ask for as "outside". */
    const char *const cause = causes[move->cause < CAUSE_OUTSIDE ? move->cause : CAUSE_OUTSIDE].name;
    return json_pack("{so so so so so so so so ss ss}", "age_s", json_figure(age_s), "time",
                     json_figure(round(move->wall_s)), "from", json_band(move->from), "to", json_band(move->to),
                     "from_dbm", json_figure(to_db(move->from_mw)), "to_dbm", json_figure(to_db(move->to_mw)),
                     "from_busy", json_figure(busy_share(move, move->from_cost)), "to_busy",
                     json_figure(busy_share(move, move->to_cost)), "cause", cause, "explanation", move_because(move));
}

void history_add(struct history *history, const struct move *move)
{
    history->moves[history->count++ % HISTORY_LENGTH] = *move;
}

void history_shift(struct history *history, double step_s)
{
    for (size_t i = 0; i < HISTORY_LENGTH; i++)
        if (!isnan(history->moves[i].uptime_s))
            history->moves[i].wall_s += step_s;
}

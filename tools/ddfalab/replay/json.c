#include "common/json.h"

#include "tools/ddfalab/replay/output.h"

static json_t *time_json(const struct replay *replay, double at_s)
{
    return json_figure(round(1e2 * timeline_wall_s(&replay->timeline, at_s)) / 1e2);
}

/* The moves are not gathered in one value, which would take a kilobyte for each. */
static void print_moves(const struct replay *replay, const char *key, const struct path *path, FILE *out)
{
    fprintf(out, ", \"%s\": [", key);
    const char *separator = "";
    for (size_t i = 0; i < path->count; i++) {
        const struct step *const step = &path->steps[i];
        if (!step->from)
            continue;
        fprintf(out, "%s{\"time\": %.2f, \"from\": %u, \"to\": %u, \"cause\": \"%s\"}", separator,
                timeline_wall_s(&replay->timeline, step->at_s), step->from, step->to,
                move_cause_name((enum move_cause)step->cause));
        separator = ", ";
    }
    fputc(']', out);
}

static json_t *means_json(const struct replay *replay, uint8_t best)
{
    static const char *const units[COST_UNITS] = {
        [COST_POWER] = "dbm", [COST_AIRTIME] = "airtime_percent", [COST_BUSY] = "busy_percent"};
    const enum cost_unit unit = replay->readings.unit;
    return json_pack("{ss so so so so}", "unit", units[unit], "replayed",
                     json_figure(cost_figure(unit, replay_cost(replay, COURSE_REPLAYED))), "recorded",
                     json_figure(cost_figure(unit, replay_cost(replay, COURSE_RECORDED))), "staying",
                     json_figure(cost_figure(unit, replay_cost(replay, COURSE_STAYING))), "best_band",
                     json_figure(cost_figure(unit, replay_band_cost(replay, best))));
}

void replay_print_json(const struct replay *replay, json_t *provenance, FILE *out)
{
    const uint8_t best = readings_best_band(&replay->readings);
    json_t *const notes = json_array();
    for (enum note_kind kind = 0; kind < NOTE_KINDS; kind++)
        if (replay->notes.counts[kind])
            json_array_append_new(notes, json_text(notes_format(&replay->notes, kind).text));
    json_t *const root =
        json_pack("{sO sb sI sI so so so so so so so sb so}", "changes", replay->changes, "dry_run", replay->dry_run,
                  "scans", (json_int_t)replay->scans, "failed_scans", (json_int_t)replay->failed_scans, "start_time",
                  time_json(replay, 0), "end_time", time_json(replay, replay->timeline.now_s), "gain_db",
                  json_figure(replay_gain_db(replay, replay_cost(replay, COURSE_STAYING))), "gain_over_best_band_db",
                  json_figure(replay_gain_db(replay, replay_band_cost(replay, best))), "best_band", json_band(best),
                  "staying_band", json_band(replay->staying_band), "means", means_json(replay, best), "same_moves",
                  replay->agrees, "notes", notes);
    fputc('{', out);
    json_object_update(provenance, root);
    json_dumpf(provenance, out, JSON_LINE_FLAGS | JSON_EMBED);
    json_decref(provenance);
    json_decref(root);
    print_moves(replay, "moves", &replay->replayed, out);
    print_moves(replay, "recorded_moves", &replay->recorded, out);
    fputs("}\n", out);
}

#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/units.h"
#include "tools/ddfalab/output/text_stream.h"
#include "tools/ddfalab/replay/output.h"

static void write_times(size_t count, FILE *out)
{
    if (count > 2)
        fprintf(out, "%zu times", count);
    else
        fputs(count == 1 ? "once" : "twice", out);
}

/* Spans of time are kept in seconds, which few people can read. */
static void write_setting(const char *value, FILE *out)
{
    double span_s = 0;
    fputs(strchr(value, 's') && parse_duration(value, &span_s) ? format_duration(span_s).text : value, out);
}

static void write_scope(const struct replay *replay, FILE *out)
{
    const struct timeline *const timeline = &replay->timeline;
    fprintf(out, "The recording has %" PRIu64 " scan%s, from %s to %s.", replay->scans, replay->scans == 1 ? "" : "s",
            timeline_format(timeline, 0).text, timeline_format(timeline, timeline->now_s).text);
    if (replay->failed_scans)
        fprintf(out, " Another %" PRIu64 " gave no readings.", replay->failed_scans);
    if (replay->dry_run)
        fputs(" It comes from a dry run, and the replay lets ddfad move the radio.", out);
    const char *name = NULL, *opening = " The replay has";
    const json_t *change = NULL;
    json_object_foreach (replay->changes, name, change) {
        fprintf(out, "%s %s set to ", opening, name);
        write_setting(json_get_text(change, "replayed"), out);
        fputs(" instead of ", out);
        write_setting(json_get_text(change, "recorded"), out);
        opening = ", and";
    }
    fputs(json_object_size(replay->changes) ? ".\n" : "\n", out);
}

static void write_move(const struct replay *replay, const struct step *step, FILE *out)
{
    const struct move move = {.cause = (enum move_cause)step->cause, .unit = (enum cost_unit)step->unit};
    fprintf(out, "  %s  from band %u", timeline_format(&replay->timeline, step->at_s).text, step->from);
    if (step->from_cost > 0)
        fprintf(out, " (%s)", format_cost(move.unit, step->from_cost).text);
    fprintf(out, " to band %u", step->to);
    if (step->to_cost > 0)
        fprintf(out, " (%s)", format_cost(move.unit, step->to_cost).text);
    fprintf(out, ", %s\n", move_because(&move));
}

static void write_moves(const struct replay *replay, size_t listed, FILE *out)
{
    const struct path *const path = &replay->replayed;
    if (path->moves == 0) {
        fputs(replay->agrees ? "The radio did not move, and neither does the replay" : "The radio would not have moved",
              out);
    } else {
        fputs(replay->agrees ? "The radio moved " : "The radio would have moved ", out);
        write_times(path->moves, out);
        fputs(replay->agrees ? ", and the replay does exactly the same" : "", out);
    }
    if (!replay->agrees && replay->recorded.moves) {
        fputs(". In the recording, it moved ", out);
        write_times(replay->recorded.moves, out);
        fputs(path->moves ? ". These are the moves of the replay" : "", out);
    }
    fputs(path->moves ? ":\n" : ".\n", out);
    size_t shown = 0;
    for (const struct step *step = path->steps; shown < listed && shown < path->moves; step++) {
        if (step->from)
            write_move(replay, step, out);
        shown += step->from != 0;
    }
    if (shown < path->moves)
        fprintf(out, "  and %zu more, which --json lists\n", path->moves - shown);
}

/* Such as "3.1 dB better than". Shares of time are compared in percentage points. */
static void write_comparison(const struct replay *replay, double other_cost, FILE *out)
{
    const enum cost_unit unit = replay->readings.unit;
    /* It is the difference of the figures as printed, so that the sentence adds up. */
    const double own = cost_figure(unit, replay_cost(replay, COURSE_REPLAYED));
    const double difference = fabs(round(10 * cost_figure(unit, other_cost)) - round(10 * own)) / 10;
    if (difference == 0)
        fputs("the same as", out);
    else
        fprintf(out, "%.1f %s %s than", difference, unit == COST_POWER ? "dB" : "points",
                replay_gain_db(replay, other_cost) > 0 ? "better" : "worse");
}

static void write_gain(const struct replay *replay, FILE *out)
{
    const enum cost_unit unit = replay->readings.unit;
    const double cost = replay_cost(replay, COURSE_REPLAYED), staying = replay_cost(replay, COURSE_STAYING),
                 recorded = replay_cost(replay, COURSE_RECORDED);
    if (isnan(cost)) {
        fputs("No scan measured the band that the radio was on, so there is no gain to tell.\n", out);
        return;
    }
    fprintf(out, "On average, its band %s %s%s. That is ", replay->agrees ? "had" : "would have had",
            format_cost(unit, cost).text, unit == COST_POWER ? " of interference" : "");
    write_comparison(replay, staying, out);
    if (replay->staying_changed)
        fprintf(out, " staying wherever its owner put it (%s)", format_cost(unit, staying).text);
    else
        fprintf(out, " staying on band %u (%s)", replay->staying_band, format_cost(unit, staying).text);
    const uint8_t best = readings_best_band(&replay->readings);
    if (best) {
        fputs(", and ", out);
        write_comparison(replay, replay_band_cost(replay, best), out);
        fprintf(out, " band %u (%s), the best single band in hindsight", best,
                format_cost(unit, replay_band_cost(replay, best)).text);
    }
    if (!replay->agrees && replay->recorded.switches && !isnan(recorded)) {
        fputs(". It is ", out);
        write_comparison(replay, recorded, out);
        fprintf(out, " what the recorded radio had (%s)", format_cost(unit, recorded).text);
    }
    fputs(".\nNeighbours that choose their own bands would have reacted to any other course than the recorded one. A "
          "replay cannot know how, so these comparisons are estimates.\n",
          out);
}

char *replay_summary(const struct replay *replay, size_t moves_listed)
{
    struct text_stream stream;
    text_stream_open(&stream);
    write_scope(replay, stream.out);
    write_moves(replay, moves_listed, stream.out);
    write_gain(replay, stream.out);
    for (enum note_kind kind = 0; kind < NOTE_KINDS; kind++)
        if (replay->notes.counts[kind])
            fprintf(stream.out, "Note: %s\n", notes_format(&replay->notes, kind).text);
    return text_stream_close(&stream);
}

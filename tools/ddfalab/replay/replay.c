#include "tools/ddfalab/replay/replay.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/replay/player.h"
#include "tools/ddfalab/replay/source.h"

struct session {
    struct replay *replay;
    struct source *source;
    struct player player;

    /* Of the recorded node. */
    uint64_t seed;
    char boot_id[BOOT_ID_SIZE], release[32];
    uint8_t band;         /* the last that was known */
    uint8_t ordered_band; /* until the radio has arrived there, or declined */
    bool idle;            /* asleep, or without a radio */
    double scanned_s;     /* by its clock: the next scan stands for the time since */

    uint8_t staying_band;
    double deciding[BAND_NUMBERS]; /* the readings on which the replayed node last was free to decide */
};

static void path_add(struct path *path, double at_s, const struct move *move)
{
    path->steps = xgrow(path->steps, path->count, &path->capacity, sizeof *path->steps);
    path->steps[path->count++] = (struct step){at_s,     (float)move->from_cost, (float)move->to_cost, move->from,
                                               move->to, (uint8_t)move->cause,   (uint8_t)move->unit};
    path->moves += move->from != 0;
    path->switches +=
        move->from && move->cause != CAUSE_START && move->cause != CAUSE_PIN && move->cause < CAUSE_OUTSIDE;
}

static void path_reach(struct path *path, double at_s, uint8_t band)
{
    const struct move move = move_to(band, CAUSE_START);
    if (band && (!path->count || path->steps[path->count - 1].to != band))
        path_add(path, at_s, &move);
}

static bool same_moves(const struct path *a, const struct path *b)
{
    if (a->moves != b->moves)
        return false;
    const struct step *x = a->steps, *y = b->steps;
    for (size_t i = 0; i < a->moves; i++, x++, y++) {
        while (!x->from)
            x++;
        while (!y->from)
            y++;
        if (x->at_s != y->at_s || x->from != y->from || x->to != y->to || x->cause != y->cause)
            return false;
    }
    return true;
}

static void on_replayed_move(void *context, const struct move *move)
{
    const struct session *const session = context;
    struct replay *const replay = session->replay;
    /* The node's own figures are running means, which lag so far that a sound move can look pointless. */
    struct move shown = *move;
    shown.from_cost = isnan(move->from_cost) ? NAN : session->deciding[move->from];
    shown.to_cost = isnan(move->to_cost) ? NAN : session->deciding[move->to];
    path_add(&replay->replayed, replay->timeline.now_s, &shown);
}

static void stay_on(struct session *session, uint8_t band)
{
    struct replay *const replay = session->replay;
    replay->staying_changed |= session->staying_band && band != session->staying_band;
    replay->staying_band = replay->staying_band ? replay->staying_band : band;
    session->staying_band = band;
}

static void take_scan(struct session *session, const struct record_line *line)
{
    struct replay *const replay = session->replay;
    struct readings *const readings = &replay->readings;
    const struct node *const node = session->player.node;
    const struct scan *const scan = &line->scan;
    if (scan->result != SCAN_VALID) {
        replay->failed_scans++;
        return;
    }
    if (replay->scans++ > 0 && scan->unit != readings->unit) {
        notes_add(&replay->notes, NOTE_UNIT,
                  "At %s the readings change from %s to %s, so the gain and the map cover only the last such stretch",
                  source_place(session->source), cost_unit_names[readings->unit], cost_unit_names[scan->unit]);
        memset(readings, 0, sizeof *readings);
    }
    readings->unit = scan->unit;
    if (scan->caveat)
        notes_add(&replay->notes, NOTE_CAVEAT,
                  "ddfad did not trust the scan at %s (%s), so it does not count in the gain",
                  source_place(session->source), scan_caveat_names[scan->caveat]);
    for (size_t i = 0; i < node->radio.bands.count; i++)
        readings_list_band(readings, node->radio.bands.numbers[i], true);
    if (!session->staying_band)
        stay_on(session, line->band ? line->band : node->band);
    const uint8_t on[COURSES] = {
        [COURSE_REPLAYED] = node->band, [COURSE_RECORDED] = line->band, [COURSE_STAYING] = session->staying_band};
    readings_add(readings, line, replay->timeline.now_s, line->now.clock_s - session->scanned_s, on);
    if (node->saved.pending.phase < PHASE_ASKED)
        memcpy(session->deciding, readings->latest, sizeof session->deciding);
}

/* Follows the recorded radio, and the one that would have stayed where its owner put it. */
static struct recorded_band follow_recorded(struct session *session, const struct record_line *line)
{
    struct recorded_band band = {.before = session->band};
    if (record_is_header(line->event))
        session->ordered_band = line->saved.pending.move.to;
    if (line->event == RECORD_ORDER)
        session->ordered_band = line->to;
    if (line->event == RECORD_ANSWER && line->answer != SWITCH_PENDING)
        session->ordered_band = 0;

    /* After a gap, the radio may be where a lost order sent it. */
    const bool resumes = record_is_header(line->event) && line->event != RECORD_START;
    if (line->event == RECORD_RADIO || (resumes && (!session->band || line->radio_band != line->saved.band ||
                                                    line->radio_band == line->saved.owner_band)))
        band.changed_by_owner =
            line->radio_band && line->radio_band != session->band && line->radio_band != session->ordered_band;
    if (owner_moves_radio(line, band, session->staying_band))
        stay_on(session, line->radio_band);
    if (line->event == RECORD_MOVE) {
        struct move move = move_to(line->to, line->cause);
        move.from = line->from;
        path_add(&session->replay->recorded, session->replay->timeline.now_s, &move);
        if (line->cause == CAUSE_PIN)
            stay_on(session, line->to);
    }
    session->band = line->band ? line->band : session->band;
    return band;
}

static enum time_link link_header(struct session *session, const struct record_line *line, bool same_run)
{
    struct replay *const replay = session->replay;
    const char *const place = source_place(session->source);
    if (line->event == RECORD_GAP)
        notes_add(&replay->notes, NOTE_GAP, "There is a gap before %s, where the disk did not take %" PRIu64 " lines",
                  place, line->lines_lost);
    else if (line->event == RECORD_RESUME && session->player.node)
        notes_add(&replay->notes, NOTE_GAP, "There is a gap before %s, where recording was off or a file is missing",
                  place);
    else if (line->event == RECORD_RESUME)
        notes_add(&replay->notes, NOTE_MIDWAY,
                  "%s begins while ddfad was already running. If there is an older file, whose name ends in .1, give "
                  "that too",
                  place);
    const bool same_boot = *line->boot_id && strcmp(line->boot_id, session->boot_id) == 0 &&
                           line->now.uptime_s >= replay->timeline.last.uptime_s;
    session->seed = line->seed;
    memcpy(session->boot_id, line->boot_id, sizeof session->boot_id);
    memcpy(session->release, line->release, sizeof session->release);
    memset(replay->readings.latest, 0, sizeof replay->readings.latest);
    return same_run ? TIME_AFTER_GAP : same_boot ? TIME_AFTER_RESTART : TIME_AFTER_REBOOT;
}

static bool take_line(struct session *session, const struct record_line *line, struct error *error)
{
    struct replay *const replay = session->replay;
    const bool header = record_is_header(line->event);
    assert(header || session->player.node);
    const bool same_run = session->player.node && (!header || line->seed == session->seed);
    const double passed_s = line->now.clock_s - replay->timeline.last.clock_s;
    if (same_run && (passed_s < 0 || line->event == RECORD_START))
        return fail(error, "this line is older than the one before it; give each file once, with its lines in order");
    /* A new file that follows on from the old one needs its header only when it is read alone. */
    if (same_run && line->event == RECORD_RESUME && passed_s == 0)
        return true;

    const enum time_link link = header ? link_header(session, line, same_run) : TIME_GOES_ON;
    const double step_s = timeline_advance(&replay->timeline, &line->now, link);
    if (step_s != 0)
        notes_add(&replay->notes, NOTE_CLOCK, "The clock jumped %s by %s before %s%s", step_s > 0 ? "forward" : "back",
                  format_duration(fabs(step_s)).text, source_place(session->source),
                  link < TIME_AFTER_RESTART ? ". Earlier times since that start of ddfad are corrected to match" : "");

    const struct recorded_band band = follow_recorded(session, line);
    if (line->event == RECORD_SCAN)
        take_scan(session, line);
    if (line->event == RECORD_SCAN || header || session->idle)
        session->scanned_s = line->now.clock_s;
    if (!player_take(&session->player, line, band, error))
        return false;
    if (header && session->player.lacks_memory)
        notes_add(&replay->notes, NOTE_MEMORY,
                  "At %s, this release cannot read what ddfad remembered, so the moves may differ from there on",
                  source_place(session->source));
    const struct node *const node = session->player.node;
    replay->went_own_way |= session->player.alone;
    session->idle = node->asleep || !node->radio.ready;
    path_reach(&replay->recorded, replay->timeline.now_s, line->band);
    path_reach(&replay->replayed, replay->timeline.now_s, node->band);
    return true;
}

static bool take_lines(struct session *session, struct error *error)
{
    for (;;) {
        const struct record_line *line = NULL;
        if (!source_next(session->source, &line, error))
            return false;
        if (!line)
            return true;
        if (!take_line(session, line, error))
            return fail_in(error, "%s", source_place(session->source));
    }
}

static void conclude(struct session *session)
{
    struct replay *const replay = session->replay;
    assert(session->player.settings);
    replay->config = session->player.settings->replayed;
    replay->changes = json_incref(session->player.changes);
    replay->dry_run = session->player.only_measured;
    replay->agrees = same_moves(&replay->replayed, &replay->recorded);
    if (!replay->agrees && !player_supposes(&session->player) && strcmp(session->release, PACKAGE_VERSION) != 0)
        notes_add(&replay->notes, NOTE_DISAGREEMENT,
                  "The recording comes from ddfad %s, whose rule may differ from that of this ddfalab " PACKAGE_VERSION,
                  session->release);
}

struct replay *replay_run(const char *const *paths, size_t path_count, const struct replay_request *request,
                          struct error *error)
{
    struct replay *const replay = xcalloc(1, sizeof *replay);
    struct session session = {
        .replay = replay,
        .source = source_open(paths, path_count, &replay->notes, error),
        .player = {.request = request, .notes = &replay->notes, .on_move = on_replayed_move, .context = &session}};
    const bool done = session.source && take_lines(&session, error);
    if (done)
        conclude(&session);
    player_free(&session.player);
    if (session.source)
        source_close(session.source);
    if (done)
        return replay;
    replay_destroy(replay);
    return NULL;
}

void replay_destroy(struct replay *replay)
{
    json_decref(replay->changes);
    timeline_free(&replay->timeline);
    free(replay->replayed.steps);
    free(replay->recorded.steps);
    free(replay);
}

double replay_gain_db(const struct replay *replay, double other_cost)
{
    return to_db(other_cost / replay_cost(replay, COURSE_REPLAYED));
}

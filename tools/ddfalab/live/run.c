/* trial_run: one live site from its start to its end. */
#include <stdlib.h>

#include "common/clock.h"
#include "common/log.h"
#include "tools/ddfalab/live/launch.h"
#include "tools/ddfalab/live/programs.h"
#include "tools/ddfalab/live/timetable.h"
#include "tools/ddfalab/live/view.h"
#include "tools/ddfalab/live/watch.h"
#include "tools/ddfalab/model/trace.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/output/shell.h"

/* Daemons start in batches, so that a fault that all share is told before a thousand have met it. */
#define START_BATCH 32
/* Commands for this long at a stretch, before reports and signals get their turn. */
#define COMMAND_SLICE_S 0.05
/* How far past the end the timetable may catch up. */
#define OVERTIME_S 2.0
#define DISCARDED_SHARE_WARNED 0.1

struct live {
    const struct model *model;
    const struct trial *trial;
    struct outcome *outcome;
    struct fleet fleet;
    struct tally tally;
    struct watch watch;
    struct timetable timetable;
    double began_s; /* on clock_now_s; the trial's time counts from here */
};

static double elapsed_s(const struct live *live)
{
    return clock_now_s() - live->began_s;
}

/* What happens while the daemons start counts as time 0. */
static void log_change(void *context, uint32_t emitter, uint8_t band, double now_s)
{
    struct live *const live = context;
    outcome_log_change(live->outcome, live->trial, (struct air_change){fmax(now_s - live->began_s, 0), emitter, band});
}

static bool follow_timetable(struct live *live, double until_s, struct error *error)
{
    const double slice_end_s = clock_now_s() + COMMAND_SLICE_S;
    uint32_t daemon = 0;
    while (live->timetable.next_s <= until_s && clock_now_s() < slice_end_s)
        if (!timetable_step(&live->timetable, &live->fleet, &live->tally, &daemon, error))
            return watch_blame(&live->watch, daemon, error);
    return true;
}

static bool start_daemons(struct live *live, struct error *error)
{
    const uint32_t count = live->model->emitter_count;
    struct meter meter = meter_start();
    bool started = true;
    for (uint32_t attached = 0, spawned = 0; started && attached < count && !live->watch.interrupted; attached++) {
        while (started && spawned < count && spawned < attached + (attached ? START_BATCH : 1))
            started = fleet_spawn(&live->fleet, spawned++, error);
        started = started && watch_attach(&live->watch, attached, error);
        meter_show(&meter, "starting daemon %u of %u", attached + 1, count);
    }
    meter_clear(&meter);
    return started && (!live->watch.interrupted || fail(error, "interrupted before the site had started"));
}

static bool start(struct live *live, struct error *error)
{
    struct launch launch;
    bool started =
        launch_prepare(&launch, live->model, live->trial, live->outcome->start_assignment, &live->fleet, error) &&
        start_daemons(live, error);
    while (started && live->timetable.next_s <= 0)
        started = follow_timetable(live, 0, error);
    started = started && launch_release(&launch, &live->fleet, error);
    live->began_s = clock_now_s();
    launch_free(&launch);
    return started;
}

static bool is_settled(const struct live *live)
{
    return tally_site_settled(&live->tally, live->began_s + trial_earliest_proof_s(live->model));
}

static void record(struct live *live, struct trace *trace, double time_s)
{
    live->outcome->total_scans = live->tally.scans;
    live->outcome->switches = live->tally.switches;
    trace_record(trace, time_s, live->tally.field, tally_count_settled(&live->tally));
}

static void show(struct live *live, struct view *view, double time_s)
{
    const struct tally *const tally = &live->tally;
    const struct trace_point point = {time_s,          field_score(tally->field),  tally->scans,
                                      tally->switches, tally_count_settled(tally), live->outcome->change_count};
    view_show(view, &point, field_assignment(tally->field));
}

static void fill_outcome(struct live *live, double time_s)
{
    const struct tally *const tally = &live->tally;
    struct outcome *const outcome = live->outcome;
    outcome_finish(outcome, live->model, live->trial, tally->field, time_s);
    outcome->settled = is_settled(live);
    outcome->interrupted = live->watch.interrupted;
    outcome->settle_time_s = fmax(tally->moved_s - live->began_s, 0);
    outcome->scans = tally->scans_at_move;
    for (uint32_t i = 0; i < live->model->cluster_count; i++) {
        outcome->bands[i] = tally->clusters[i].band;
        outcome->cluster_switches[i] = (uint32_t)tally->clusters[i].switches;
        outcome->interference_mw[i] = tally->clusters[i].awake ? tally->clusters[i].interference_mw : NAN;
    }
}

static void warn_of_overload(const struct live *live, double deadline_s)
{
    const struct tally *const tally = &live->tally;
    const double scans = (double)(tally->scans + tally->discarded_scans);
    if ((double)tally->discarded_scans > DISCARDED_SHARE_WARNED * scans)
        log_warning("%.0f %% of the scans were discarded because this machine did not keep up; stop other work, or "
                    "lengthen "
                    "allocator.scan_interval, multicast.burst_interval and multicast.dwell",
                    100 * (double)tally->discarded_scans / scans);
    if (live->timetable.next_s < fmin(deadline_s, elapsed_s(live) - OVERTIME_S))
        log_warning(
            "churn and interferers fell %.1f s behind their timetable; make them slower, or use \"ddfalab sim\"",
            elapsed_s(live) - live->timetable.next_s);
}

static bool is_over(const struct live *live, double time_s, double deadline_s)
{
    if (live->watch.interrupted || time_s >= deadline_s + OVERTIME_S)
        return true;
    if (time_s >= deadline_s)
        return live->timetable.next_s > deadline_s && timetable_is_seen(&live->timetable, &live->tally);
    return live->trial->duration_s == 0 && is_settled(live);
}

static bool observe(struct live *live, struct error *error)
{
    const double deadline_s = trial_deadline_s(live->model, live->trial);
    struct trace trace = trace_start(live->trial, live->outcome);
    struct view view = view_start(live->model);
    double time_s = 0;
    while (!is_over(live, time_s, deadline_s)) {
        if (time_s >= trace.next_s)
            record(live, &trace, time_s);
        if (time_s >= view.due_s)
            show(live, &view, time_s);
        const double change_s = live->timetable.next_s <= deadline_s ? live->timetable.next_s : INFINITY;
        const double end_s = time_s < deadline_s ? deadline_s : deadline_s + OVERTIME_S;
        const double wake_s = fmin(fmin(trace.next_s, view.due_s), fmin(change_s, end_s));
        if (!watch_wait(&live->watch, live->began_s + wake_s, error) ||
            !follow_timetable(live, fmin(elapsed_s(live), deadline_s), error))
            return false;
        time_s = elapsed_s(live);
    }
    record(live, &trace, time_s);
    show(live, &view, time_s);
    fill_outcome(live, time_s);
    warn_of_overload(live, deadline_s);
    return true;
}

static void print_invitation(const struct fleet *fleet)
{
    char *const found = program_find("ddfactl"), *const path = fleet_path(fleet, 0, "sock");
    char *const program = shell_word(found ? found : "ddfactl"), *const socket = shell_word(path);
    fprintf(stderr,
            "\nThe site keeps running until Ctrl-C, with each daemon's socket, file and log in one\n"
            "folder. In another terminal, try:\n  %s -s %s status\n",
            program, socket);
    free(found);
    free(path);
    free(program);
    free(socket);
}

/* The site is the user's to play with now, so a daemon's end is news but no failure. */
static void keep_running(struct live *live)
{
    watch_detach_all(&live->watch);
    watch_hold_signals(&live->watch, false);
    live->trial->keep(live->trial->keep_context);
    watch_hold_signals(&live->watch, true);
    print_invitation(&live->fleet);
    while (!live->watch.interrupted) {
        struct error error;
        if (!watch_wait(&live->watch, live->began_s + live->timetable.next_s, &error) ||
            !follow_timetable(live, elapsed_s(live), &error))
            log_warning("%s", error.text);
    }
}

bool trial_run(const struct model *model, const struct trial *trial, struct outcome *outcome, struct error *error)
{
    struct live live = {.model = model,
                        .trial = trial,
                        .outcome = outcome,
                        .tally = tally_create(model),
                        .timetable = timetable_create(model, trial),
                        .began_s = INFINITY};
    live.tally.on_change = log_change;
    live.tally.context = &live;
    outcome_start(outcome, model, trial);
    const bool ran =
        watch_open(&live.watch, &live.fleet, &live.tally, error) && start(&live, error) && observe(&live, error);
    if (ran && trial->keep && !outcome->interrupted)
        keep_running(&live);
    watch_detach_all(&live.watch);
    fleet_close(&live.fleet);
    watch_close(&live.watch);
    timetable_destroy(&live.timetable);
    tally_destroy(&live.tally);
    return ran;
}

/* Recordings of the node's seeded histories, replayed. DDFA_SEED=N runs one of them, and keeps its files. */
#include "tools/ddfalab/replay/replay.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/record.h"
#include "common/record/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tests/unit/node_world.h"
#include "tools/ddfalab/replay/line.h"

TestSuite(replay, .timeout = 240);

#define HISTORIES 400
#define STEPS 300
#define FILES_MAX 2

/* The recording of one history, and the moves that its nodes really made. */
struct tape {
    char folder[32], paths[FILES_MAX][64];
    size_t files;
    FILE *out;
    struct record_writer writer;
    struct rng rng;
    bool has_ties;
    uint64_t moves_seen;
    size_t move_count, moves_before_file[FILES_MAX];
    struct move moves[2 * STEPS];
};

static void begin_file(struct tape *tape)
{
    if (tape->out)
        fclose(tape->out);
    text_append(tape->paths[tape->files], sizeof tape->paths[0], "%s/record%s", tape->folder, tape->files ? "" : ".1");
    tape->moves_before_file[tape->files] = tape->move_count;
    tape->out = fopen(tape->paths[tape->files++], "we");
    cr_assert_not_null(tape->out);
}

static void note_moves(struct tape *tape)
{
    const struct history *const history = &tape->writer.node->saved.history;
    for (; tape->moves_seen < history->count; tape->moves_seen++) {
        const struct move *const move = history_at(history, tape->moves_seen);
        if (move->from)
            tape->moves[tape->move_count++] = *move;
    }
}

static void on_start(struct world *world, const struct saved_state *saved, uint64_t seed)
{
    struct tape *const tape = world->watcher.context;
    text_copy(world->config->daemon.state_file, sizeof world->config->daemon.state_file, "state.json");
    /* The seed shows only where the node must choose among equals, so some histories have many quiet bands. */
    for (uint8_t band = 1; tape->has_ties && band <= WORLD_BANDS; band++)
        world->level_db[band] = band == world->band ? -50 : -90;
    world->noise_db = tape->has_ties ? 0 : world->noise_db;
    world->config->allocator.policy = world->seed % 4 == 0 ? POLICY_ANNEAL : POLICY_ARGMIN;
    tape->moves_seen = saved->history.count;
    tape->writer = record_writer_for(world->node, seed);
    record_header(&tape->writer, RECORD_START, tape->out);
}

static void on_input(struct world *world, const struct node_input *input)
{
    struct tape *const tape = world->watcher.context;
    record_input(&tape->writer, input, tape->out);
    note_moves(tape);
    if (tape->files < FILES_MAX && rng_below(&tape->rng, 100) == 0) {
        begin_file(tape);
        record_header(&tape->writer, RECORD_RESUME, tape->out);
    }
}

static void on_order(struct world *world, const struct node_order *order)
{
    struct tape *const tape = world->watcher.context;
    record_order(&tape->writer, order, tape->out);
    note_moves(tape);
}

static void record(struct tape *tape, uint64_t seed)
{
    static struct world world;
    *tape = (struct tape){.folder = "/tmp/ddfa-replay-XXXXXX", .rng = rng_seeded(seed, 2), .has_ties = seed % 3 == 0};
    cr_assert_not_null(mkdtemp(tape->folder));
    begin_file(tape);
    world_run(&world, seed, STEPS, &(struct world_watcher){on_start, NULL, on_input, on_order, tape});
    fclose(tape->out);
}

static void erase(const struct tape *tape)
{
    for (size_t i = 0; i < tape->files; i++)
        unlink(tape->paths[i]);
    rmdir(tape->folder);
}

/* The files from that one on are given newest first, as a shell would list them. */
static struct replay *play(const struct tape *tape, size_t first_file, const struct replay_request *request)
{
    const char *paths[FILES_MAX];
    for (size_t i = first_file; i < tape->files; i++)
        paths[tape->files - 1 - i] = tape->paths[i];
    struct error error;
    struct replay *const replay = replay_run(paths, tape->files - first_file, request, &error);
    cr_assert_not_null(replay, "%s", error.text);
    return replay;
}

static bool makes_the_moves(const struct replay *replay, const struct tape *tape, size_t first_file)
{
    const struct move *move = tape->moves + tape->moves_before_file[first_file];
    if (move + replay->replayed.moves != tape->moves + tape->move_count || !replay->agrees || replay->went_own_way ||
        replay->notes.counts[NOTE_MEMORY])
        return false;
    for (size_t i = 0; i < replay->replayed.count; i++) {
        const struct step *const step = &replay->replayed.steps[i];
        if (step->from && (step->from != move->from || step->to != move->to || step->cause != move->cause))
            return false;
        move += step->from != 0;
    }
    return true;
}

Test(replay, the_recorded_settings_make_the_recorded_moves)
{
    static struct tape tape;
    const char *const chosen = getenv("DDFA_SEED");
    const uint64_t first = chosen ? strtoull(chosen, NULL, 10) : 1, count = chosen ? 1 : HISTORIES;
    size_t causes[CAUSES] = {0}, rotated = 0;
    for (uint64_t seed = first; seed < first + count; seed++) {
        record(&tape, seed);
        /* Also when the file with the start has been rotated away. */
        for (size_t first_file = 0; first_file < tape.files; first_file++) {
            struct replay *const replay = play(&tape, first_file, &(struct replay_request){.keep_dry_run = true});
            if (!makes_the_moves(replay, &tape, first_file))
                cr_assert_fail("DDFA_SEED=%llu replays other moves from %s on", (unsigned long long)seed,
                               tape.paths[first_file]);
            replay_destroy(replay);
        }
        for (size_t i = 0; i < tape.move_count; i++)
            causes[tape.moves[i].cause]++;
        rotated += tape.files > 1;
        if (!chosen)
            erase(&tape);
    }
    for (enum move_cause cause = CAUSE_UNLISTED; cause < CAUSES && !chosen; cause++)
        cr_expect(causes[cause] >= 10 || cause == CAUSE_EXPLORING, "only %zu moves for \"%s\"", causes[cause],
                  move_cause_name(cause));
    cr_expect(chosen || rotated > HISTORIES / 2);
}

static size_t count_moves(const struct path *path, enum move_cause cause)
{
    size_t count = 0;
    for (size_t i = 0; i < path->count; i++)
        count += path->steps[i].from && path->steps[i].cause == cause;
    return count;
}

Test(replay, other_settings_are_obeyed_from_any_file_on)
{
    static struct tape tape;
    /* While the other policy explores, it takes no notice of the margin. */
    static const char *const settings[] = {"allocator.margin=60dB", "allocator.policy=argmin"};
    size_t recorded = 0, pinned = 0;
    for (uint64_t seed = 1; seed <= HISTORIES / 4; seed++) {
        record(&tape, seed);
        const size_t first_file = seed % tape.files;
        struct replay *const replay = play(&tape, first_file, &(struct replay_request){settings, 2, false});
        const size_t quieter = count_moves(&replay->recorded, CAUSE_QUIETER);
        /* The later file may begin in the middle of a move. */
        if (count_moves(&replay->replayed, CAUSE_QUIETER) > first_file || (quieter > first_file && replay->agrees))
            cr_assert_fail("seed %d moves in spite of the margin; see %s", (int)seed, tape.folder);
        recorded += quieter;
        pinned += count_moves(&replay->replayed, CAUSE_PIN);
        replay_destroy(replay);
        erase(&tape);
    }
    cr_expect(recorded > 50 && pinned > 20, "%zu moves by the rule were left out, and %zu pins followed", recorded,
              pinned);
}

struct harm {
    struct rng rng;
    size_t restored;
};

static void run_on_harmed_memory(struct world *world, const struct node_input *input)
{
    static const double extremes[] = {-1e308, -129, -1, 0, 0.5, 1, 20, 64, 255, 4294967295, 1e35, 1e308};
    const struct node *const real = world->node;
    if (input->kind != INPUT_SCAN || !real->started)
        return;
    struct harm *const harm = world->watcher.context;
    char text[8192] = "";
    FILE *const out = fmemopen(text, sizeof text, "w");
    record_memory_write(real, out);
    fclose(out);
    json_t *const memory = json_loads(text, 0, NULL);
    void *field = json_object_iter(memory);
    for (uint32_t skipped = rng_below(&harm->rng, (uint32_t)json_object_size(memory)); skipped > 0; skipped--)
        field = json_object_iter_next(memory, field);
    json_t *const values = json_object_iter_value(field);
    json_array_set_new(values, rng_below(&harm->rng, (uint32_t)json_array_size(values)),
                       json_real(extremes[rng_below(&harm->rng, sizeof extremes / sizeof *extremes)]));

    struct node *const node = node_create(real->config, &real->saved, 1, real->boot_id, &real->now);
    const bool restored = record_memory_restore(node, memory, &real->saved, &real->radio, real->band);
    harm->restored += restored;
    for (int i = 0; i < 4; i++) {
        node_tell(node, input);
        const struct node_order order = node_next(node, &input->now);
        if (node->started != restored ||
            (order.kind == ORDER_SWITCH && band_list_index(&real->radio.bands, order.band) == NO_BAND))
            cr_assert_fail("seed %d goes wrong with that %s", (int)world->seed, json_object_iter_key(field));
        if (order.kind == ORDER_SWITCH)
            node_tell(node, &(struct node_input){INPUT_SWITCH, input->now, .result = SWITCH_REFUSED});
    }
    node_destroy(node);
    json_decref(memory);
}

static void choose_policy(struct world *world, const struct saved_state *saved, uint64_t seed)
{
    (void)saved;
    world->config->allocator.policy = seed % 2 ? POLICY_ANNEAL : POLICY_ARGMIN;
}

/* The sanitizers do most of the judging. */
Test(replay, a_damaged_memory_is_refused_or_harmless)
{
    static struct world world;
    struct harm harm = {rng_seeded(1, 0), 0};
    for (uint64_t seed = 1; seed <= HISTORIES / 4; seed++)
        world_run(&world, seed, STEPS, &(struct world_watcher){choose_policy, NULL, run_on_harmed_memory, NULL, &harm});
    cr_expect_gt(harm.restored, 1000);
}

static bool same_figures(const double *a, const double *b)
{
    for (size_t band = 0; band < BAND_NUMBERS; band++)
        if (a[band] != b[band] && !(isnan(a[band]) && isnan(b[band])))
            return false;
    return true;
}

/* One byte of a scan's line is changed at a time. */
Test(replay, the_quick_reader_takes_only_what_the_general_one_reads_alike)
{
    static const char scan[] =
        "{\"event\":\"scan\",\"time\":1799020800.250000,\"utc_offset_s\":-3600,\"clock_s\":7.5,"
        "\"uptime_s\":9.000001,\"band\":36,\"wants\":40,\"result\":\"valid\",\"unit\":\"airtime\","
        "\"cost\":{\"36\":2.0123456789012345,\"40\":1},\"power_mw\":{\"36\":3.1622776601683795e-10},"
        "\"airtime_percent\":{\"36\":52.1,\"40\":100}}";
    static struct record_line quick, general;
    size_t taken = 0;
    for (size_t at = 0; at < strlen(scan); at++) {
        for (const char *byte = "019.-+eE\",:{} x"; *byte; byte++) {
            char text[sizeof scan];
            memcpy(text, scan, sizeof text);
            text[at] = *byte;
            struct error error;
            if (!record_line_parse_plain_scan(text, strlen(text), &quick))
                continue;
            taken++;
            if (record_line_parse(text, strlen(text), &general, &error) != LINE_READ ||
                quick.now.wall_s != general.now.wall_s || quick.now.clock_s != general.now.clock_s ||
                quick.now.uptime_s != general.now.uptime_s || quick.now.utc_offset_s != general.now.utc_offset_s ||
                !same_figures(quick.airtime_percent, general.airtime_percent) || quick.band != general.band ||
                quick.wants != general.wants || !same_figures(quick.scan.cost, general.scan.cost) ||
                !same_figures(quick.scan.power_mw, general.scan.power_mw))
                cr_assert_fail("%s", text);
        }
    }
    cr_expect_gt(taken, 200);
}

Test(replay, the_quick_reader_gets_every_bit_of_a_figure)
{
    static struct record_line line;
    struct rng rng = rng_seeded(1, 0);
    for (int i = 0; i < 100000; i++) {
        char figure[32], text[256];
        snprintf(figure, sizeof figure, "%.*g", 15 + i % 3, from_db(-200 + 250 * rng_uniform(&rng)));
        const int length = snprintf(text, sizeof text,
                                    "{\"event\":\"scan\",\"time\":0,\"utc_offset_s\":0,\"clock_s\":0,\"uptime_s\":0,"
                                    "\"band\":1,\"result\":\"valid\",\"unit\":\"power\",\"cost\":{\"1\":%s}}",
                                    figure);
        if (!record_line_parse_plain_scan(text, (size_t)length, &line) || line.scan.cost[1] != strtod(figure, NULL))
            cr_assert_fail("%s is read as %.17g", figure, line.scan.cost[1]);
    }
}

/* The most that a Wi-Fi radio can have is the 59 channels of 6 GHz. Its scans never slow down here, and every
 * figure needs all its digits. Only half the size is sure to be kept. */
Test(replay, a_week_of_wifi_fits_the_default_size)
{
    static struct config config;
    static struct scan scan;
    struct error error;
    cr_assert(config_load_text(&config, "[radio]\ntype = wifi\n", &(struct config_source){0}, &error), "%s",
              error.text);
    struct node_input input = {.kind = INPUT_RADIO, .now = {1000, 1000, 1.8e9, 0}, .band = 1, .scan = &scan};
    input.traits = (struct radio_traits){.ready = true, .kind = RADIO_WIFI + 1, .movable = true, .tells_band = true};
    while (input.traits.bands.count < 59) {
        input.traits.bands.numbers[input.traits.bands.count] = (uint8_t)(1 + 4 * input.traits.bands.count);
        input.traits.bands.count++;
    }
    struct node *const node = node_create(&config, &(struct saved_state){0}, 1, "", &input.now);
    struct record_writer writer = record_writer_for(node, 1);
    struct rng rng = rng_seeded(1, 0);
    FILE *const out = tmpfile();
    record_header(&writer, RECORD_START, out);
    scan_init(&scan, SCAN_VALID);
    scan.unit = COST_AIRTIME;
    size_t scans = 0;
    while (input.now.clock_s < 1000 + 7 * 86400) {
        node_tell(node, &input);
        record_input(&writer, &input, out);
        struct node_order order = node_next(node, &input.now);
        record_order(&writer, &order, out);
        input.kind = order.kind == ORDER_SWITCH ? INPUT_RADIO : INPUT_SCAN;
        input.band = order.band;
        if (order.kind == ORDER_SWITCH)
            continue;
        const double now_s = input.now.clock_s + config.allocator.scan_interval_s;
        input.now = (struct moment){now_s, now_s, 1.8e9 + now_s, 0};
        scans++;
        for (size_t i = 0; i < input.traits.bands.count; i++) {
            const uint8_t band = input.traits.bands.numbers[i];
            scan.cost[band] = 1 + 4 * rng_uniform(&rng);
            scan.airtime[band].share = 1 / scan.cost[band];
            scan.power_mw[band] = from_db(-90 + 40 * rng_uniform(&rng));
        }
    }
    cr_expect_eq(scans, 2016);
    cr_expect_leq((double)ftell(out), config.daemon.record_size_bytes / 2, "%zu scans take %ld bytes", scans,
                  ftell(out));
    fclose(out);
    node_destroy(node);
}

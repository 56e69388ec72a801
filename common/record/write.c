#include "common/record.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/node/saved.h"
#include "common/option_format.h"
#include "common/record/memory.h"

static void write_exactly(double figure, FILE *out)
{
    char text[32];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, figure);
        if (strtod(text, NULL) == figure)
            break;
    }
    fputs(text, out);
}

static void write_band(const char *key, uint8_t band, FILE *out)
{
    if (band)
        fprintf(out, ",\"%s\":%u", key, band);
    else
        fprintf(out, ",\"%s\":null", key);
}

static void write_json(const char *key, json_t *value, FILE *out)
{
    fprintf(out, ",\"%s\":", key);
    json_dumpf(value, out, JSON_COMPACT | JSON_REAL_PRECISION(DBL_DECIMAL_DIG));
    json_decref(value);
}

static void begin_line(const struct node *node, enum record_event event, FILE *out)
{
    const struct moment *const now = &node->now;
    fprintf(out, RECORD_OPENING "%s\",\"time\":%.6f,\"utc_offset_s\":%" PRId32 ",\"clock_s\":%.6f,\"uptime_s\":%.6f",
            record_event_names[event], now->wall_s, now->utc_offset_s, now->clock_s, now->uptime_s);
    write_band("band", node->band, out);
}

static bool in_section(const char *name, const char *section)
{
    const size_t length = strlen(section);
    return strncmp(name, section, length) == 0 && name[length] == '.';
}

/* Besides what steers the node, a reader wants to know how the radio measured. No setting that is free text is ever
 * written, so a key that is added later cannot give away a name, a path or an address. */
static bool is_recorded(const struct option_spec *option, enum radio_type type)
{
    if (option->type == OPTION_TEXT || option->type == OPTION_PATH || option->type == OPTION_GROUP)
        return false;
    return record_key_steers_node(option->name) || in_section(option->name, "radio") ||
           in_section(option->name, radio_type_names[type]) ||
           (type == RADIO_MULTICAST && in_section(option->name, "channel"));
}

/* Defaults are written too, since another release may have others. */
static void write_settings(const struct config *config, FILE *out)
{
    json_t *const settings = json_object();
    for (const struct option_spec *option = options; option < options + option_count; option++)
        if (is_recorded(option, config->radio.type))
            json_object_set_new(settings, option->name, json_string(option_format(option, config).text));
    write_json("settings", settings, out);
    fprintf(out, ",\"saves_state\":%s", *config->daemon.state_file ? "true" : "false");
}

/* traits is NULL if nothing is known of the radio. */
static void write_radio(const struct radio_traits *traits, uint8_t band, FILE *out)
{
    if (!traits) {
        fputs(",\"radio\":{\"ready\":false}", out);
        return;
    }
    fprintf(out, ",\"radio\":{\"type\":\"%s\",\"ghz\":%u", radio_type_names[traits->kind - 1], traits->spectrum_ghz);
    write_band("band", band, out);
    for (size_t i = 0; i < traits->bands.count; i++)
        fprintf(out, "%s%u", i ? "," : ",\"bands\":[", traits->bands.numbers[i]);
    fputs("],\"announce_wait_s\":", out);
    write_exactly(traits->announce_wait_s, out);
    for (const struct record_flag *flag = record_radio_flags; flag->name; flag++)
        fprintf(out, ",\"%s\":%s", flag->name, *(const bool *)((const char *)traits + flag->offset) ? "true" : "false");
    fputc('}', out);
}

/* The node only asks whether two ids are equal, so a short digest does as well, and says less about the host. */
static void disguise_boot_id(char *id)
{
    uint64_t digest = 0;
    for (const char *c = id; *c; c++)
        digest = rng_mix(digest + (unsigned char)*c);
    if (*id)
        snprintf(id, BOOT_ID_SIZE, "%08" PRIx32, (uint32_t)digest);
}

struct record_writer record_writer_for(const struct node *node, uint64_t seed)
{
    return (struct record_writer){node, seed, node->saved.history.count};
}

void record_header(const struct record_writer *writer, enum record_event event, FILE *out)
{
    const struct node *const node = writer->node;
    char boot_id[BOOT_ID_SIZE];
    memcpy(boot_id, node->boot_id, sizeof boot_id);
    struct saved_state saved = node->saved;
    saved.history.count = 0;
    /* A replay that begins here must know that the radio's next band is ours. */
    if (saved.pending.phase == PHASE_ASKED && !saved.pending.since.set)
        saved.pending.since = timestamp_at(&node->now, boot_id);
    disguise_boot_id(boot_id);
    disguise_boot_id(saved.last_move.boot_id);
    disguise_boot_id(saved.pending.since.boot_id);

    begin_line(node, event, out);
    /* The seed is text, as many readers of JSON would round so large a number. */
    fprintf(out, ",\"version\":%d,\"ddfad\":\"" PACKAGE_VERSION "\",\"seed\":\"%" PRIu64 "\",\"boot\":\"%s\"",
            RECORD_VERSION, writer->seed, boot_id);
    write_settings(node->config, out);
    write_json("saved", saved_state_json(&saved), out);
    if (event != RECORD_START) {
        write_radio(node->started ? &node->radio : NULL, node->band, out);
        fprintf(out, ",\"asleep\":%s", node->asleep ? "true" : "false");
    }
    if (event != RECORD_START && node->started) {
        fputs(",\"memory\":", out);
        record_memory_write(node, out);
    }
    fputs("}\n", out);
}

static void write_figures(const char *key, const double *figures, FILE *out)
{
    fprintf(out, ",\"%s\":{", key);
    const char *separator = "";
    for (unsigned band = 1; band < BAND_NUMBERS; band++) {
        if (!isfinite(figures[band]))
            continue;
        fprintf(out, "%s\"%u\":", separator, band);
        write_exactly(figures[band], out);
        separator = ",";
    }
    fputc('}', out);
}

/* These decide nothing, so three digits are enough. */
static void write_shares(const struct scan *scan, FILE *out)
{
    fputs(",\"airtime_percent\":{", out);
    const char *separator = "";
    for (unsigned band = 1; band < BAND_NUMBERS; band++) {
        if (!isfinite(scan->airtime[band].share))
            continue;
        fprintf(out, "%s\"%u\":%.3g", separator, band, 100 * scan->airtime[band].share);
        separator = ",";
    }
    fputc('}', out);
}

static void write_scan(const struct scan *scan, FILE *out)
{
    fprintf(out, ",\"result\":\"%s\"", scan_result_names[scan->result]);
    if (scan->result != SCAN_VALID)
        return;
    fprintf(out, ",\"unit\":\"%s\"", cost_unit_names[scan->unit]);
    if (scan->exact)
        fputs(",\"exact\":true", out);
    if (scan->caveat)
        fprintf(out, ",\"caveat\":\"%s\"", scan_caveat_names[scan->caveat]);
    write_figures("cost", scan->cost, out);
    if (scan->unit != COST_POWER)
        write_figures("power_mw", scan->power_mw, out);
    if (scan->unit == COST_AIRTIME)
        write_shares(scan, out);
}

static void write_moves(struct record_writer *writer, FILE *out)
{
    const struct history *const history = &writer->node->saved.history;
    for (; writer->moves_written < history->count; writer->moves_written++) {
        const struct move *const move = history_at(history, writer->moves_written);
        begin_line(writer->node, RECORD_MOVE, out);
        write_band("from", move->from, out);
        write_band("to", move->to, out);
        fprintf(out, ",\"cause\":\"%s\",\"explanation\":\"%s, %s\"}\n", move_cause_name(move->cause),
                move_format(move).text, move_because(move));
    }
}

void record_input(struct record_writer *writer, const struct node_input *input, FILE *out)
{
    static const enum record_event events[] = {
        [INPUT_RADIO] = RECORD_RADIO,   [INPUT_SCAN] = RECORD_SCAN,   [INPUT_SWITCH] = RECORD_ANSWER,
        [INPUT_PIN] = RECORD_PIN,       [INPUT_SLEEP] = RECORD_SLEEP, [INPUT_WAKE] = RECORD_WAKE,
        [INPUT_RELOAD] = RECORD_RELOAD,
    };
    begin_line(writer->node, events[input->kind], out);
    if (record_wish(writer->node))
        write_band("wants", record_wish(writer->node), out);
    if (input->kind == INPUT_RADIO)
        write_radio(input->traits.ready ? &input->traits : NULL, input->band, out);
    else if (input->kind == INPUT_SCAN)
        write_scan(input->scan, out);
    else if (input->kind == INPUT_SWITCH)
        fprintf(out, ",\"result\":\"%s\"", switch_result_names[input->result]);
    else if (input->kind == INPUT_PIN)
        write_band("pin", input->band, out);
    else if (input->kind == INPUT_RELOAD)
        write_settings(input->config, out);
    fputs("}\n", out);
    write_moves(writer, out);
}

void record_order(struct record_writer *writer, const struct node_order *order, FILE *out)
{
    write_moves(writer, out);
    if (order->kind != ORDER_SWITCH)
        return;
    begin_line(writer->node, RECORD_ORDER, out);
    write_band("to", order->band, out);
    fputs("}\n", out);
}

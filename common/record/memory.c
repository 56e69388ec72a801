#include "common/record/memory.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/allocator/state.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/text.h"

#define COST_MAX 1e35
#define DOUBLINGS_MAX 20

enum field_type {
    FIELD_FLAG,
    FIELD_INT8,
    FIELD_UINT8,
    FIELD_UINT16,
    FIELD_UINT32,
    FIELD_UINT64,
    FIELD_FLOAT,
    FIELD_DOUBLE,
};

/* Any value within the limits is safe to run on, since a recording may come from anyone. */
struct field {
    const char *name;
    size_t offset;
    enum field_type type;
    double least, most;
};

/* clang-format off */
#define FIELD(owner, member, least, most)                                                                              \
    {#member, offsetof(struct owner, member),                                                                          \
     _Generic(((struct owner *)0)->member, bool: FIELD_FLAG, int8_t: FIELD_INT8, uint8_t: FIELD_UINT8,                 \
              uint16_t: FIELD_UINT16, uint32_t: FIELD_UINT32, uint64_t: FIELD_UINT64, float: FIELD_FLOAT,              \
              double: FIELD_DOUBLE),                                                                                   \
     least, most}
/* clang-format on */

static const struct field node_fields[] = {
    FIELD(node, rng.state, 0, 0),
    FIELD(node, saved.pending.phase, 0, PHASE_ANNOUNCED),
    FIELD(node, saved.pending.move.cause, 0, CAUSE_RETURN),
    FIELD(node, saved.pending.move.to, 0, UINT8_MAX),
    FIELD(node, saved.pending.since.set, 0, 1),
    FIELD(node, rule.exact, 0, 1),
    FIELD(node, rule.good_enough, 0, DBL_MAX),
    FIELD(node, announced_until_s, -DBL_MAX, DBL_MAX),
    FIELD(node, retry_s, -DBL_MAX, DBL_MAX),
    FIELD(node, scans_on_band, 0, UINT32_MAX),
    FIELD(node, unit, 0, COST_UNITS),
    FIELD(node, advised_band, 0, UINT8_MAX),
    FIELD(node, failures, 0, DOUBLINGS_MAX),
    FIELD(node, has_returned, 0, 1),
    FIELD(node, waits_for_window, 0, 1),
    {0},
};

static const struct field allocator_fields[] = {
    FIELD(allocator, rng.state, 0, 0),
    FIELD(allocator, next_scan_s, -DBL_MAX, DBL_MAX),
    FIELD(allocator, variance_db2, 0, FLT_MAX),
    FIELD(allocator, evidence, 0, 1),
    FIELD(allocator, damping.worst_cost, 0, COST_MAX),
    FIELD(allocator, damping.due_scans, 0, UINT16_MAX),
    FIELD(allocator, damping.idle_scans, 0, UINT16_MAX),
    FIELD(allocator, damping.moves, 0, DOUBLINGS_MAX),
    FIELD(allocator, rival, 0, NO_BAND),
    FIELD(allocator, favoured, 0, NO_BAND),
    FIELD(allocator, age_scans, 0, YOUNG_SCANS + 1),
    FIELD(allocator, quiet_scans, 0, SETTLED_SCANS),
    FIELD(allocator, idle_scans, 0, UINT8_MAX),
    FIELD(allocator, overloads, 0, DOUBLINGS_MAX),
    FIELD(allocator, lost_chances, 0, DOUBLINGS_MAX),
    FIELD(allocator, reason, 0, REASON_ASLEEP),
    FIELD(allocator, start, 0, POLICY_RELOADED),
    FIELD(allocator, confirming, 0, 1),
    FIELD(allocator, exploring, 0, 1),
    {0},
};

static const struct field band_fields[] = {
    FIELD(band_record, mean, 0, COST_MAX),
    FIELD(band_record, last, 0, COST_MAX),
    FIELD(band_record, former_mean, 0, COST_MAX),
    FIELD(band_record, account_db, 0, FLT_MAX),
    FIELD(band_record, weight, 0, INT8_MAX),
    FIELD(band_record, risen_scans, 0, UINT8_MAX),
    FIELD(band_record, streak_scans, INT8_MIN, INT8_MAX),
    FIELD(band_record, bursty_scans, 0, UINT8_MAX),
    {0},
};

static const struct field policy_fields[] = {{"word", 0, FIELD_UINT32, 0, UINT32_MAX}, {0}};

/* JSON has no infinity, and the largest number acts the same. Its numbers are too short for 64 bits. */
static void write_value(enum field_type type, const void *at, FILE *out)
{
    if (type == FIELD_UINT64)
        fprintf(out, "\"%" PRIu64 "\"", *(const uint64_t *)at);
    else if (type == FIELD_DOUBLE)
        fprintf(out, "%.*g", DBL_DECIMAL_DIG, fmax(fmin(*(const double *)at, DBL_MAX), -DBL_MAX));
    else if (type == FIELD_FLOAT)
        fprintf(out, "%.*g", FLT_DECIMAL_DIG, fmin(*(const float *)at, COST_MAX));
    else if (type == FIELD_INT8)
        fprintf(out, "%d", *(const int8_t *)at);
    else
        fprintf(out, "%" PRIu32,
                type == FIELD_UINT32   ? *(const uint32_t *)at
                : type == FIELD_UINT16 ? *(const uint16_t *)at
                                       : *(const uint8_t *)at);
}

static bool read_value(const struct field *field, const json_t *value, void *at)
{
    const double number = json_number_value(value);
    if (field->type == FIELD_UINT64)
        return json_is_string(value) && parse_unsigned(json_string_value(value), at);
    if (!json_is_number(value) || number < field->least || number > field->most)
        return false;
    if (field->type == FIELD_DOUBLE)
        *(double *)at = number;
    else if (field->type == FIELD_FLOAT)
        *(float *)at = (float)number;
    else if (field->type == FIELD_INT8)
        *(int8_t *)at = (int8_t)number;
    else if (field->type == FIELD_UINT32)
        *(uint32_t *)at = (uint32_t)number;
    else if (field->type == FIELD_UINT16)
        *(uint16_t *)at = (uint16_t)number;
    else
        *(uint8_t *)at = (uint8_t)number;
    return true;
}

/* Some structs of one type, side by side. Each field is written as a list, with a value from each of them. */
struct part {
    const char *name;
    const struct field *fields;
    const void *first;
    size_t count, size;
};

#define PARTS 4

static void list_parts(const struct node *node, struct part parts[PARTS])
{
    const struct allocator *const allocator = node->allocator;
    parts[0] = (struct part){"node", node_fields, node, 1, 0};
    parts[1] = (struct part){"allocator", allocator_fields, allocator, 1, 0};
    parts[2] = (struct part){"policy", policy_fields, allocator->policy_memory, POLICY_WORDS, sizeof(uint32_t)};
    parts[3] = (struct part){"bands", band_fields, allocator->bands, allocator->band_count, sizeof *allocator->bands};
}

static void *field_at(const struct part *part, const struct field *field, size_t index)
{
    return (char *)part->first + index * part->size + field->offset;
}

void record_memory_write(const struct node *node, FILE *out)
{
    struct part parts[PARTS];
    list_parts(node, parts);
    char separator = '{';
    for (const struct part *part = parts; part < parts + PARTS; part++) {
        for (const struct field *field = part->fields; field->name; field++, separator = ',') {
            fprintf(out, "%c\"%s.%s\":", separator, part->name, field->name);
            for (size_t i = 0; i < part->count; i++) {
                fputc(i ? ',' : '[', out);
                write_value(field->type, field_at(part, field, i), out);
            }
            fputc(']', out);
        }
    }
    fputc('}', out);
}

static bool read_parts(struct node *node, const json_t *memory)
{
    struct part parts[PARTS];
    list_parts(node, parts);
    for (const struct part *part = parts; part < parts + PARTS; part++) {
        for (const struct field *field = part->fields; field->name; field++) {
            char name[64];
            snprintf(name, sizeof name, "%s.%s", part->name, field->name);
            for (size_t i = 0; i < part->count; i++)
                if (!read_value(field, json_array_get(json_object_get(memory, name), i), field_at(part, field, i)))
                    return false;
        }
    }
    return node->saved.pending.phase == PHASE_NONE || node->saved.pending.move.to;
}

bool record_memory_restore(struct node *node, const json_t *memory, const struct saved_state *saved,
                           const struct radio_traits *radio, uint8_t band)
{
    if (radio->bands.count == 0)
        return false;
    struct node restored = *node;
    restored.saved = *saved;
    if (!saved->pending.move.to)
        restored.saved.pending.move = move_to(0, CAUSE_START);
    restored.radio = *radio;
    restored.band = band;
    restored.started = true;
    restored.rule = config_allocator(node->config, &radio->bands);
    restored.allocator = allocator_init(xcalloc(1, allocator_size(BANDS_MAX)), &restored.rule, radio->bands.count, 0,
                                        band_list_index(&radio->bands, band), true, node->now.clock_s);
    if (!read_parts(&restored, memory)) {
        free(restored.allocator);
        return false;
    }
    free(node->allocator);
    restored.allocator->config = &node->rule;
    *node = restored;
    return true;
}

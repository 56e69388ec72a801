/* Changes of band, and the latest of them. Bands are numbers, with 0 for none. */
#pragma once

#include <jansson.h>

#include "common/scan.h"

#define HISTORY_LENGTH 64

enum move_cause {
    CAUSE_START,
    CAUSE_LISTENED,
    CAUSE_UNLISTED,
    CAUSE_QUIETER,
    CAUSE_EXPLORING,
    CAUSE_PIN,
    CAUSE_RETURN,
    /* From here on, the node did not ask for it. */
    CAUSE_OUTSIDE,
    CAUSE_FORCED,
    CAUSE_FORGOTTEN,
    CAUSES,
};

struct move {
    enum move_cause cause;
    uint8_t from, to;
    enum cost_unit unit;
    double from_cost, to_cost; /* the estimates that caused it, or NAN */
    double from_mw, to_mw;     /* the powers that went with them, or NAN */
    double wall_s;
    double uptime_s; /* of the host; NAN for a move of an earlier run */
};

/* Zero it to start. */
struct history {
    struct move moves[HISTORY_LENGTH];
    uint64_t count; /* ever added */
};

/* A move that no figures caused. */
struct move move_to(uint8_t band, enum move_cause cause);

/* A lower-case word of its own for each cause. Stored files rely on them. */
const char *move_cause_name(enum move_cause cause);

/* CAUSES if there is none of that name. */
enum move_cause move_cause_named(const char *name);

/* Such as "from band 1 (3.2 dBm) to band 2 (-6.0 dBm)". */
struct move_text {
    char text[96];
};
struct move_text move_format(const struct move *move);

/* What follows that, such as "which is quieter". */
const char *move_because(const struct move *move);

/* An entry of "moves" in docs/control.md. */
json_t *move_json(const struct move *move, double age_s);

void history_add(struct history *history, const struct move *move);

/* Of the count that were ever added, the number of the oldest that is kept. */
static inline uint64_t history_first(const struct history *history)
{
    return history->count > HISTORY_LENGTH ? history->count - HISTORY_LENGTH : 0;
}

static inline const struct move *history_at(const struct history *history, uint64_t number)
{
    return &history->moves[number % HISTORY_LENGTH];
}

/* NULL before the first. */
static inline const struct move *history_latest(const struct history *history)
{
    return history->count > 0 ? history_at(history, history->count - 1) : NULL;
}

/* The wall clock was set, so the moves of this run are dated again. */
void history_shift(struct history *history, double step_s);

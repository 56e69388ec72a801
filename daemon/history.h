/* The latest changes of band, each of which is also one line in the log. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#define HISTORY_LENGTH 64

enum move_cause {
    CAUSE_START,
    CAUSE_LISTENED,
    CAUSE_UNLISTED,
    CAUSE_QUIETER,
    CAUSE_EXPLORING,
    CAUSE_PIN,
    CAUSE_OUTSIDE,
};

/* Bands are numbers, with 0 for none. */
struct move {
    enum move_cause cause;
    uint8_t from, to;
    double from_mw, to_mw; /* NAN where no figure caused it */
    bool by_airtime;       /* that decided, and not those powers */
    double time_s;
};

/* Zero it to start. */
struct history {
    struct move moves[HISTORY_LENGTH];
    uint64_t count; /* ever recorded */
};

void history_record(struct history *history, const struct move *move);

/* NULL before the first. */
const struct move *history_latest(const struct history *history);

/* An array, oldest first. */
json_t *history_json(const struct history *history, double now_s);

/* Such as "from band 1 (3.2 dBm) to band 2 (-6.0 dBm)". */
struct move_text {
    char text[96];
};
struct move_text move_format(const struct move *move);

/* One line of a recording, parsed and checked. docs/replay.md describes the fields. */
#pragma once

#include "common/record.h"

/* Only the fields that belong to the event mean anything. Zero it before its first use. */
struct record_line {
    enum record_event event;
    struct moment now;
    uint8_t band, wants; /* of the recorded node, after the event */

    struct scan scan;
    double airtime_percent[BAND_NUMBERS]; /* for a scan in that unit; 0 where it is not given */
    struct radio_traits traits;
    uint8_t radio_band;
    enum switch_result answer;
    uint8_t pin, from, to;
    enum move_cause cause;

    json_t *settings; /* an object of strings */
    json_t *memory;   /* for record_memory_restore, or NULL */
    bool saves_state, asleep;
    uint64_t seed, lines_lost;
    char boot_id[BOOT_ID_SIZE], release[32];
    struct saved_state saved;
};

enum line_verdict {
    LINE_READ,
    LINE_TORN, /* it stops short, as after a crash */
    LINE_DAMAGED,
    LINE_TOO_NEW,
};

/* text ends with a NUL after length bytes. The error is for all verdicts but the first. */
enum line_verdict record_line_parse(const char *text, size_t length, struct record_line *line, struct error *error);
void record_line_free(struct record_line *line);

/* The quick way, for a scan that is spelled just as ddfad writes it. Whatever it declines, the general way can judge.
 */
bool record_line_parse_plain_scan(const char *text, size_t length, struct record_line *line);

static inline bool record_is_header(enum record_event event)
{
    return event <= RECORD_GAP;
}

/* Both ways share these limits, which no host or radio comes near. */
static inline bool moment_is_sane(double wall_s, double utc_offset_s, double clock_s, double uptime_s)
{
    return fabs(wall_s) < 1e11 && fabs(utc_offset_s) < 1e5 && clock_s >= 0 && clock_s < 1e10 && uptime_s >= 0 &&
           uptime_s < 1e10;
}

static inline bool figure_is_sane(double figure)
{
    return figure == 0 || (figure >= 1e-35 && figure <= 1e35);
}

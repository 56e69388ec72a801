/* What a reader must know about a replay besides its result. Of each kind, the first is kept and the rest counted. */
#pragma once

#include <stdint.h>

enum note_kind {
    NOTE_TORN,
    NOTE_MIDWAY,
    NOTE_GAP,
    NOTE_MEMORY,
    NOTE_CLOCK,
    NOTE_UNIT,
    NOTE_CAVEAT,
    NOTE_SETTING,
    NOTE_BANDS,
    NOTE_PIN,
    NOTE_PACE,
    NOTE_DISAGREEMENT,
    NOTE_KINDS,
};

struct note_text {
    char text[640];
};

/* Zero it to start. */
struct notes {
    uint64_t counts[NOTE_KINDS];
    struct note_text first[NOTE_KINDS];
};

/* The text is a sentence without its full stop. */
void notes_add(struct notes *notes, enum note_kind kind, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Whole sentences that are safe on a terminal; empty if there is no note of that kind. */
struct note_text notes_format(const struct notes *notes, enum note_kind kind);

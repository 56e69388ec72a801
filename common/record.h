/* A recording: all that a node was told and did, as one JSON object on each line. docs/replay.md describes the format.
 * This writes the lines, daemon/recorder.h stores them, and tools/ddfalab/replay/ reads them. */
#pragma once

#include <stdio.h>

#include "common/node.h"
#include "common/options.h"

/* It rises only if an older reader would misread a recording. New fields and settings are no reason. */
#define RECORD_VERSION 1

/* Every line begins so, and goes on with the name of its event. */
#define RECORD_OPENING "{\"event\":\""

enum record_event {
    /* The first three are headers, from which a replay can begin. */
    RECORD_START,
    RECORD_RESUME, /* a new file, or recording was turned on */
    RECORD_GAP,    /* lines were lost */
    RECORD_RADIO,
    RECORD_SCAN,
    RECORD_ANSWER,
    RECORD_PIN,
    RECORD_SLEEP,
    RECORD_WAKE,
    RECORD_RELOAD,
    RECORD_ORDER,
    RECORD_MOVE,
    RECORD_EVENTS,
};

#define SWITCH_RESULTS (SWITCH_PENDING + 1)

extern const char *const record_event_names[RECORD_EVENTS];
extern const char *const switch_result_names[SWITCH_RESULTS];

/* The flags of struct radio_traits, by their names in a recording. The list ends with a NULL name. */
struct record_flag {
    const char *name;
    size_t offset;
};
extern const struct record_flag record_radio_flags[];

/* Whether the node reads that key, and not just the radio or the daemon. */
bool record_key_steers_node(const char *name);

/* The band that the node has just decided to ask for, or 0. */
static inline uint8_t record_wish(const struct node *node)
{
    return node->saved.pending.phase == PHASE_WANTED ? node->saved.pending.move.to : 0;
}

struct record_writer {
    const struct node *node;
    uint64_t seed;
    uint64_t moves_written; /* of the node's history */
};

/* For a node that has just been created. */
struct record_writer record_writer_for(const struct node *node, uint64_t seed);

/* Describes the node as it is now. */
void record_header(const struct record_writer *writer, enum record_event event, FILE *out);

/* Call these after each node_tell and each node_next. They also write any moves that the call led to. */
void record_input(struct record_writer *writer, const struct node_input *input, FILE *out);
void record_order(struct record_writer *writer, const struct node_order *order, FILE *out);

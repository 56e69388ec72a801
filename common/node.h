/* The node: one cluster head as a pure state machine. It gets the time, a seed, the saved state, the radio's answers
 * and the operator's commands, and returns orders. It does no I/O, so the daemon, a replay and the tests all run this
 * same code. Bands here are numbers, with 0 for none. docs/concepts.md says what it promises. */
#pragma once

#include "common/history.h"
#include "common/rng.h"
#include "common/timestamp.h"

/* All that the node knows about its radio, besides the band. */
struct radio_traits {
    bool ready;             /* until it is, the rest means nothing */
    struct band_list bands; /* the candidates: at least one */
    uint8_t kind;           /* not 0; what was saved with another kind of radio does not apply */
    uint8_t spectrum_ghz;   /* nor does what was saved in another part of the spectrum; 0 if there is only one */
    bool movable;
    bool emulated;          /* even a dry run may give it a first band */
    bool tells_band;        /* else the band is whatever it was last given */
    bool stores_band;       /* it keeps its band through a reboot, so any change is its owner's */
    bool band_forced;       /* it had to take its present band, as after radar */
    double announce_wait_s; /* how long an announced move may take */
};

enum switch_result {
    SWITCH_DONE,
    SWITCH_REFUSED,   /* the radio has raised a warning that says why */
    SWITCH_POSTPONED, /* not tried, since users are busy; never the answer to an urgent switch */
    SWITCH_PENDING,   /* announced, and to be made later; SWITCH_REFUSED may yet follow */
};

enum input_kind {
    INPUT_RADIO,  /* band and traits, whenever either has changed, and before the answer that changed them */
    INPUT_SCAN,   /* scan; the node also takes one that it did not order */
    INPUT_SWITCH, /* result */
    INPUT_PIN,    /* band, which must be listed, or 0 to unpin */
    INPUT_SLEEP,
    INPUT_WAKE,
    INPUT_RELOAD, /* config */
};

struct node_input {
    enum input_kind kind;
    struct moment now;
    uint8_t band;
    struct radio_traits traits;
    const struct scan *scan;
    enum switch_result result;
    const struct config *config; /* it must last until the next reload */
};

struct node_order {
    enum {
        ORDER_WAIT,
        ORDER_SCAN,
        ORDER_SWITCH
    } kind;
    double until_s; /* for a wait, by moment.clock_s; any input ends it sooner */
    uint8_t band;   /* for a switch */
    bool urgent;    /* an operator asked for it, or the radio has no band */
};

enum move_phase {
    PHASE_NONE,
    PHASE_WANTED,
    PHASE_ASKED,
    PHASE_ANNOUNCED,
};

/* The move under way. */
struct pending_move {
    enum move_phase phase;
    struct move move;
    struct timestamp since; /* set once a restart must know of it */
};

/* What a restart must know. It changes by a move or a pin, and not because a radio was found somewhere. */
struct saved_state {
    uint8_t band; /* 0 before the first move. The radio is elsewhere only while it has forgotten that move */
    uint8_t pin;
    uint8_t spectrum_ghz;       /* as in struct radio_traits */
    uint8_t owner_band;         /* where its owner left it; 0 if that is not known */
    uint8_t radio_kind;         /* likewise */
    struct timestamp last_move; /* the hold runs from it */
    struct pending_move pending;
    struct history history;
};

/* Things for the caller to tell the operator. It zeroes each field that it has dealt with. */
struct node_notices {
    uint8_t unlisted_pin, unlisted_start; /* bands that were dropped, as the list lacks them */
    uint8_t foreign;                      /* a band that was dropped, as it was saved for another radio */
    uint8_t lost;                         /* the band of an announced move that never came */
    struct move advice;                   /* new, while it only measures */
};

/* Others may read it, and change nothing but the notices. */
struct node {
    const struct config *config;
    struct rng rng;
    struct moment now;
    struct saved_state saved;
    struct node_notices notices;
    struct radio_traits radio;   /* as of when it was last ready */
    struct allocator *allocator; /* in use once started */
    struct allocator_config rule;
    double announced_until_s;
    double retry_s;
    double window_delay; /* 0 to 1, so that a site does not move all at once when the window opens */
    uint64_t switches, pin_refusals;
    uint32_t scans_on_band;
    enum cost_unit unit;
    enum scan_caveat caveat; /* that kept the last scan from counting */
    uint8_t band, advised_band;
    uint8_t failures;  /* in a row; each doubles the wait until retry_s */
    bool started;      /* the radio has been ready */
    bool has_returned; /* its last change of band was a return to the saved one */
    bool asleep;
    bool waits_for_window;
    char boot_id[BOOT_ID_SIZE];
};

/* config must last until the next reload. */
struct node *node_create(const struct config *config, const struct saved_state *saved, uint64_t seed,
                         const char *boot_id, const struct moment *now);
void node_destroy(struct node *node);

void node_tell(struct node *node, const struct node_input *input);

/* What the radio should do, now that it is free. A switch must be answered before this is called again. An order to
 * wait or to scan changes nothing, so it does not matter how often one is asked for. */
struct node_order node_next(struct node *node, const struct moment *now);

/* Only passes the time, which may end an announced move. The two calls above do so too. */
void node_advance(struct node *node, const struct moment *now);

static inline bool node_only_measures(const struct node *node)
{
    return node->config->radio.dry_run || !node->radio.movable;
}

/* The band of an announced move, or 0. */
static inline uint8_t node_announced_band(const struct node *node)
{
    return node->saved.pending.phase == PHASE_ANNOUNCED ? node->saved.pending.move.to : 0;
}

/* Where the radio's owner left it, or 0. */
static inline uint8_t node_owner_band(const struct node *node)
{
    return node->saved.band ? node->saved.owner_band : node->band;
}

/* The allocator's view, as corrected by what only the node knows. Its bands are indexes into radio.bands. */
struct allocator_view node_view(const struct node *node);

/* The cost that it acts on for a band, or NAN. */
double node_estimate(const struct node *node, uint8_t band);

bool radio_traits_equal(const struct radio_traits *a, const struct radio_traits *b);

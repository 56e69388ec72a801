/* A radio scans, switches, mutes and reports its true band, all without blocking the event loop. Each back end
 * embeds struct radio as its first member. Bands here are numbers, with 0 for none. */
#pragma once

#include <event2/event.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/config.h"
#include "common/node.h"
#include "daemon/warnings.h"

/* A radio calls these from the event loop or from within the call that they answer, but never from create or destroy.
 * The owner only takes note in them: it calls no operation until they have returned. */
struct radio_events {
    void (*scan_done)(void *owner, const struct scan *scan);
    void (*switch_done)(void *owner, enum switch_result result); /* radio.band is already the true band */
    void (*changed)(void *owner);                                /* a field of struct radio changed on its own */
    void *owner;
};

/* Why a datagram did not become energy. */
enum rejection {
    REJECTED_MALFORMED,
    REJECTED_VERSION,
    REJECTED_KEY,
    REJECTED_VALUES,
    REJECTED_STALE,
    REJECTED_DESTINATION,
    REJECTED_TOO_MANY,
    REJECTIONS,
};

extern const char *const rejection_names[REJECTIONS];

/* The most transmitters that are listed, so that a reply stays small. */
#define HEARD_LISTED_MAX 1000

struct burst_counters {
    uint64_t sent, received;
    uint64_t rejected[REJECTIONS];
    double loss;    /* the estimated share of bursts lost on the way */
    double dwell_s; /* as lengthened to match */
};

struct radio {
    const struct radio_ops *ops;
    struct radio_events events;
    bool ready;              /* band and bands are known; until then the owner neither scans nor switches */
    uint8_t band;            /* the true band, which may lie outside bands; 0 if the radio waits to be given one */
    struct band_list bands;  /* the candidates: at least one when ready */
    uint8_t spectrum_ghz;    /* 2, 5 or 6 where the same band number can mean different channels; else 0 */
    bool cannot_tell_band;   /* band is only what it was last given, and the daemon keeps it up to date */
    bool stores_band;        /* it keeps its band through a reboot */
    double announce_wait_s;  /* how long a move may take after SWITCH_PENDING */
    const char *cannot_move; /* a literal that ends "only measures, as ...", while the owner must ask for no switch */
    const char *occupied;    /* a literal that ends "waits while ...", when it is not ready and that is no fault */
    const char *note;   /* a literal with whole sentences: what to know before acting on its scans; it may be NULL */
    bool band_forced;   /* the radio had to take its present band, as after radar; so that is not the owner's */
    uint8_t owner_band; /* set by the daemon: where the radio's owner left it; 0 if that is not known */
    double signal_mw;   /* the cluster's own signal at its members; 0 if the radio does not know it */
    uint32_t heard;     /* other transmitters in the last valid scan, where the radio can count them */
    uint32_t revisions; /* counts the scans that showed earlier ones to have missed a lasting transmitter */
    const struct burst_counters *bursts; /* NULL for a radio without bursts */
    struct warnings warnings;
};

/* The owner has at most one scan or switch under way, and each gets exactly one answer in bounded time. */
struct radio_ops {
    /* For --once: fills in what the user left out and the host can tell. It may be NULL. */
    bool (*discover)(struct config *config, struct error *error);

    /* Finds what create would refuse, without touching hardware or the network. */
    bool (*check)(const struct config *config, struct error *error);

    /* config outlives the radio. Hardware that is absent is no failure: warn, and wait for it. On a reload, previous
     * is the radio of the same type that this one replaces, which is destroyed afterwards; else it is NULL. */
    struct radio *(*create)(struct event_base *base, const struct config *config, const struct radio_events *events,
                            const struct radio *previous, struct error *error);

    /* Abandons whatever is under way. */
    void (*destroy)(struct radio *radio);

    void (*scan)(struct radio *radio);

    /* An urgent switch is one that an operator asked for. */
    void (*switch_band)(struct radio *radio, uint8_t band, bool urgent);

    /* NULL for a radio whose transmitter is not ours to silence. */
    void (*mute)(struct radio *radio, bool muted);

    /* The rest may be NULL. */

    /* While a move is announced: looks up the true band, and tells of a change as usual. */
    void (*poll)(struct radio *radio);

    /* For --once: adds what only this radio knows to the finished advice. Each string that it appends to the array
     * "notes" is printed as a line below the verdict. */
    void (*annotate)(const struct radio *radio, const struct scan *mean, json_t *advice);

    /* An array of the transmitters that it hears. */
    json_t *(*heard)(const struct radio *radio);

    /* An array of the senders whose datagrams it refuses. */
    json_t *(*rejected)(const struct radio *radio);

    /* An object with the settings that all radios of a site must share. */
    json_t *(*site)(const struct radio *radio);
};

extern const struct radio_ops multicast_radio_ops;
extern const struct radio_ops exec_radio_ops;
extern const struct radio_ops wifi_radio_ops;

/* For someone who waits for a scan, and has seen so many in a row end without figures: why to give up, or NULL. */
const char *scan_failure(enum scan_result result, uint64_t tries);

/* Sets error to what, followed by all that the radio knows to be wrong. */
void radio_explain(const struct radio *radio, const char *what, struct error *error);

/* The emulated radio: it sends bursts on its band's multicast group, and a scan sums the power of those it hears. */
#include <errno.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/units.h"
#include "daemon/radio/multicast/address.h"
#include "daemon/radio/multicast/antenna.h"
#include "daemon/radio/multicast/describe.h"
#include "daemon/radio/multicast/dwell.h"
#include "daemon/radio/multicast/silence.h"
#include "daemon/timer.h"

/* A scan empties its socket by the clock, since waking for each datagram costs more than handling it. The pause
 * adapts so that a drain finds a quarter of what a default buffer holds. */
#define DRAIN_TARGET 64.0
#define DRAIN_PAUSE_MIN_S 0.0005
#define DRAIN_PAUSE_MAX_S 0.05
#define DRAIN_PAUSE_GROWTH 1.5
/* A flood must leave the event loop time for other work. */
#define DRAIN_LIMIT 512

#define INTERFACE_POLL_S 1.0
/* An interface that has just come up hears only part of the site, until addresses and memberships have spread. */
#define INTERFACE_WARM_UP_S 2.0

#define LOSS_WARNED 0.2
#define LOSS_CLEARED 0.1

/* What outlasts a reload, beside the roster. */
struct memory {
    struct burst_counters counters;
    struct dwell dwell;
    struct silence silence;
    struct rng rng;
    double drain_pause_s;
    double usable_from_s;
    bool muted;
};

struct multicast {
    struct radio radio;
    const struct config *config;
    struct antenna antenna;
    struct medium *medium;
    struct roster roster;
    struct memory kept;
    struct timer burst_timer, drain_timer, interface_timer;
    bool scanning, attached;
    bool sent_in_scan, echo_in_scan, stray_in_scan;
};

static struct multicast *from_radio(struct radio *radio)
{
    return (struct multicast *)radio;
}

static bool interface_is_usable(struct multicast *self, double now_s)
{
    struct error error;
    const bool was_attached = self->attached;
    self->attached = medium_attach(self->medium, &error);
    timer_set(&self->interface_timer, now_s + INTERFACE_POLL_S * (self->attached ? 10 : 1));
    if (!self->attached) {
        self->kept.usable_from_s = INFINITY;
        warnings_raise(&self->radio.warnings, "interface", "%s; until then the cluster keeps its band", error.text);
        return false;
    }
    if (medium_lacks_address(self->medium))
        warnings_raise(&self->radio.warnings, "address",
                       "interface %s has no IPv4 address, so other hosts drop this cluster's bursts; give it one with "
                       "\"ip address add\", or use an IPv6 multicast.group",
                       self->config->multicast.interface);
    else
        warnings_clear(&self->radio.warnings, "address");
    if (!was_attached && isinf(self->kept.usable_from_s))
        self->kept.usable_from_s = now_s + INTERFACE_WARM_UP_S;
    if (now_s < self->kept.usable_from_s)
        return false;
    warnings_clear(&self->radio.warnings, "interface");
    return true;
}

static void on_interface_timer(void *context)
{
    interface_is_usable(context, clock_now_s());
}

static void send_burst(struct multicast *self, double now_s)
{
    uint8_t bytes[BURST_BYTES];
    self->antenna.own.counter++;
    burst_encode(&self->antenna.own, self->radio.band, &self->antenna.keyring.keys[0], bytes);
    const uint16_t group = group_to_send(self->config, self->config->cluster.position, self->radio.band);
    if (medium_send(self->medium, group, bytes, sizeof bytes)) {
        self->kept.counters.sent++;
        self->sent_in_scan = true;
        warnings_clear(&self->radio.warnings, "send");
        return;
    }
    const int cause = errno;
    if (self->attached && interface_is_usable(self, now_s))
        warnings_raise(&self->radio.warnings, "send",
                       "cannot send bursts on interface %s: %s; check its address and the firewall",
                       self->config->multicast.interface, strerror(cause));
}

static void note_delay(struct multicast *self, const struct timer *timer, double now_s)
{
    struct dwell *const dwell = &self->kept.dwell;
    if (self->scanning)
        dwell_note_delay(dwell, &self->config->multicast, now_s - fmax(timer->due_s, dwell->began_s));
}

static void on_burst_timer(void *context)
{
    struct multicast *const self = context;
    const double now_s = clock_now_s(), interval_s = self->config->multicast.burst_interval_s;
    note_delay(self, &self->burst_timer, now_s);
    send_burst(self, now_s);
    /* Missed bursts are not made up for, and the phase is kept, so a stall does not line the emitters up. */
    timer_set(&self->burst_timer, now_s + interval_s - fmod(fmax(now_s - self->burst_timer.due_s, 0), interval_s));
}

/* The first burst goes at once. The rest take a random phase, or clusters started together would send together. */
static void restart_bursts(struct multicast *self)
{
    timer_stop(&self->burst_timer);
    if (self->kept.muted || !self->radio.band || self->config->radio.listen_only)
        return;
    const double now_s = clock_now_s();
    send_burst(self, now_s);
    timer_set(&self->burst_timer, now_s + self->config->multicast.burst_interval_s * rng_uniform(&self->kept.rng));
}

static void measure(struct multicast *self, struct scan *scan)
{
    const struct band_list *const bands = &self->radio.bands;
    const struct channel *const channel = &self->config->channel;
    double by_number_mw[BAND_NUMBERS] = {0}, sent_mw[BANDS_MAX], reading_mw[BANDS_MAX];
    roster_end_scan(&self->roster, by_number_mw);
    for (size_t i = 0; i < bands->count; i++)
        sent_mw[i] = by_number_mw[bands->numbers[i]];
    channel_measure(channel, bands, sent_mw, from_db(channel->noise_floor_dbm), &self->kept.rng, reading_mw);
    for (size_t i = 0; i < bands->count; i++)
        scan->power_mw[bands->numbers[i]] = reading_mw[i];
    scan_cost_by_power(scan);
    scan->exact = channel->fading_db == 0;
    self->radio.heard = self->roster.audible;
    if (self->antenna.twin_band)
        self->radio.band = self->antenna.twin_band;
}

static void diagnose(struct multicast *self)
{
    struct burst_counters *const counters = &self->kept.counters;
    struct warnings *const warnings = &self->radio.warnings;
    silence_end_scan(&self->kept.silence, &self->antenna.rejects, self->roster.heard, &self->config->multicast,
                     warnings);
    counters->loss = self->kept.dwell.loss;
    counters->dwell_s = self->kept.dwell.length_s;
    if (counters->loss > LOSS_WARNED)
        warnings_raise(warnings, "loss",
                       "the network loses bursts; about %.0f %% are missing or out of order, so a scan lasts %s",
                       100 * counters->loss, format_duration(counters->dwell_s).text);
    else if (counters->loss < LOSS_CLEARED)
        warnings_clear(warnings, "loss");
    warnings_clear(warnings, "too_many");
    if (self->stray_in_scan)
        warnings_raise(warnings, "cells",
                       "a cluster sends to other groups than this one would, so some go unheard; give all the same "
                       "multicast.cells and channel.range");
    else
        warnings_clear(warnings, "cells");
    /* Not even our own echo: an interface that was recreated under the same index has lost the memberships. */
    if (self->roster.heard == 0 && self->sent_in_scan && !self->echo_in_scan) {
        medium_detach(self->medium);
        interface_is_usable(self, clock_now_s());
    }
}

static void end_scan(struct multicast *self, enum scan_result result)
{
    self->scanning = false;
    medium_stop_listening(self->medium);
    struct scan scan;
    scan_init(&scan, result);
    if (result == SCAN_VALID) {
        measure(self, &scan);
        diagnose(self);
    }
    self->radio.events.scan_done(self->radio.events.owner, &scan);
}

static void on_datagram(void *context, const struct datagram *datagram)
{
    struct multicast *const self = context;
    const enum reception reception = antenna_receive(&self->antenna, datagram, &self->roster, &self->kept.counters);
    self->echo_in_scan |= reception == RECEIVED_ECHO;
    self->stray_in_scan |= reception == RECEIVED_STRAY;
}

static struct drained drain(struct multicast *self)
{
    const struct drained drained = medium_drain(self->medium, DRAIN_LIMIT, on_datagram, self);
    const double factor = fmin(DRAIN_TARGET / ((double)drained.count + 1), DRAIN_PAUSE_GROWTH);
    /* With cells, each drain asks nine sockets, and each holds only a few bursts even after a whole interval. */
    const struct multicast_config *const config = &self->config->multicast;
    const double most_s = fmax(DRAIN_PAUSE_MAX_S, config->cells ? config->burst_interval_s : 0);
    self->kept.drain_pause_s = fmin(fmax(self->kept.drain_pause_s * factor, DRAIN_PAUSE_MIN_S), most_s);
    return drained;
}

static void on_drain_timer(void *context)
{
    struct multicast *const self = context;
    const struct multicast_config *const config = &self->config->multicast;
    struct dwell *const dwell = &self->kept.dwell;
    const double now_s = clock_now_s();
    note_delay(self, &self->drain_timer, now_s);
    const uint64_t turned_away = self->kept.counters.rejected[REJECTED_TOO_MANY];
    const struct drained drained = drain(self);
    const bool behind = drained.more;
    if (self->kept.counters.rejected[REJECTED_TOO_MANY] > turned_away) {
        warnings_raise(&self->radio.warnings, "too_many",
                       "more than %d senders heard, so scans are discarded; split the site across groups or ports",
                       ROSTER_LIMIT);
        end_scan(self, SCAN_FAILED);
        return;
    }
    if (drained.overflowed || (behind && now_s > dwell->until_s + config->dwell_s)) {
        end_scan(self, SCAN_OVERFLOWED);
        return;
    }
    /* A process that is stopped in the middle of a drain must not pass off old figures as new. */
    dwell_note_delay(dwell, config, clock_now_s() - now_s);
    const enum dwell_verdict verdict = behind ? DWELL_GO_ON : dwell_judge(dwell, config, &self->roster, now_s);
    if (verdict == DWELL_GO_ON)
        timer_set(&self->drain_timer, behind ? now_s : fmin(now_s + self->kept.drain_pause_s, dwell->until_s));
    else if (verdict == DWELL_STALLED)
        end_scan(self, SCAN_STALLED);
    else
        end_scan(self, interface_is_usable(self, now_s) ? SCAN_VALID : SCAN_FAILED);
}

static void multicast_scan(struct radio *radio)
{
    struct multicast *const self = from_radio(radio);
    struct error error;
    if (!interface_is_usable(self, clock_now_s())) {
        end_scan(self, SCAN_FAILED);
        return;
    }
    if (!medium_listen(self->medium, &error)) {
        warnings_raise(&radio->warnings, "port", "%s", error.text);
        end_scan(self, SCAN_FAILED);
        return;
    }
    warnings_clear(&radio->warnings, "port");
    const double now_s = clock_now_s();
    self->scanning = true;
    self->sent_in_scan = self->echo_in_scan = self->stray_in_scan = false;
    roster_begin_scan(&self->roster);
    rejects_begin_scan(&self->antenna.rejects);
    dwell_begin(&self->kept.dwell, &self->config->multicast, now_s);
    timer_set(&self->drain_timer, fmin(now_s + self->kept.drain_pause_s, self->kept.dwell.until_s));
}

static void multicast_switch(struct radio *radio, uint8_t band, bool urgent)
{
    (void)urgent;
    radio->band = band;
    restart_bursts(from_radio(radio));
    radio->events.switch_done(radio->events.owner, SWITCH_DONE);
}

static void multicast_mute(struct radio *radio, bool muted)
{
    from_radio(radio)->kept.muted = muted;
    restart_bursts(from_radio(radio));
}

static json_t *multicast_heard(const struct radio *radio)
{
    const struct multicast *const self = (const struct multicast *)radio;
    return describe_heard(&self->roster, &self->antenna.links, clock_now_s());
}

static json_t *multicast_rejected(const struct radio *radio)
{
    return describe_rejected(&((const struct multicast *)radio)->antenna.rejects, clock_now_s());
}

static json_t *multicast_site(const struct radio *radio)
{
    return describe_site(&((const struct multicast *)radio)->antenna);
}

static bool multicast_check(const struct config *config, struct error *error)
{
    struct antenna antenna;
    if (!address_check(config, error) || !antenna_open(&antenna, config, error))
        return false;
    struct error deafness;
    if (antenna_is_deaf(&antenna, &deafness))
        log_warning("%s", deafness.text);
    antenna_close(&antenna);
    return true;
}

static void multicast_destroy(struct radio *radio)
{
    struct multicast *const self = from_radio(radio);
    timer_close(&self->burst_timer);
    timer_close(&self->drain_timer);
    timer_close(&self->interface_timer);
    medium_destroy(self->medium);
    antenna_close(&self->antenna);
    roster_free(&self->roster);
    free(self);
}

/* To the other clusters, a reloaded radio is the same emitter. */
static void inherit(struct multicast *self, const struct multicast *previous)
{
    self->kept = previous->kept;
    self->kept.silence.usual_heard = 0;
    self->roster = roster_copy(&previous->roster);
    self->antenna.rejects = rejects_copy(&previous->antenna.rejects);
    self->antenna.own.nonce = previous->antenna.own.nonce;
    self->antenna.own.counter = previous->antenna.own.counter;
    self->radio.warnings = previous->radio.warnings;
    self->radio.heard = previous->radio.heard;
    if (band_list_index(&self->radio.bands, previous->radio.band) != NO_BAND)
        self->radio.band = previous->radio.band;
}

static struct radio *multicast_create(struct event_base *base, const struct config *config,
                                      const struct radio_events *events, const struct radio *previous,
                                      struct error *error)
{
    struct multicast *const self = xcalloc(1, sizeof *self);
    self->radio = (struct radio){.ops = &multicast_radio_ops,
                                 .events = *events,
                                 .ready = true,
                                 .bands = config->cluster.bands,
                                 .signal_mw = from_db(config->cluster.tx_power_dbm),
                                 .bursts = &self->kept.counters};
    self->config = config;
    self->kept = (struct memory){.counters.dwell_s = config->multicast.dwell_s, .drain_pause_s = DRAIN_PAUSE_MIN_S};
    randombytes_buf(&self->kept.rng, sizeof self->kept.rng);
    timer_open(&self->burst_timer, base, on_burst_timer, self);
    timer_open(&self->drain_timer, base, on_drain_timer, self);
    timer_open(&self->interface_timer, base, on_interface_timer, self);
    if (!address_check(config, error) || !antenna_open(&self->antenna, config, error) ||
        !(self->medium = medium_create(config, error))) {
        multicast_destroy(&self->radio);
        return NULL;
    }
    if (previous)
        inherit(self, (const struct multicast *)previous);
    struct error deafness;
    if (antenna_is_deaf(&self->antenna, &deafness))
        warnings_raise(&self->radio.warnings, "no_links", "%s", deafness.text);
    else
        warnings_clear(&self->radio.warnings, "no_links");
    interface_is_usable(self, clock_now_s());
    restart_bursts(self);
    return &self->radio;
}

const struct radio_ops multicast_radio_ops = {
    .check = multicast_check,
    .create = multicast_create,
    .destroy = multicast_destroy,
    .scan = multicast_scan,
    .switch_band = multicast_switch,
    .mute = multicast_mute,
    .heard = multicast_heard,
    .rejected = multicast_rejected,
    .site = multicast_site,
};

#include "daemon/radio/wifi/scanner.h"

#include <errno.h>
#include <string.h>

#include "common/clock.h"
#include "common/units.h"
#include "daemon/radio/wifi/coexistence.h"

/* The kernel counts an entry's age in ticks of up to 10 ms. */
#define AGE_SLACK_S 0.02

static void rest(struct scanner *self)
{
    timer_set(&self->timer, clock_now_s() + self->waits->rest_s);
}

static void end(struct scanner *self, int failure)
{
    self->tries = 0;
    self->done(self->owner, failure);
}

static void retry_or_fail(struct scanner *self, int failure)
{
    if ((failure == EBUSY || failure == ECANCELED) && ++self->tries < self->waits->scan_tries)
        rest(self);
    else
        end(self, failure);
}

/* On its own channel alone, an access point can listen without leaving its clients. */
static bool is_at_home(const struct scanner *self)
{
    return self->next == 0 && !self->on_station;
}

static void start_batch(struct scanner *self)
{
    /* On a station, the driver itself returns to the router between two channels. */
    const size_t most = self->on_station   ? BANDS_MAX
                        : is_at_home(self) ? 1
                                           : (size_t)self->config->wifi.channels_per_scan;
    const size_t left = self->visits.count - self->next;
    self->batch_size = left < most ? left : most;
    self->visited = false;
    self->driver->ops->list_survey(self->driver);
    if (is_at_home(self))
        traffic_begin(&self->traffic, self->driver, self->own, clock_now_s());
    const int failure =
        self->driver->ops->start_scan(self->driver, self->visits.numbers + self->next, self->batch_size);
    if (failure) {
        retry_or_fail(self, failure);
        return;
    }
    self->away = true;
    timer_set(&self->timer, clock_now_s() + self->waits->batch_s);
}

static void on_timer(void *context)
{
    struct scanner *const self = context;
    if (self->away) {
        scanner_abandon(self);
        end(self, ETIMEDOUT);
    } else {
        start_batch(self);
    }
}

static void on_network(void *owner, const struct network *network)
{
    struct scanner *const self = owner;
    const double now_s = clock_now_s();
    /* The kernel keeps what earlier scans heard for half a minute, and a slow network is worth having from those. */
    if (now_s - network->age_s >= self->began_s || network_is_slow(network))
        neighbours_note(&self->neighbours, network, now_s);
}

/* A station cannot tell its router's traffic from that of the neighbours. */
static bool hears_router(const struct scanner *self, uint8_t channel)
{
    struct span visited;
    return self->on_station && self->home.primary &&
           span_at(span_ghz(&self->home), channel, SUBCHANNEL_MHZ, 0, &visited) &&
           span_overlap(&self->home, &visited) > 0;
}

/* The figure of a channel that was not just visited may be of any age. */
static void on_survey(void *owner, const struct survey *survey)
{
    struct scanner *const self = owner;
    if (!memchr(self->visits.numbers + self->next, survey->channel, self->batch_size))
        return;
    if (!self->visited) {
        busy_note_before(&self->busy, survey);
        return;
    }
    noise_note(&self->noise, survey);
    if (is_at_home(self))
        busy_note_home(&self->busy, survey);
    else if (!hears_router(self, survey->channel))
        busy_note_away(&self->busy, survey);
}

static void on_scan_ended(void *owner, const struct channel_set *covered)
{
    struct scanner *const self = owner;
    if (!self->away) {
        /* The scan that was in our way is over. */
        if (self->tries > 0)
            timer_set(&self->timer, 0);
        return;
    }
    self->away = false;
    timer_stop(&self->timer);

    /* Both lists are read now, since the kernel soon forgets a network, and the next batch may clear the survey. */
    const int failure = covered ? self->driver->ops->list_networks(self->driver) : ECANCELED;
    if (failure) {
        retry_or_fail(self, failure);
        return;
    }
    if (is_at_home(self) && traffic_was_slight(&self->traffic, self->driver, self->own))
        self->busy.own = 0;
    self->visited = true;
    self->driver->ops->list_survey(self->driver);
    for (size_t i = 0; i < self->batch_size; i++) {
        const uint8_t channel = self->visits.numbers[self->next + i];
        self->covered.has[channel] = covered->has[channel];
    }
    self->next += self->batch_size;
    self->tries = 0;
    if (self->next < self->visits.count)
        rest(self);
    else
        end(self, 0);
}

void scanner_open(struct scanner *self, struct event_base *base)
{
    self->driver->events = (struct driver_events){on_scan_ended, on_network, on_survey, self};
    timer_open(&self->timer, base, on_timer, self);
}

void scanner_close(struct scanner *self)
{
    scanner_abandon(self);
    timer_close(&self->timer);
}

void scanner_start(struct scanner *self, const struct plan *plan)
{
    self->home = plan->home;
    self->visits = plan->visits;
    self->next = self->tries = 0;
    self->began_s = clock_now_s() - AGE_SLACK_S;
    self->covered = (struct channel_set){0};
    self->noise = (struct noise){0};
    busy_init(&self->busy);
    if (!plan->home.primary)
        self->busy.own = 0;
    timer_set(&self->timer, self->began_s);
}

void scanner_abandon(struct scanner *self)
{
    if (self->away)
        self->driver->ops->abort_scan(self->driver);
    self->away = false;
    self->tries = 0;
    timer_stop(&self->timer);
}

static bool covers(const struct channel_set *covered, const struct span *span)
{
    for (int i = 0; i < span_subchannel_count(span); i++)
        if (!covered->has[span_subchannel(span, i)])
            return false;
    return span->primary != 0;
}

uint32_t scanner_total(struct scanner *self, const struct plan *plan, struct scan *scan)
{
    const uint32_t radios = neighbours_settle(&self->neighbours, self->own, self->began_s);
    const double floor_mw = from_db(self->config->channel.noise_floor_dbm);
    scan_init(scan, SCAN_VALID);
    scan->unit = COST_AIRTIME;
    for (size_t band = 1; band < BAND_NUMBERS; band++) {
        const struct span *const span = &plan->spans[band];
        /* A channel that is out of reach for now must not win. */
        if (!covers(&self->covered, span) || (plan->unchecked.has[band] && self->own->has_clients) ||
            (band != plan->home.primary && coexistence_objector(&self->neighbours, span)))
            continue;
        const double noise_mw = noise_power_mw(&self->noise, plan, span, floor_mw);
        struct contention contention =
            neighbours_on(&self->neighbours, span, busy_share(&self->busy, plan, span), &plan->home, self->busy.own);
        if (!self->config->wifi.match_primary)
            contention.colliders = contention.unmatched = 0;
        scan->power_mw[band] = contention.power_mw + noise_mw;
        scan->airtime[band] = airtime_total(&contention, noise_mw / span_subchannel_count(span));
        scan->cost[band] = scan->airtime[band].cost;
    }
    if (self->config->wifi.cost == WIFI_COST_POWER)
        scan_cost_by_power(scan);
    return radios;
}

static const char *cure_for(const struct scanner *self, const struct device *device, int failure)
{
    if (failure == EPERM)
        return self->on_station ? "run this with sudo"
                                : "ddfad needs CAP_NET_ADMIN, which sudo or the drop-in wifi.conf grants";
    if (self->on_station && (failure == ENETDOWN || failure == ERFKILL))
        return "switch Wi-Fi on";
    if (self->on_station && (failure == EBUSY || failure == ECANCELED))
        return "another program scans without a pause, so try again in a minute";
    if (!self->on_station && failure == EOPNOTSUPP)
        return "this driver cannot scan while it serves clients, as is known of iwlwifi, mt7921 and mt7925";
    if (failure == EBUSY && span_has_radar(&self->home, device))
        return "outside Europe, a radio that watches for radar may not leave its channel, so ddfad leaves it there";
    if (failure == EBUSY)
        return "another program may be scanning, or the driver cannot while it serves clients";
    return "the kernel's log may say why";
}

void scanner_warn(const struct scanner *self, const struct device *device, int failure, struct warnings *warnings)
{
    warnings_raise(warnings, "scan_failed", "cannot scan on %s: %s; %s", self->config->wifi.interface,
                   strerror(failure), cure_for(self, device, failure));
}

#include "daemon/radio/wifi/scanner.h"

#include <errno.h>
#include <string.h>

#include "common/clock.h"
#include "common/units.h"

/* Another program's scan or a channel switch keeps the driver busy for a moment only. */
#define TRIES_MAX 4

/* The kernel counts an entry's age in ticks of up to 10 ms. */
#define AGE_SLACK_S 0.02

static void rest(struct scanner *self)
{
    timer_set(&self->timer, clock_now_s() + self->waits->rest_s);
}

static void retry_or_fail(struct scanner *self, int failure)
{
    if ((failure == EBUSY || failure == ECANCELED) && ++self->tries < TRIES_MAX)
        rest(self);
    else
        self->done(self->owner, failure);
}

static void start_batch(struct scanner *self)
{
    /* On its own channel alone, the radio can listen without leaving its clients. */
    const size_t most = self->next == 0 ? 1 : (size_t)self->config->wifi.channels_per_scan;
    const size_t left = self->visits.count - self->next;
    self->batch_size = left < most ? left : most;
    self->visited = false;
    self->driver->ops->list_survey(self->driver);
    if (self->next == 0)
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
        self->done(self->owner, ETIMEDOUT);
    } else {
        start_batch(self);
    }
}

static void on_network(void *owner, const struct network *network)
{
    struct scanner *const self = owner;
    const double now_s = clock_now_s();
    if (now_s - network->age_s >= self->began_s)
        neighbours_note(&self->neighbours, network, now_s);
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
    (self->next == 0 ? busy_note_home : busy_note_away)(&self->busy, survey);
}

static void on_scan_ended(void *owner, const struct channel_set *covered)
{
    struct scanner *const self = owner;
    if (!self->away)
        return;
    self->away = false;
    timer_stop(&self->timer);

    /* Both lists are read now, since the kernel soon forgets a network, and the next batch may clear the survey. */
    const int failure = covered ? self->driver->ops->list_networks(self->driver) : ECANCELED;
    if (failure) {
        retry_or_fail(self, failure);
        return;
    }
    if (self->next == 0 && traffic_was_slight(&self->traffic, self->driver, self->own))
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
        self->done(self->owner, 0);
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
    self->visits = plan->visits;
    self->next = self->tries = 0;
    self->began_s = clock_now_s() - AGE_SLACK_S;
    self->covered = (struct channel_set){0};
    self->noise = (struct noise){0};
    busy_init(&self->busy);
    timer_set(&self->timer, self->began_s);
}

void scanner_abandon(struct scanner *self)
{
    if (self->away)
        self->driver->ops->abort_scan(self->driver);
    self->away = false;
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
        if (!covers(&self->covered, span) || (plan->unchecked.has[band] && self->own->has_clients))
            continue;
        const double noise_mw = noise_power_mw(&self->noise, plan, span, floor_mw);
        const struct contention contention =
            neighbours_on(&self->neighbours, span, busy_share(&self->busy, plan, span), &plan->home, self->busy.own);
        scan->power_mw[band] = contention.power_mw + noise_mw;
        scan->airtime[band] = airtime_total(&contention, noise_mw / span_subchannel_count(span));
        scan->cost[band] = scan->airtime[band].cost;
    }
    if (self->config->wifi.cost == WIFI_COST_POWER)
        scan_cost_by_power(scan);
    return radios;
}

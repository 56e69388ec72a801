#include "daemon/radio/wifi/station.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/memory.h"
#include "daemon/radio/wifi/report.h"
#include "daemon/radio/wifi/scanner.h"

/* One request holds all channels, and the driver serves the connection between them. */
#define WHOLE_SCAN_S 40.0
#define FRESH_STARTS_MAX 2

struct station {
    struct radio radio;
    const struct config *config;
    struct waits waits;
    struct driver *driver;
    struct network router;   /* zeroed if there is none */
    struct ap_status status; /* what hostapd would say of it */
    struct device device;
    struct plan plan;
    struct scanner scanner;
    unsigned fresh_starts_left; /* before the first result, a change of router only starts the scan again */
};

/* A laptop's card is often barred from starting a network or from using a width where the router is not. Which
 * channels exist, and their power and radar, are the law of the place. */
static void take_routers_view(struct device *device, const struct span *home)
{
    for (size_t channel = 1; channel < BAND_NUMBERS; channel++) {
        const struct channel_rules rules = device->channels[channel];
        device->channels[channel] = (struct channel_rules){.enabled = rules.enabled,
                                                           .radar = rules.radar,
                                                           .radar_cleared = span_holds(home, (uint8_t)channel),
                                                           .indoor_only = rules.indoor_only,
                                                           .power_limit_dbm = rules.power_limit_dbm};
    }
}

static int make_plan(struct station *self)
{
    const struct span *const home = &self->router.span;
    int failure = self->driver->ops->find_router(self->driver, &self->router);
    if (failure && failure != ENOTCONN)
        return failure;
    self->driver->ghz = self->router.connected ? span_ghz(home) : 0;
    failure = self->driver->ops->describe(self->driver, 0, &self->device);
    if (failure)
        return failure;
    take_routers_view(&self->device, home);
    self->status = (struct ap_status){.mode.span = *home, .has_clients = true, .network_count = self->router.connected};
    memcpy(self->status.networks[0].address, self->router.address, ADDRESS_BYTES);
    if (self->router.connected)
        plan_make(&self->plan, &(struct plan_request){.mode = &self->status.mode,
                                                      .device = &self->device,
                                                      .config = self->config,
                                                      .watches_radar = span_has_radar(home, &self->device)});
    else
        plan_make_homeless(&self->plan, &self->device, self->config);
    return 0;
}

static bool get_ready(struct station *self)
{
    struct radio *const radio = &self->radio;
    const char *const interface = self->config->wifi.interface;
    const int failure = make_plan(self);
    radio->band = self->plan.home.primary;
    radio->spectrum_ghz = self->driver->ghz;
    radio->bands = plan_bands(&self->plan);
    radio->ready = !failure && radio->bands.count > 0;
    if (failure)
        warnings_raise(&radio->warnings, "scan_failed", "nl80211 does not describe %s: %s; check wifi.interface",
                       interface, strerror(failure));
    else if (!radio->ready)
        warnings_raise(&radio->warnings, "no_choice",
                       "%s can listen on none of the channels; check cluster.bands and wifi.chanlist", interface);
    else
        plan_warn(&self->plan, interface, &radio->warnings);
    return radio->ready;
}

static void station_scan(struct radio *radio)
{
    struct station *const self = (struct station *)radio;
    scanner_start(&self->scanner, &self->plan);
    /* Its other networks are known by their likeness to it, even if the driver keeps its beacons to itself. */
    if (self->router.connected)
        neighbours_note(&self->scanner.neighbours, &self->router, clock_now_s());
}

/* The station may have roamed, and the scan may have brought newer word of the router's channel and width. */
static bool has_same_router(const struct station *self)
{
    struct network now = {0};
    self->driver->ops->find_router(self->driver, &now);
    return !self->router.connected ||
           (memcmp(now.address, self->router.address, ADDRESS_BYTES) == 0 && span_equal(&now.span, &self->router.span));
}

static void on_scanned(void *owner, int failure)
{
    struct station *const self = owner;
    struct radio *const radio = &self->radio;
    struct scan scan;
    scan_init(&scan, SCAN_FAILED);
    if (failure) {
        scanner_warn(&self->scanner, &self->device, failure, &radio->warnings);
    } else if (has_same_router(self)) {
        self->fresh_starts_left = 0;
        radio->heard = scanner_total(&self->scanner, &self->plan, &scan);
        radio->revisions = self->scanner.neighbours.slow_finds;
    } else if (self->fresh_starts_left == 0) {
        warnings_raise(&radio->warnings, "scan_failed", "the connection of %s changed during the scans; run this again",
                       self->config->wifi.interface);
    } else if (get_ready(self)) {
        self->fresh_starts_left--;
        self->scanner.neighbours.count = 0;
        station_scan(radio);
        return;
    }
    radio->events.scan_done(radio->events.owner, &scan);
}

static void station_annotate(const struct radio *radio, const struct scan *mean, json_t *advice)
{
    const struct station *const self = (const struct station *)radio;
    const struct report_scene scene = {self->config, &self->device, &self->plan, &self->scanner.neighbours};
    if (self->router.connected)
        report_router(&scene, &self->router, advice);
    else
        report_ranking(&scene, mean, advice);
}

static void station_destroy(struct radio *radio)
{
    struct station *const self = (struct station *)radio;
    scanner_close(&self->scanner);
    self->driver->ops->destroy(self->driver);
    free(self);
}

struct radio *station_radio_assemble(struct event_base *base, const struct config *config,
                                     const struct radio_events *events, struct driver *driver,
                                     const struct waits *waits)
{
    static const struct radio_ops ops = {
        .destroy = station_destroy, .scan = station_scan, .annotate = station_annotate};
    struct station *const self = xcalloc(1, sizeof *self);
    self->radio = (struct radio){.ops = &ops, .events = *events};
    self->config = config;
    self->driver = driver;
    self->waits = *waits;
    self->waits.batch_s = fmax(waits->batch_s, WHOLE_SCAN_S);
    self->fresh_starts_left = FRESH_STARTS_MAX;
    self->scanner = (struct scanner){.driver = driver,
                                     .config = config,
                                     .waits = &self->waits,
                                     .own = &self->status,
                                     .on_station = true,
                                     .done = on_scanned,
                                     .owner = self};
    scanner_open(&self->scanner, base);
    get_ready(self);
    return &self->radio;
}

#include "daemon/radio/wifi/wifi.h"

#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"
#include "daemon/radio/wifi/access_point.h"
#include "daemon/radio/wifi/coexistence.h"
#include "daemon/radio/wifi/discovery.h"
#include "daemon/radio/wifi/interface.h"
#include "daemon/radio/wifi/report.h"
#include "daemon/radio/wifi/scanner.h"
#include "daemon/radio/wifi/station.h"
#include "daemon/radio/wifi/traffic.h"

/* The longest radar check, on the channels of weather radar, and a margin. */
#define RADAR_CHECK_MAX_S 660.0

/* A scan and a switch share their first two stages. */
enum stage {
    STAGE_IDLE,
    STAGE_WEIGHING, /* the clients' traffic */
    STAGE_CHECKING, /* a fresh status is on its way */
    STAGE_SCANNING,
    STAGE_ASKING,     /* CHAN_SWITCH is out */
    STAGE_ANNOUNCING, /* hostapd said OK, which proves nothing */
    STAGE_CONCLUDING, /* the next status is the verdict */
};

struct wifi_radio {
    struct radio radio;
    const struct config *config;
    struct waits waits;
    struct access_point ap;
    struct hostapd *hostapd;
    struct scanner scanner;
    struct traffic traffic;
    struct timer timer;
    enum stage stage;

    uint8_t target;       /* of the switch under way; 0 in a scan */
    uint8_t origin;       /* the channel on which it was decided; 0 if it is urgent */
    uint8_t checked;      /* the channel of a radar check that we began, until it ends */
    struct error refusal; /* what to say if the verdict is no */
};

static void end_scan(struct wifi_radio *self, const struct scan *scan)
{
    self->stage = STAGE_IDLE;
    self->radio.events.scan_done(self->radio.events.owner, scan);
}

static void end_scan_empty(struct wifi_radio *self, enum scan_result result)
{
    struct scan scan;
    scan_init(&scan, result);
    end_scan(self, &scan);
}

static void end_switch(struct wifi_radio *self, enum switch_result result)
{
    self->stage = STAGE_IDLE;
    self->target = 0;
    timer_stop(&self->timer);
    self->radio.events.switch_done(self->radio.events.owner, result);
}

static void refuse(struct wifi_radio *self, const char *reason)
{
    warnings_raise(&self->radio.warnings, "switch_failed", "%s did not move to channel %u: %s",
                   self->config->wifi.interface, self->target, reason);
    end_switch(self, SWITCH_REFUSED);
}

static void on_scanned(void *owner, int failure)
{
    struct wifi_radio *const self = owner;
    if (failure) {
        scanner_warn(&self->scanner, &self->ap.device, failure, &self->radio.warnings);
        end_scan_empty(self, SCAN_FAILED);
        return;
    }
    struct scan scan;
    self->radio.heard = scanner_total(&self->scanner, &self->ap.plan, &scan);
    self->radio.revisions = self->scanner.neighbours.slow_finds;
    warnings_clear(&self->radio.warnings, "scan_failed");
    access_point_note_scan(&self->ap);
    end_scan(self, &scan);
}

static void conclude_switch(struct wifi_radio *self)
{
    if (self->radio.band != self->target) {
        refuse(self, self->refusal.text);
        return;
    }
    warnings_clear(&self->radio.warnings, "switch_failed");
    end_switch(self, SWITCH_DONE);
}

static void ask_for_switch(struct wifi_radio *self)
{
    struct ap_mode wanted = self->ap.status.mode;
    wanted.span = self->ap.plan.spans[self->target];
    const bool would_drop_clients = self->ap.plan.unchecked.has[self->target] && self->ap.status.has_clients;
    if (self->radio.band == self->target) {
        conclude_switch(self);
    } else if (self->origin && (self->origin != self->radio.band || would_drop_clients)) {
        end_switch(self, SWITCH_POSTPONED);
    } else if (self->ap.cannot_move) {
        refuse(self, self->ap.cannot_move);
    } else if (!wanted.span.primary) {
        refuse(self, "that channel is not open to it now");
    } else if (coexistence_objector(&self->scanner.neighbours, &wanted.span)) {
        refuse(self, "a neighbour forbids 40 MHz there, by the coexistence rule of 802.11n");
    } else if (would_drop_clients) {
        refuse(self, "it needs a radar check there, which would drop the clients; try when there are none");
    } else {
        const struct message_text command = message_format_switch(&wanted, (unsigned)self->config->wifi.switch_beacons);
        self->stage = STAGE_ASKING;
        self->ap.history.asked = self->target;
        hostapd_command(self->hostapd, &command);
    }
}

static void on_answered(void *owner, const char *reply)
{
    struct wifi_radio *const self = owner;
    if (strcmp(reply, "OK") != 0) {
        char shown[32];
        error_format(&self->refusal,
                     "hostapd answered \"%s\"; it does so during a scan or another switch, and when the driver "
                     "refuses, as its log will show",
                     text_printable(shown, sizeof shown, reply));
        self->stage = STAGE_CONCLUDING;
        self->ap.history.refused = true;
        return;
    }
    if (self->ap.plan.unchecked.has[self->target]) {
        self->checked = self->target;
        end_switch(self, SWITCH_PENDING);
        return;
    }
    error_format(&self->refusal, "hostapd agreed, but the switch never ended there; see its log and the kernel's");
    self->stage = STAGE_ANNOUNCING;
    const double announcing_s = (double)self->config->wifi.switch_beacons * self->ap.status.beacon_interval_s;
    timer_set(&self->timer, clock_now_s() + announcing_s + self->waits.grace_s);
}

/* A radar check that we began is over once hostapd is no longer occupied with it, however it ended. */
static void conclude_check(struct wifi_radio *self)
{
    struct radio *const radio = &self->radio;
    const uint8_t channel = self->checked;
    if (!channel || self->ap.occupied)
        return;
    self->checked = 0;
    if (self->ap.up && self->ap.plan.home.primary == channel) {
        warnings_clear(&radio->warnings, "switch_failed");
        return;
    }
    warnings_raise(&radio->warnings, "switch_failed",
                   "%s did not move to channel %u: the radar check did not end there; see hostapd's log",
                   self->config->wifi.interface, channel);
    radio->events.switch_done(radio->events.owner, SWITCH_REFUSED);
}

/* The end of our own switch is told by switch_done alone. */
static void publish(struct wifi_radio *self)
{
    struct radio *const radio = &self->radio;
    const struct access_point *const ap = &self->ap;
    conclude_check(self);
    const uint8_t band = ap->up ? ap->plan.home.primary : radio->band;
    const uint8_t ghz = ap->up ? span_ghz(&ap->plan.home) : radio->spectrum_ghz;
    const struct band_list bands = ap->up ? plan_bands(&ap->plan) : radio->bands;
    const bool forced = ap->up ? ap->history.radar_chose : radio->band_forced;
    const bool changed = radio->ready != ap->up || (band != radio->band && band != self->target) ||
                         ghz != radio->spectrum_ghz || !band_list_equal(&bands, &radio->bands) ||
                         radio->occupied != ap->occupied || radio->cannot_move != ap->cannot_move;
    radio->ready = ap->up;
    radio->band = band;
    radio->band_forced = forced;
    radio->spectrum_ghz = ghz;
    radio->bands = bands;
    radio->occupied = ap->occupied;
    radio->cannot_move = ap->cannot_move;
    if (changed)
        radio->events.changed(radio->events.owner);
}

static void give_up(struct wifi_radio *self)
{
    timer_stop(&self->timer);
    scanner_abandon(&self->scanner);
    if (self->target)
        refuse(self, "the access point went away");
    else if (self->stage != STAGE_IDLE)
        end_scan_empty(self, SCAN_FAILED);
}

static void on_status(void *owner, const char *reply, const struct hostapd_news *news)
{
    struct wifi_radio *const self = owner;
    access_point_update(&self->ap, reply, news, self->radio.owner_band, self->stage == STAGE_CHECKING);
    publish(self);
    if (!self->ap.up) {
        give_up(self);
    } else if (self->stage == STAGE_CHECKING && self->target) {
        ask_for_switch(self);
    } else if (self->stage == STAGE_CHECKING) {
        self->stage = STAGE_SCANNING;
        scanner_start(&self->scanner, &self->ap.plan);
    } else if (self->stage == STAGE_CONCLUDING ||
               (self->stage == STAGE_ANNOUNCING && self->radio.band == self->target)) {
        conclude_switch(self);
    }
}

static void on_lost(void *owner, const struct error *error)
{
    struct wifi_radio *const self = owner;
    access_point_lose(&self->ap, error);
    publish(self);
    give_up(self);
}

static void await_status(struct wifi_radio *self, enum stage stage)
{
    self->stage = stage;
    hostapd_refresh(self->hostapd);
}

static void on_timer(void *context)
{
    struct wifi_radio *const self = context;
    if (self->stage == STAGE_ANNOUNCING)
        await_status(self, STAGE_CONCLUDING);
    else if (!traffic_must_wait(&self->traffic, self->ap.driver, &self->ap.status, &self->config->wifi, clock_now_s()))
        await_status(self, STAGE_CHECKING);
    else if (self->target)
        end_switch(self, SWITCH_POSTPONED);
    else
        end_scan_empty(self, SCAN_POSTPONED);
}

static void begin(struct wifi_radio *self, bool urgent)
{
    if (urgent || !self->config->wifi.busy_kbit_per_s) {
        await_status(self, STAGE_CHECKING);
        return;
    }
    const double now_s = clock_now_s();
    self->stage = STAGE_WEIGHING;
    traffic_begin(&self->traffic, self->ap.driver, &self->ap.status, now_s);
    timer_set(&self->timer, now_s + self->waits.traffic_s);
}

static void wifi_scan(struct radio *radio)
{
    begin((struct wifi_radio *)radio, false);
}

static void wifi_switch(struct radio *radio, uint8_t band, bool urgent)
{
    struct wifi_radio *const self = (struct wifi_radio *)radio;
    self->target = band;
    self->origin = urgent ? 0 : radio->band;
    begin(self, urgent);
}

static bool wifi_check(const struct config *config, struct error *error)
{
    const struct wifi_config *const wifi = &config->wifi;
    if (!*wifi->interface)
        return fail(error, "wifi.interface is empty; name the interface that hostapd serves, like wlan0");
    if (interface_stem_length(wifi->interface) >= IF_NAMESIZE || strpbrk(wifi->interface, "/:, \t"))
        return fail(error, "wifi.interface: \"%s\" is not the name of an interface; give one, like wlan0",
                    wifi->interface);
    if (!*wifi->control_dir || strlen(wifi->control_dir) + 1 + strlen(wifi->interface) >= HOSTAPD_PATH_SIZE)
        return fail(error, "wifi.control_dir: \"%.200s\" cannot hold a socket; give hostapd's ctrl_interface folder",
                    wifi->control_dir);
    for (size_t i = 0; i < config->cluster.bands.count; i++)
        if (!wifi_usual_ghz(config->cluster.bands.numbers[i]))
            return fail(error, "cluster.bands: %u is no Wi-Fi channel; list channels like 36, 40, 44, or write auto",
                        config->cluster.bands.numbers[i]);
    struct channel_set allowed;
    return plan_parse_chanlist(wifi->chanlist, &allowed, error);
}

struct radio *wifi_radio_assemble(struct event_base *base, const struct config *config,
                                  const struct radio_events *events, struct driver *driver, const struct waits *waits)
{
    struct wifi_radio *const self = xcalloc(1, sizeof *self);
    self->radio = (struct radio){.ops = &wifi_radio_ops, .events = *events, .announce_wait_s = RADAR_CHECK_MAX_S};
    self->config = config;
    self->waits = *waits;
    self->ap = (struct access_point){
        .driver = driver, .config = config, .warnings = &self->radio.warnings, .neighbours = &self->scanner.neighbours};
    self->scanner = (struct scanner){.driver = driver,
                                     .config = config,
                                     .waits = &self->waits,
                                     .own = &self->ap.status,
                                     .done = on_scanned,
                                     .owner = self};
    self->traffic.busy_since_s = NAN;
    scanner_open(&self->scanner, base);
    timer_open(&self->timer, base, on_timer, self);

    char *const path = xasprintf("%s/%s", config->wifi.control_dir, config->wifi.interface);
    self->hostapd =
        hostapd_create(base, path, &self->waits, &(struct hostapd_events){on_status, on_answered, on_lost, self});
    free(path);
    return &self->radio;
}

static struct radio *wifi_create(struct event_base *base, const struct config *config,
                                 const struct radio_events *events, const struct radio *previous, struct error *error)
{
    if (!wifi_check(config, error))
        return NULL;
    const struct waits waits = waits_for(config);
    struct driver *const driver = nl80211_create(base, config->wifi.interface);
    if (config->radio.listen_only && wifi_is_station(base, &config->wifi))
        return station_radio_assemble(base, config, events, driver, &waits);
    struct radio *const radio = wifi_radio_assemble(base, config, events, driver, &waits);
    const struct wifi_radio *const old = (const struct wifi_radio *)previous;
    if (old && strcmp(old->config->wifi.interface, config->wifi.interface) == 0) {
        struct wifi_radio *const self = (struct wifi_radio *)radio;
        self->ap.history = old->ap.history;
        self->scanner.neighbours = old->scanner.neighbours;
        radio->owner_band = previous->owner_band;
        self->checked = old->checked;
    }
    return radio;
}

static void wifi_destroy(struct radio *radio)
{
    struct wifi_radio *const self = (struct wifi_radio *)radio;
    hostapd_destroy(self->hostapd);
    scanner_close(&self->scanner);
    timer_close(&self->timer);
    self->ap.driver->ops->destroy(self->ap.driver);
    free(self);
}

static void wifi_annotate(const struct radio *radio, const struct scan *mean, json_t *advice)
{
    (void)mean;
    const struct wifi_radio *const self = (const struct wifi_radio *)radio;
    report_access_point(&self->ap, advice);
}

static json_t *wifi_heard(const struct radio *radio)
{
    return report_heard(&((const struct wifi_radio *)radio)->scanner.neighbours, NEIGHBOURS_MAX);
}

const struct radio_ops wifi_radio_ops = {
    .discover = wifi_discover,
    .check = wifi_check,
    .create = wifi_create,
    .destroy = wifi_destroy,
    .scan = wifi_scan,
    .switch_band = wifi_switch,
    .annotate = wifi_annotate,
    .heard = wifi_heard,
};

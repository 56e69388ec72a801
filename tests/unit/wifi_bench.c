#include "tests/unit/wifi_bench.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/radio/wifi/station.h"

static struct sockaddr_un path_of(const struct bench *bench, const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/%s", bench->folder, name);
    return address;
}

void bench_send_event(struct bench *bench, const char *event)
{
    const struct mock_hostapd *const hostapd = &bench->hostapd;
    sendto(hostapd->fd, event, strlen(event), 0, (const struct sockaddr *)&hostapd->client, hostapd->client_size);
}

static uint8_t ghz_of(const struct bench *bench, uint8_t channel)
{
    return bench->kernel.only_ghz ? bench->kernel.only_ghz : wifi_usual_ghz(channel);
}

void bench_tune(struct bench *bench, uint8_t channel)
{
    bench->hostapd.frequency_mhz = wifi_frequency_mhz(ghz_of(bench, channel), channel);
    bench->kernel.channel = channel;
}

static void serve_switch(struct bench *bench, const char *request)
{
    struct mock_hostapd *const hostapd = &bench->hostapd;
    const enum switch_manner manner = hostapd->manner;
    text_copy(hostapd->last_switch, sizeof hostapd->last_switch, request);
    hostapd->switches_asked++;
    bench_send_event(bench, "<3>AP-STA-CONNECTED 02:00:00:00:09:00");
    if (manner == EXITS) {
        bench_send_event(bench, "<3>CTRL-EVENT-TERMINATING ");
        bench_kill_hostapd(bench);
        return;
    }
    bench_send_event(bench, manner == SAYS_FAIL ? "FAIL\n" : "OK\n");
    if (manner == SAYS_FAIL || manner == SAYS_OK_AND_STAYS)
        return;
    hostapd->frequency_mhz = (int)strtol(strchr(request + strlen("CHAN_SWITCH "), ' '), NULL, 10);
    if (manner == CHECKS_FOR_RADAR) {
        hostapd->state = "DFS";
        bench_send_event(bench, "<3>DFS-CAC-START freq=5260");
        return;
    }
    if (manner != SWITCHES_WITHOUT_EVENTS)
        bench_send_event(bench, "<3>CTRL-EVENT-STARTED-CHANNEL-SWITCH ht_enabled=1");
    if (manner == ANNOUNCES_FOR_EVER)
        return;
    bench->kernel.channel = wifi_number(bench->kernel.driver.ghz, hostapd->frequency_mhz);
    if (bench->kernel.only_ghz == 6) {
        const long centre = (strtol(strstr(request, "freq1=") + strlen("freq1="), NULL, 10) - 5950) / 5;
        snprintf(hostapd->mode, sizeof hostapd->mode,
                 "ieee80211n=1\nieee80211ax=1\nieee80211be=%d\neht_oper_chwidth=0\nhe_oper_centr_freq_seg0_idx=%"
                 "ld\neht_oper_centr_freq_seg0_idx=%ld\n",
                 strstr(request, " eht") != NULL, centre, centre);
    }
    hostapd->secondary = strstr(request, "offset=-1") ? "secondary_channel=-1\n" : "";
    if (manner == SWITCHES_BUT_DROPS_HT)
        hostapd->mode[0] = '\0';
    if (manner != SWITCHES_WITHOUT_EVENTS)
        bench_send_event(bench, "<3>AP-CSA-FINISHED dfs=0");
}

static void serve(evutil_socket_t fd, short what, void *context)
{
    struct bench *const bench = context;
    struct mock_hostapd *const hostapd = &bench->hostapd;
    char text[1024] = "";
    hostapd->client_size = sizeof hostapd->client;
    if (recvfrom(fd, text, sizeof text - 1, 0, (struct sockaddr *)&hostapd->client, &hostapd->client_size) < 0 ||
        hostapd->hangs)
        return;
    if (strcmp(text, "STATUS") == 0) {
        snprintf(text, sizeof text, "state=%s\nfreq=%d\n%s%sbeacon_int=10\nbss[0]=wlan0\nbssid[0]=02:00:00:00:00:00\n",
                 hostapd->state, hostapd->frequency_mhz, hostapd->secondary, hostapd->mode);
        bench_send_event(bench, text);
    } else if (strcmp(text, "GET version") == 0) {
        bench_send_event(bench, hostapd->version);
    } else if (strncmp(text, "CHAN_SWITCH ", strlen("CHAN_SWITCH ")) == 0) {
        serve_switch(bench, text);
    } else {
        bench_send_event(bench, "OK\n");
    }
}

void bench_start_hostapd(struct bench *bench)
{
    struct mock_hostapd *const hostapd = &bench->hostapd;
    const struct sockaddr_un address = path_of(bench, bench->config.wifi.interface);
    unlink(address.sun_path);
    hostapd->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    cr_assert(bind(hostapd->fd, (const struct sockaddr *)&address, sizeof address) == 0);
    hostapd->reader = event_new(bench->base, hostapd->fd, EV_READ | EV_PERSIST, serve, bench);
    event_add(hostapd->reader, NULL);
}

void bench_kill_hostapd(struct bench *bench)
{
    if (!bench->hostapd.reader)
        return;
    event_free(bench->hostapd.reader);
    bench->hostapd.reader = NULL;
    close(bench->hostapd.fd);
}

static int describe(struct driver *driver, uint8_t home, struct device *device)
{
    *device = ((struct mock_driver *)driver)->device;
    for (uint8_t channel = 1; channel < UINT8_MAX; channel++)
        device->channels[channel].enabled &= driver->ghz
                                                 ? wifi_frequency_mhz(driver->ghz, channel) != 0
                                                 : wifi_frequency_mhz(2, channel) || wifi_frequency_mhz(5, channel);
    return 0;
}

static int get_channel(struct driver *driver, uint8_t *channel)
{
    *channel = ((struct mock_driver *)driver)->channel;
    return 0;
}

static int find_router(struct driver *driver, struct network *router)
{
    const struct mock_driver *const mock = (struct mock_driver *)driver;
    *router = (struct network){0};
    for (size_t i = 0; i < mock->network_count; i++)
        if (mock->networks[i].connected)
            *router = mock->networks[i];
    return router->connected ? 0 : ENOTCONN;
}

static int start_scan(struct driver *driver, const uint8_t *channels, size_t count)
{
    struct mock_driver *const mock = (struct mock_driver *)driver;
    if (mock->scan_failures_left > 0) {
        mock->scan_failures_left--;
        return mock->scan_failure;
    }
    mock->scanning = (struct channel_set){0};
    for (size_t i = 0; i < count; i++) {
        mock->scanning.has[channels[i]] = channels[i] != mock->skipped_channel;
        text_append(mock->batches, sizeof mock->batches, "%u%c", channels[i], i + 1 < count ? ' ' : ';');
    }
    for (size_t i = 0; i < mock->survey_count; i++) {
        if (mock->scanning.has[mock->survey[i].channel]) {
            mock->survey[i].active_ms += mock->growth[i].active_ms;
            mock->survey[i].busy_ms += mock->growth[i].busy_ms;
            mock->survey[i].own_ms += mock->growth[i].own_ms;
        }
    }
    if (!mock->never_ends)
        event_active(mock->scan_end, 0, 0);
    return 0;
}

static void end_scan(evutil_socket_t fd, short what, void *context)
{
    struct mock_driver *const mock = context;
    const bool cut_short = mock->scans_to_cut_short > 0;
    mock->scans_to_cut_short -= cut_short;
    mock->driver.events.scan_ended(mock->driver.events.owner, cut_short ? NULL : &mock->scanning);
}

static void abort_scan(struct driver *driver)
{
    ((struct mock_driver *)driver)->aborts++;
}

static int list_networks(struct driver *driver)
{
    const struct mock_driver *const mock = (struct mock_driver *)driver;
    for (size_t i = 0; i < mock->network_count; i++)
        if (mock->scanning.has[mock->networks[i].span.primary])
            driver->events.network(driver->events.owner, &mock->networks[i]);
    return 0;
}

static int list_survey(struct driver *driver)
{
    struct mock_driver *const mock = (struct mock_driver *)driver;
    for (size_t i = 0; !mock->survey_failure && i < mock->survey_count; i++) {
        driver->events.survey(driver->events.owner, &mock->survey[i]);
        if (mock->clears_on_read)
            mock->survey[i].active_ms = mock->survey[i].busy_ms = 0;
    }
    return mock->survey_failure;
}

static int count_traffic(struct driver *driver, const char *interface, uint64_t *bytes)
{
    struct mock_driver *const mock = (struct mock_driver *)driver;
    cr_assert(strcmp(interface, "wlan0") == 0 || strcmp(interface, "guest") == 0);
    *bytes += mock->bytes += mock->bytes_per_read;
    return 0;
}

static void destroy(struct driver *driver)
{
    event_free(((struct mock_driver *)driver)->scan_end);
}

static void on_scan_done(void *owner, const struct scan *scan)
{
    struct bench *const bench = owner;
    bench->scan = *scan;
    bench->answers++;
}

static void on_switch_done(void *owner, enum switch_result result)
{
    struct bench *const bench = owner;
    bench->switched = result;
    bench->answers++;
}

static void on_changed(void *owner)
{
    ((struct bench *)owner)->changes++;
}

struct bench *bench_create(const char *const *settings)
{
    static const struct driver_ops ops = {describe,      get_channel, find_router,   start_scan, abort_scan,
                                          list_networks, list_survey, count_traffic, destroy};
    struct bench *const bench = xcalloc(1, sizeof *bench);
    text_copy(bench->folder, sizeof bench->folder, "/tmp/ddfa-wifi-XXXXXX");
    cr_assert(mkdtemp(bench->folder));
    const int log = open(path_of(bench, "log").sun_path, O_WRONLY | O_CREAT, 0600);
    bench->real_stderr = dup(STDERR_FILENO);
    cr_assert(log >= 0 && dup2(log, STDERR_FILENO) >= 0);
    close(log);

    struct config_source source = {.settings = settings};
    while (settings[source.setting_count])
        source.setting_count++;
    struct error error;
    cr_assert(config_load(&bench->config, &source, &error), "%s", error.text);
    text_copy(bench->config.wifi.control_dir, sizeof bench->config.wifi.control_dir, bench->folder);
    cr_assert(wifi_radio_ops.check(&bench->config, &error), "%s", error.text);

    bench->base = event_base_new();
    bench->waits = (struct waits){
        .poll_s = 60, .reconnect_s = 0.001, .reply_s = 60, .batch_s = 60, .grace_s = 60, .scan_tries = 4};
    bench->hostapd =
        (struct mock_hostapd){.state = "ENABLED", .version = "2.11", .secondary = "", .mode = "ieee80211n=1\n"};
    bench->kernel.driver.ops = &ops;
    bench->kernel.device.announces_switches = true;
    for (uint8_t channel = 1; channel < UINT8_MAX; channel++)
        bench->kernel.device.channels[channel] =
            (struct channel_rules){.enabled = channel != 14, .radar = channel >= 52 && channel <= 144};
    bench_tune(bench, 1);
    bench_start_hostapd(bench);
    return bench;
}

void bench_start(struct bench *bench)
{
    const struct radio_events events = {on_scan_done, on_switch_done, on_changed, bench};
    bench->kernel.scan_end = event_new(bench->base, -1, 0, end_scan, &bench->kernel);
    bench->radio = (bench->kernel.device.is_station ? station_radio_assemble : wifi_radio_assemble)(
        bench->base, &bench->config, &events, &bench->kernel.driver, &bench->waits);
    bench_until(bench, bench->radio->ready || bench->radio->occupied || bench->radio->warnings.count > 0);
}

struct bench *running(struct bench *bench, uint8_t channel, const char *mode)
{
    bench_tune(bench, channel);
    text_copy(bench->hostapd.mode, sizeof bench->hostapd.mode, mode);
    bench_start(bench);
    return bench;
}

void offers(const struct bench *bench, const char *expected)
{
    const struct band_list_text bands = band_list_format(&bench->radio->bands);
    cr_assert(bench->radio->ready);
    cr_assert_str_eq(bands.text, expected);
}

void bench_destroy(struct bench *bench)
{
    bench->radio->ops->destroy(bench->radio);
    bench_kill_hostapd(bench);
    event_base_free(bench->base);
    dup2(bench->real_stderr, STDERR_FILENO);
    close(bench->real_stderr);
    unlink(path_of(bench, bench->config.wifi.interface).sun_path);
    unlink(path_of(bench, "log").sun_path);
    cr_assert(rmdir(bench->folder) == 0);
    free(bench);
}

enum scan_result bench_scan(struct bench *bench)
{
    bench->answers = 0;
    bench->kernel.batches[0] = '\0';
    bench->radio->ops->scan(bench->radio);
    bench_until(bench, bench->answers > 0);
    cr_assert_eq(bench->answers, 1);
    return bench->scan.result;
}

enum switch_result bench_switch(struct bench *bench, uint8_t band, bool urgent)
{
    bench->answers = 0;
    bench->radio->ops->switch_band(bench->radio, band, urgent);
    bench_until(bench, bench->answers > 0);
    cr_assert_eq(bench->answers, 1);
    return bench->switched;
}

double bench_dbm(const struct bench *bench, uint8_t band)
{
    return to_db(bench->scan.power_mw[band]);
}

const char *bench_warning(const struct bench *bench, const char *code)
{
    const struct warnings *const warnings = &bench->radio->warnings;
    for (size_t i = 0; i < warnings->count; i++)
        if (warnings->entries[i].raised && strcmp(warnings->entries[i].code, code) == 0)
            return warnings->entries[i].text;
    return "";
}

unsigned bench_log_lines(const struct bench *bench)
{
    struct error error;
    fflush(stderr);
    char *const log = file_read_text(path_of(bench, "log").sun_path, 1 << 20, &error);
    cr_assert(log, "%s", error.text);
    unsigned lines = 0;
    for (const char *c = log; *c; c++)
        lines += *c == '\n';
    free(log);
    return lines;
}

struct network *bench_add_network(struct bench *bench, uint8_t channel, int width_mhz, double signal_dbm)
{
    struct network *const network = &bench->kernel.networks[bench->kernel.network_count++];
    *network =
        (struct network){{2, 0, 0, 0, (uint8_t)bench->kernel.network_count, 0}, .signal_dbm = signal_dbm, .load = NAN};
    cr_assert(span_at(ghz_of(bench, channel), channel, width_mhz, 1, &network->span));
    return network;
}

void bench_add_survey(struct bench *bench, uint8_t channel, double noise_dbm, double active_ms, double busy_ms)
{
    bench->kernel.survey[bench->kernel.survey_count++] = (struct survey){channel, noise_dbm, active_ms, busy_ms, NAN};
}

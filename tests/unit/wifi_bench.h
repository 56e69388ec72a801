/* A Wi-Fi radio between a mock driver and a mock hostapd, all in one event loop. A test sets the members that describe
 * the world, and reads those that record what the radio did. */
#pragma once

#include <sys/un.h>

#include "daemon/radio/wifi/wifi.h"

#define BENCH_LIST_MAX 16

/* Lines of hostapd's status. */
#define HT40(offset) "ieee80211n=1\nsecondary_channel=" #offset "\n"
#define VHT(offset, code) HT40(offset) "ieee80211ac=1\nvht_oper_chwidth=" #code "\n"
#define HE(offset, code) VHT(offset, code) "ieee80211ax=1\nhe_oper_chwidth=" #code "\n"

#define warns(bench, code, text) cr_assert(strstr(bench_warning(bench, code), text), "%s", bench_warning(bench, code))

enum switch_manner {
    SWITCHES,
    SWITCHES_WITHOUT_EVENTS,
    SWITCHES_BUT_DROPS_HT,
    SAYS_FAIL,
    SAYS_OK_AND_STAYS,
    ANNOUNCES_FOR_EVER,
    CHECKS_FOR_RADAR,
    EXITS,
};

struct mock_hostapd {
    int fd;
    struct event *reader;
    struct sockaddr_un client;
    socklen_t client_size;
    const char *state, *version;
    int frequency_mhz;
    char mode[320];        /* more lines for STATUS */
    const char *secondary; /* the line that a switch puts before those */
    enum switch_manner manner;
    bool hangs;
    char last_switch[160];
    unsigned switches_asked;
};

struct mock_driver {
    struct driver driver;
    struct event *scan_end;
    struct device device;
    uint8_t only_ghz;
    uint8_t channel;
    struct network networks[BENCH_LIST_MAX];
    size_t network_count;
    struct survey survey[BENCH_LIST_MAX];
    size_t survey_count;
    int survey_failure;
    bool clears_on_read;
    struct survey growth[BENCH_LIST_MAX]; /* what each visit adds to the counters of that entry */
    int scan_failure;
    unsigned scan_failures_left, scans_to_cut_short;
    bool never_ends;
    uint8_t skipped_channel;
    uint64_t bytes, bytes_per_read;

    struct channel_set scanning;
    char batches[512]; /* such as "1;2 3 4;" */
    unsigned aborts;
};

struct bench {
    char folder[32];
    int real_stderr;
    struct event_base *base;
    struct config config;
    struct waits waits;
    struct mock_hostapd hostapd;
    struct mock_driver kernel;
    struct radio *radio;

    unsigned answers, changes;
    struct scan scan;
    enum switch_result switched;
};

/* An access point on channel 1 with 802.11n, in a country that has channels 1 to 13, radar on 52 to 144, and 169 to
 * 177. settings ends with NULL. Standard error goes to a file until bench_destroy. */
struct bench *bench_create(const char *const *settings);
#define BENCH(...) bench_create((const char *const[]){"radio.type=wifi", "wifi.interface=wlan0", __VA_ARGS__})
void bench_destroy(struct bench *bench);

/* Makes the radio, which is a laptop's if kernel.device.is_station, and runs until it is ready or has a warning. */
void bench_start(struct bench *bench);

/* The suite's timeout ends a wait in vain. */
#define bench_until(bench, condition)                                                                                  \
    while (!(condition))                                                                                               \
    event_base_loop((bench)->base, EVLOOP_ONCE)

/* Starts it on that channel, with those lines in hostapd's status. */
struct bench *running(struct bench *bench, uint8_t channel, const char *mode);

/* The radio is ready, and offers these bands. */
void offers(const struct bench *bench, const char *expected);

/* Both run until the answer. */
enum scan_result bench_scan(struct bench *bench);
enum switch_result bench_switch(struct bench *bench, uint8_t band, bool urgent);

double bench_dbm(const struct bench *bench, uint8_t band);

/* The text of a raised warning, or "". */
const char *bench_warning(const struct bench *bench, const char *code);
unsigned bench_log_lines(const struct bench *bench);

/* Each gets an address unlike the others'. */
struct network *bench_add_network(struct bench *bench, uint8_t channel, int width_mhz, double signal_dbm);
void bench_add_survey(struct bench *bench, uint8_t channel, double noise_dbm, double active_ms, double busy_ms);

/* Channel numbers lie where they usually do, unless the test has set kernel.only_ghz. */
void bench_tune(struct bench *bench, uint8_t channel);
void bench_send_event(struct bench *bench, const char *event);
void bench_start_hostapd(struct bench *bench);
void bench_kill_hostapd(struct bench *bench);

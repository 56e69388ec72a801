/* What the Wi-Fi radio asks of the kernel. nl80211.c is the real thing; the tests put quirky drivers in its place.
 * Channels are numbers within driver.ghz, and whatever lies outside it is left out. */
#pragma once

#include <event2/event.h>
#include <net/if.h>
#include <stddef.h>

#include "common/bands.h"
#include "common/wifi/spectrum.h"

#define ADDRESS_BYTES 6
#define OWN_NETWORKS_MAX 32
#define NAME_BYTES_MAX 32
#define RADIO_RANGES_MAX 4

/* How long a scan listens on a channel, in time units of 1.024 ms: a little over the usual 100 between two beacons. */
#define DWELL_TU 108

/* What the hardware and the regulatory domain allow on one 20 MHz channel. */
struct channel_rules {
    bool enabled;
    bool listen_only;
    bool radar;
    bool radar_cleared; /* the radio has listened for radar here and found none */
    bool radar_barred;  /* it has found some, within the last half hour */
    bool indoor_only;
    bool no_20, no_40_below, no_40_above, no_80, no_160, no_320, no_he, no_eht;
    double power_limit_dbm;
};

/* An interface that keeps the radio on its channel. */
struct active_interface {
    char name[IF_NAMESIZE];
    enum {
        INTERFACE_ACCESS_POINT,
        INTERFACE_STATION,
        INTERFACE_MESH
    } kind;
};

/* The radio behind an interface. The kernel may show several radios as one device, a wiphy, as on Wi-Fi 7 routers. The
 * channels and interfaces of the other radios are then left out. */
struct device {
    char driver_name[32];
    bool is_station;  /* the interface is a client, or waits for hostapd */
    double power_dbm; /* what it sends with now; 0 if the driver does not tell */
    bool announces_switches;
    bool sets_dwell; /* a scan may say how long to listen */
    struct active_interface interfaces[OWN_NETWORKS_MAX + 1];
    size_t interface_count;
    struct channel_rules channels[BAND_NUMBERS];
    struct {
        uint32_t first_khz, last_khz;
    } ranges[RADIO_RANGES_MAX]; /* that this radio serves; none if it is the wiphy's only one */
    size_t range_count;
};

/* An SSID, which may hold any bytes. That of a hidden network is empty. */
struct network_name {
    uint8_t length;
    uint8_t bytes[NAME_BYTES_MAX];
};

/* One entry of the kernel's list of networks heard. */
struct network {
    uint8_t address[ADDRESS_BYTES];
    struct span span;
    double signal_dbm; /* NAN if the driver gave none */
    double age_s;
    double load; /* the share of time that it says is busy; 0 if it has no clients, and NAN if it does not say */
    struct network_name name;
    uint16_t beacon_interval_tu; /* 0 if it is not known */
    bool forbids_40;             /* it says that it is "40 MHz intolerant" */
    bool connected;              /* our interface is its client */
};

/* One entry of the survey. Each figure is NAN where the driver gave none. */
struct survey {
    uint8_t channel;
    double noise_dbm;
    double active_ms, busy_ms;
    double own_ms; /* of the busy time: sending, and receiving from our own clients */
};

struct channel_set {
    bool has[BAND_NUMBERS];
};

struct driver_events {
    /* covered is NULL if the scan was cut short. Others' scans on the interface end here too. */
    void (*scan_ended)(void *owner, const struct channel_set *covered);
    void (*network)(void *owner, const struct network *network);
    void (*survey)(void *owner, const struct survey *survey);
    void *owner;
};

struct driver {
    const struct driver_ops *ops;
    struct driver_events events;
    uint8_t ghz; /* set by the owner, before any operation; 0 stands for 2.4 and 5 GHz together */
};

/* Each int is 0 or an errno value. */
struct driver_ops {
    /* home, unless it is 0, is a channel of the radio that is meant. */
    int (*describe)(struct driver *driver, uint8_t home, struct device *device);
    int (*get_channel)(struct driver *driver, uint8_t *channel);

    /* The network that a station is connected to, in any part of the spectrum; ENOTCONN if there is none. */
    int (*find_router)(struct driver *driver, struct network *router);

    /* Listens on each channel in turn, and sends nothing. */
    int (*start_scan)(struct driver *driver, const uint8_t *channels, size_t count);
    void (*abort_scan)(struct driver *driver);

    /* Each entry goes to events.network or events.survey before the call returns. */
    int (*list_networks)(struct driver *driver);
    int (*list_survey)(struct driver *driver);

    /* Adds what the present clients of one of the radio's interfaces have sent and received. */
    int (*count_traffic)(struct driver *driver, const char *interface, uint64_t *bytes);

    void (*destroy)(struct driver *driver);
};

/* Touches nothing until it is used, and outlives the interface's removal. interface outlives the driver. */
struct driver *nl80211_create(struct event_base *base, const char *interface);

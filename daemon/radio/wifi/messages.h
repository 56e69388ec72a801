/* The text that passes over hostapd's control socket. */
#pragma once

#include "daemon/radio/wifi/driver.h"

/* How an access point runs, all of which a move has to keep. */
struct ap_mode {
    struct span span;
    bool ht, vht, he, eht;
};

struct own_network {
    char interface[IF_NAMESIZE];
    uint8_t address[ADDRESS_BYTES];
};

struct ap_status {
    const char *occupied; /* a literal that says what hostapd is doing, if it is on its way up; else NULL */
    bool has_checked;     /* for radar, since it started */
    bool has_clients;
    bool multi_link; /* the status is that of one link among several */
    struct ap_mode mode;
    double beacon_interval_s;
    struct own_network networks[OWN_NETWORKS_MAX];
    size_t network_count;
};

enum ap_event {
    AP_EVENT_NONE, /* the message is a reply */
    AP_EVENT_OTHER,
    AP_EVENT_SWITCH_BEGUN,
    AP_EVENT_SWITCH_ENDED, /* also by a stop or a start of the access point */
    AP_EVENT_RADAR,        /* hostapd is about to choose a channel itself */
    AP_EVENT_RADAR_STATE,  /* a check began or ended, or a channel is no longer barred or cleared */
    AP_EVENT_EXITING,
};

enum ap_event message_event(const char *message);

/* Reads the reply to STATUS. Fails, saying why, unless the access point is up on a channel that ddfad can move.
 * status.occupied holds either way. */
bool message_parse_status(const char *message, struct ap_status *status, struct error *error);

struct message_text {
    char text[160];
};

/* The CHAN_SWITCH command. It spells out the whole mode, since hostapd turns off whatever is not named. */
struct message_text message_format_switch(const struct ap_mode *mode, unsigned beacons);

/* Whether the reply to "GET version" names a hostapd that may move only the first of a radio's networks. */
bool message_version_splits_networks(const char *version);

/* Whether the width or any standard of one mode is missing from the other. */
bool ap_mode_lacks(const struct ap_mode *mode, const struct ap_mode *other);

/* For people, such as "80 MHz 802.11n/ac". */
struct message_text ap_mode_describe(const struct ap_mode *mode);

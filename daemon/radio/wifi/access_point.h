/* What is known of the access point, and the warnings that follow from it. */
#pragma once

#include "daemon/radio/radio.h"
#include "daemon/radio/wifi/hostapd.h"
#include "daemon/radio/wifi/plan.h"

/* What hostapd's status does not tell, and is learnt by watching it. Zeroed, nothing is known. */
struct ap_history {
    struct ap_mode configured; /* as it was found, or as someone else last set it */
    struct ap_mode last;
    uint8_t asked;    /* the channel of our own switch, until the access point has changed */
    bool radar_found; /* hostapd has found radar, and has yet to change */
    bool radar_chose; /* the present channel is its choice after that */
    bool watches_radar;
    bool refused; /* hostapd has turned down a switch */
};

struct access_point {
    struct driver *driver;
    const struct config *config;
    struct warnings *warnings;

    struct ap_history history;
    const char *occupied; /* as radio.occupied */

    bool up;                 /* the members below hold */
    const char *cannot_move; /* as radio.cannot_move */
    struct ap_status status;
    struct device device;
    struct plan plan;
};

/* Takes in hostapd's reply to STATUS. The kernel is asked for its channel rules too if they are wanted afresh, or if
 * the channel or the state of radar has changed. */
void access_point_update(struct access_point *ap, const char *reply, const struct hostapd_news *news, bool fresh_rules);

/* hostapd cannot be reached. */
void access_point_lose(struct access_point *ap, const struct error *error);

/* The candidates, or the present channel if there is none. */
struct band_list access_point_bands(const struct access_point *ap);

/* Warns of a scan that ended with that errno value, with the likely cause. */
void access_point_warn_of_scan(const struct access_point *ap, int failure);

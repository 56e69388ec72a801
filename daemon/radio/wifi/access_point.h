/* What is known of the access point, and the warnings that follow from it. */
#pragma once

#include "daemon/radio/radio.h"
#include "daemon/radio/wifi/hostapd.h"
#include "daemon/radio/wifi/neighbours.h"
#include "daemon/radio/wifi/plan.h"

/* What hostapd's status does not tell, and is learnt by watching it. Zeroed, nothing is known. */
struct ap_history {
    struct ap_mode configured; /* as it was found, or as someone else last set it */
    struct ap_mode last;
    uint8_t owner;        /* the channel on which its owner put it */
    uint8_t stated_owner; /* radio.owner_band, as last seen */
    double power_cap_dbm; /* as in struct plan_request */
    uint8_t asked;        /* the channel of our own switch, until the access point has changed */
    bool radar_found;     /* hostapd has found radar, and has yet to change */
    bool radar_chose;     /* the present channel is its choice after that */
    bool watches_radar;
    bool refused; /* hostapd has turned down a switch */
};

struct access_point {
    struct driver *driver;
    const struct config *config;
    struct warnings *warnings;
    const struct neighbours *neighbours;

    struct ap_history history;
    const char *occupied; /* as radio.occupied */

    bool up;                 /* the members below hold */
    const char *cannot_move; /* as radio.cannot_move */
    struct ap_status status;
    struct device device;
    struct plan plan;
};

/* Takes in hostapd's reply to STATUS, and radio.owner_band. The kernel is asked for its channel rules too if they are
 * wanted afresh, or if the channel, the owner's channel or the state of radar has changed. */
void access_point_update(struct access_point *ap, const char *reply, const struct hostapd_news *news,
                         uint8_t owner_band, bool fresh_rules);

/* A scan has ended, and the neighbours that it heard may have closed or opened channels. */
void access_point_note_scan(const struct access_point *ap);

/* hostapd cannot be reached. */
void access_point_lose(struct access_point *ap, const struct error *error);

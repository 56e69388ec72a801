/* Which channels an access point may move to, and which it has to listen on to judge them. */
#pragma once

#include "common/config.h"
#include "daemon/radio/wifi/messages.h"
#include "daemon/warnings.h"

struct plan_request {
    const struct ap_mode *mode;
    const struct device *device;
    const struct config *config;
    uint8_t owner;        /* the channel on which its owner put it; 0 stands for the present one */
    double power_cap_dbm; /* the most that it sends with, whatever the law allows; 0 if that is not known */
    bool keep_home;       /* hostapd chose it, to get away from radar */
    bool watches_radar;   /* hostapd is known to; without ieee80211h it would move there all the same */
};

/* Some channels, and what is wrong with the first of them. */
struct objection {
    struct band_list channels;
    const char *reason;
};

struct plan {
    struct span home;
    struct band_list candidates;     /* may be empty */
    struct span spans[BAND_NUMBERS]; /* of home and each candidate, at home's width; zeroed for the rest */
    struct channel_set unchecked;    /* the candidates that need a radar check first */
    struct objection left_out;       /* of those that the user listed */
    struct objection withheld;       /* by auto, as they would cost reach */
    struct objection risky;          /* candidates all the same */
    struct band_list visits;         /* home, then the channels whose networks may reach in, then the candidates */
};

void plan_make(struct plan *plan, const struct plan_request *request);

/* For a radio that is on no channel: the choices of a new router, at 20 MHz at 2.4 GHz and at 80 MHz at 5 GHz. */
void plan_make_homeless(struct plan *plan, const struct device *device, const struct config *config);

/* The candidates, or home if there is none. */
struct band_list plan_bands(const struct plan *plan);

/* Raises or clears the warnings about channels that the user listed. */
void plan_warn(const struct plan *plan, const char *interface, struct warnings *warnings);

/* Reads wifi.chanlist, which is written like hostapd's. An empty one allows every channel. */
bool plan_parse_chanlist(const char *text, struct channel_set *allowed, struct error *error);

/* Whether radar was found in the channel of that width around a primary channel, within the last half hour. */
bool plan_is_barred(const struct plan_request *request, uint8_t channel);

bool span_has_radar(const struct span *span, const struct device *device);

/* Which channels an access point may move to, and which it has to listen on to judge them. */
#pragma once

#include "daemon/radio/wifi/messages.h"

struct plan_request {
    const struct ap_mode *mode;
    const struct device *device;
    const struct band_list *wanted; /* empty for the channels that every client sees, and that cost no reach */
    struct span configured;         /* where its owner put it */
    bool keep_home;                 /* hostapd chose it, to get away from radar */
    bool watches_radar;             /* hostapd is known to; without ieee80211h it would move there all the same */
    bool may_check;                 /* wifi.radar_check */
};

/* Channels that the user listed, and what is wrong with the first of them. */
struct objection {
    struct band_list channels;
    const char *reason;
};

struct plan {
    struct span home;
    struct band_list candidates;     /* may be empty */
    struct span spans[BAND_NUMBERS]; /* of home and each candidate, at home's width; zeroed for the rest */
    struct channel_set unchecked;    /* the candidates that need a radar check first */
    struct objection left_out;
    struct objection risky;  /* candidates all the same */
    struct band_list visits; /* home, then the channels whose networks may reach in, then the candidates */
};

void plan_make(struct plan *plan, const struct plan_request *request);

bool span_has_radar(const struct span *span, const struct device *device);

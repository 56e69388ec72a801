/* A standing connection to hostapd's control socket. It keeps asking for the status, and reconnects by itself. */
#pragma once

#include "daemon/radio/wifi/messages.h"
#include "daemon/radio/wifi/waits.h"

#define HOSTAPD_PATH_SIZE 108

/* What hostapd has told besides its status. */
struct hostapd_news {
    bool announcing;  /* it names the new channel as soon as a switch is announced, and none has ended since */
    bool radar;       /* since the last status, it has found radar */
    bool radar_state; /* since then, that or anything else has changed what is known of radar */
    char version[32];
};

/* All are called from the event loop, never from within a function below. */
struct hostapd_events {
    void (*status)(void *owner, const char *reply, const struct hostapd_news *news);
    void (*answered)(void *owner, const char *reply);     /* to hostapd_command */
    void (*lost)(void *owner, const struct error *error); /* on every failed try; a command is then forgotten */
    void *owner;
};

struct hostapd;

/* path is shorter than HOSTAPD_PATH_SIZE. waits outlives the connection. */
struct hostapd *hostapd_create(struct event_base *base, const char *path, const struct waits *waits,
                               const struct hostapd_events *events);
void hostapd_destroy(struct hostapd *hostapd);

/* Either status or lost follows soon. */
void hostapd_refresh(struct hostapd *hostapd);

/* Either answered or lost follows, after which another command may be given. */
void hostapd_command(struct hostapd *hostapd, const struct message_text *command);

/* What a cluster needs to turn a datagram into received power: its keys, its place and its measured links. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "daemon/radio/multicast/link_table.h"
#include "daemon/radio/multicast/medium.h"
#include "daemon/radio/multicast/rejects.h"
#include "daemon/radio/multicast/roster.h"

struct antenna {
    const struct config *config;
    struct keyring keyring;
    struct link_table links;
    struct rejects rejects;
    struct burst own;  /* the last one sent */
    uint8_t twin_band; /* while it only listens: that of a running daemon of the same name, or 0 */
};

/* Reads the files that config names, and draws a nonce. config outlives the antenna. */
bool antenna_open(struct antenna *antenna, const struct config *config, struct error *error);
void antenna_close(struct antenna *antenna);

/* Whether channel.links_file has no row for this cluster; error then says so. */
bool antenna_is_deaf(const struct antenna *antenna, struct error *error);

enum reception {
    RECEIVED_NOTHING,
    RECEIVED_BURST,
    RECEIVED_ECHO,  /* of a burst of our own */
    RECEIVED_STRAY, /* a burst on another group than we would have chosen in its sender's place */
};

/* Enters a datagram in the roster, or else notes who sent it and why it was refused. */
enum reception antenna_receive(struct antenna *antenna, const struct datagram *datagram, struct roster *roster,
                               struct burst_counters *counters);

/* The emulated air: UDP multicast groups on one named interface. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/config.h"

struct datagram {
    const uint8_t *bytes;
    size_t size;            /* anything longer than a burst is cut to one byte more than one */
    uint16_t group;         /* see groups.h */
    struct in6_addr source; /* IPv4 is mapped into IPv6 */
    double time_s;          /* when it was read */
};

struct medium;

/* config outlives the medium. The interface need not exist yet. */
struct medium *medium_create(const struct config *config, struct error *error);
void medium_destroy(struct medium *medium);

/* Looks at the interface, and joins the groups if it is new. Fails while it is missing or down. */
bool medium_attach(struct medium *medium, struct error *error);

/* Makes the next medium_attach join afresh. */
void medium_detach(struct medium *medium);

/* Whether the interface lacks the IPv4 address without which other hosts drop what it sends. */
bool medium_lacks_address(const struct medium *medium);

/* On failure errno says why. */
bool medium_send(struct medium *medium, uint16_t group, const uint8_t *bytes, size_t size);

/* The groups stay joined and the port stays bound throughout, but bursts are delivered only between these two calls. */
bool medium_listen(struct medium *medium, struct error *error);
void medium_stop_listening(struct medium *medium);

struct drained {
    size_t count;
    bool more;       /* the limit was reached */
    bool overflowed; /* the kernel has dropped datagrams for lack of room */
};

typedef void datagram_fn(void *context, const struct datagram *datagram);

/* Hands over what has arrived, without waiting, and stops soon after limit datagrams. */
struct drained medium_drain(struct medium *medium, size_t limit, datagram_fn *take, void *context);

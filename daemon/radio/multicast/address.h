/* The socket addresses of the groups, over IPv4 or IPv6. */
#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include "daemon/radio/multicast/groups.h"

union address {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

static inline bool address_is_ipv6(const union address *address)
{
    return address->any.sa_family == AF_INET6;
}

/* The host's part of it, with IPv4 mapped into IPv6. */
struct in6_addr address_as_ipv6(const union address *address);

/* Finds what no interface could carry. */
bool address_check(const struct config *config, struct error *error);

/* multicast.group and multicast.port. */
union address address_base(const struct multicast_config *config);

union address address_of_group(const union address *base, uint16_t group, unsigned interface_index);

/* The group that a received datagram was sent to, by its packet information; NO_GROUP if it is none of ours on that
 * interface. */
uint16_t address_group_of(const union address *base, const struct msghdr *message, unsigned interface_index);

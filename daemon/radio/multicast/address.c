#include "daemon/radio/multicast/address.h"

#include <arpa/inet.h>
#include <net/if.h>
#include <string.h>

union address address_base(const struct multicast_config *config)
{
    union address base = {.ipv6 = {.sin6_family = AF_INET6, .sin6_port = htons((uint16_t)config->port)}};
    if (inet_pton(AF_INET6, config->group, &base.ipv6.sin6_addr) != 1) {
        base.ipv4.sin_family = AF_INET;
        inet_pton(AF_INET, config->group, &base.ipv4.sin_addr);
    }
    return base;
}

struct in6_addr address_as_ipv6(const union address *address)
{
    if (address_is_ipv6(address))
        return address->ipv6.sin6_addr;
    struct in6_addr mapped = IN6ADDR_ANY_INIT;
    mapped.s6_addr32[2] = htonl(0xffff);
    mapped.s6_addr32[3] = address->ipv4.sin_addr.s_addr;
    return mapped;
}

/* Groups count up in the last 32 bits of the address. */
static uint32_t low_word(const union address *address)
{
    return ntohl(address_is_ipv6(address) ? address->ipv6.sin6_addr.s6_addr32[3] : address->ipv4.sin_addr.s_addr);
}

union address address_of_group(const union address *base, uint16_t group, unsigned interface_index)
{
    union address address = *base;
    const uint32_t word = htonl(low_word(base) + group);
    if (address_is_ipv6(base)) {
        address.ipv6.sin6_addr.s6_addr32[3] = word;
        address.ipv6.sin6_scope_id = interface_index;
    } else {
        address.ipv4.sin_addr.s_addr = word;
    }
    return address;
}

uint16_t address_group_of(const union address *base, const struct msghdr *message, unsigned interface_index)
{
    const struct cmsghdr *const control = CMSG_FIRSTHDR(message);
    if (!control)
        return NO_GROUP;
    uint32_t word = 0;
    if (address_is_ipv6(base)) {
        struct in6_pktinfo info;
        memcpy(&info, CMSG_DATA(control), sizeof info);
        if (info.ipi6_ifindex != interface_index ||
            memcmp(&info.ipi6_addr, &base->ipv6.sin6_addr, sizeof info.ipi6_addr - sizeof word) != 0)
            return NO_GROUP;
        word = ntohl(info.ipi6_addr.s6_addr32[3]);
    } else {
        struct in_pktinfo info;
        memcpy(&info, CMSG_DATA(control), sizeof info);
        word = ntohl(info.ipi_addr.s_addr);
        if ((unsigned)info.ipi_ifindex != interface_index || !IN_MULTICAST(word))
            return NO_GROUP;
    }
    const uint32_t group = word - low_word(base);
    return group < GROUPS_END ? (uint16_t)group : NO_GROUP;
}

bool address_check(const struct config *config, struct error *error)
{
    const struct multicast_config *const multicast = &config->multicast;
    const union address base = address_base(multicast);
    if (!*multicast->interface || strlen(multicast->interface) >= IFNAMSIZ)
        return fail(error, "multicast.interface = \"%s\" is no interface's name; give one that \"ip link\" lists",
                    multicast->interface);
    if (address_is_ipv6(&base))
        return strcmp(multicast->interface, "lo") != 0 ||
               fail(error,
                    "multicast.group = %s is IPv6, which does not work on lo; give an IPv4 group, or name another "
                    "multicast.interface",
                    multicast->group);
    if (multicast->cells && !IN_MULTICAST(low_word(&base) + GROUPS_END - 1))
        return fail(error,
                    "multicast.group = %s leaves no room for the %d addresses that multicast.cells needs; give a "
                    "lower one",
                    multicast->group, GROUPS_END);
    for (size_t i = 0; i < config->cluster.bands.count; i++)
        if (!IN_MULTICAST(low_word(&base) + config->cluster.bands.numbers[i]))
            return fail(error, "multicast.group = %s plus band %u is past the last multicast address; give a lower one",
                        multicast->group, config->cluster.bands.numbers[i]);
    return true;
}

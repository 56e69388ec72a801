#include "daemon/radio/multicast/medium.h"

#include <errno.h>
#include <linux/sock_diag.h>
#include <net/if.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"
#include "daemon/radio/multicast/address.h"
#include "daemon/radio/multicast/burst.h"

#ifndef IPV6_MULTICAST_ALL
#define IPV6_MULTICAST_ALL 29
#endif

/* Linux's default for net.ipv4.igmp_max_memberships. */
#define GROUPS_PER_SOCKET 20
#define MEMBER_SOCKETS ((BANDS_MAX + GROUPS_PER_SOCKET - 1) / GROUPS_PER_SOCKET)

/* The kernel cuts this down to net.core.rmem_max, and charges only for what is queued. */
#define RECEIVE_BUFFER_BYTES (1 << 20)
/* More datagrams than fit in it. */
#define BACKLOG_MAX 8192
#define BATCH 32

struct slot {
    uint8_t bytes[BURST_BYTES + 1];
    alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(struct in6_pktinfo))];
    struct iovec vector;
    union address source;
};

struct receiver {
    int fd;
    uint32_t drops; /* the kernel's count at the last look */
};

struct medium {
    const struct config *config;
    union address base;
    struct group_list groups;
    bool ipv6, listening;
    unsigned interface_index; /* 0 until the groups are joined */
    int bind_errno;           /* 0 while the receivers hold the port */
    /* The first also sends, so that the daemon needs no second port. Since they join nothing themselves, one option
     * turns their deliveries on and off. */
    struct receiver receivers[CELLS_AROUND];
    size_t receiver_count;
    int members[MEMBER_SOCKETS]; /* never bound, so they cost no deliveries */
    size_t member_count;
    struct slot slots[BATCH];
    struct mmsghdr messages[BATCH];
};

static int open_socket(const struct medium *medium)
{
    return socket(medium->base.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static bool set_number(int fd, int level, int name, int value)
{
    return setsockopt(fd, level, name, &value, sizeof value) == 0;
}

/* Sets the option of the medium's protocol. */
static bool set_option(const struct medium *medium, int fd, int ipv4_name, int ipv6_name, int value)
{
    return medium->ipv6 ? set_number(fd, IPPROTO_IPV6, ipv6_name, value) : set_number(fd, IPPROTO_IP, ipv4_name, value);
}

/* Before Linux 4.20, IPv6 lacks the option. Bursts then queue between scans, and medium_listen discards them. */
static void set_deliveries(const struct medium *medium, int fd)
{
    set_option(medium, fd, IP_MULTICAST_ALL, IPV6_MULTICAST_ALL, medium->listening);
}

static bool prepare_receiver(const struct medium *medium, int fd, unsigned interface_index)
{
    const struct ip_mreqn outlet = {.imr_ifindex = (int)interface_index};
    set_deliveries(medium, fd);
    return set_number(fd, SOL_SOCKET, SO_REUSEADDR, 1) && set_number(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER_BYTES) &&
           set_option(medium, fd, IP_PKTINFO, IPV6_RECVPKTINFO, 1) &&
           set_option(medium, fd, IP_MULTICAST_TTL, IPV6_MULTICAST_HOPS, (int)medium->config->multicast.ttl) &&
           (medium->ipv6 ? set_number(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1) &&
                               set_number(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, (int)interface_index)
                         : setsockopt(fd, IPPROTO_IP, IP_MULTICAST_IF, &outlet, sizeof outlet) == 0);
}

/* Each new socket is bound before the old one closes, so the port is never free. A port that is taken is no failure
 * here, since the cluster can still send. */
static bool open_receivers(struct medium *medium, unsigned interface_index)
{
    const union address wildcard = {
        .ipv6 = {.sin6_family = medium->base.any.sa_family, .sin6_port = medium->base.ipv6.sin6_port}};
    medium->bind_errno = 0;
    for (size_t i = 0; i < medium->receiver_count; i++) {
        const int fd = open_socket(medium);
        if (fd < 0 || !prepare_receiver(medium, fd, interface_index)) {
            medium->bind_errno = errno;
            if (fd >= 0)
                close(fd);
            return false;
        }
        /* For each datagram Linux walks every socket on the wildcard address, which would undo the gain of cells. */
        const union address local = medium->config->multicast.cells
                                        ? address_of_group(&medium->base, medium->groups.offsets[i], interface_index)
                                        : wildcard;
        if (bind(fd, &local.any, sizeof local) != 0)
            medium->bind_errno = errno;
        if (medium->receivers[i].fd >= 0)
            close(medium->receivers[i].fd);
        medium->receivers[i] = (struct receiver){.fd = fd};
    }
    return true;
}

static void reset_message(struct medium *medium, size_t index)
{
    struct slot *const slot = &medium->slots[index];
    slot->vector = (struct iovec){slot->bytes, sizeof slot->bytes};
    medium->messages[index].msg_hdr = (struct msghdr){.msg_name = &slot->source,
                                                      .msg_namelen = sizeof slot->source,
                                                      .msg_iov = &slot->vector,
                                                      .msg_iovlen = 1,
                                                      .msg_control = slot->control,
                                                      .msg_controllen = sizeof slot->control};
}

struct medium *medium_create(const struct config *config, struct error *error)
{
    struct medium *const medium = xcalloc(1, sizeof *medium);
    medium->config = config;
    medium->base = address_base(&config->multicast);
    medium->ipv6 = address_is_ipv6(&medium->base);
    medium->groups = groups_to_join(config);
    medium->receiver_count = config->multicast.cells ? CELLS_AROUND : 1;
    for (size_t i = 0; i < CELLS_AROUND; i++)
        medium->receivers[i].fd = -1;
    for (size_t i = 0; i < BATCH; i++)
        reset_message(medium, i);
    if (open_receivers(medium, 0))
        return medium;
    error_format(error, "cannot open a socket for multicast.group = %s: %s", config->multicast.group,
                 strerror(medium->bind_errno));
    medium_destroy(medium);
    return NULL;
}

void medium_destroy(struct medium *medium)
{
    if (!medium)
        return;
    medium_detach(medium);
    for (size_t i = 0; i < medium->receiver_count; i++)
        if (medium->receivers[i].fd >= 0)
            close(medium->receivers[i].fd);
    free(medium);
}

void medium_detach(struct medium *medium)
{
    while (medium->member_count > 0)
        close(medium->members[--medium->member_count]);
    medium->interface_index = 0;
}

static bool join(struct medium *medium, unsigned interface_index)
{
    for (size_t i = 0; i < medium->groups.count; i++) {
        if (i % GROUPS_PER_SOCKET == 0) {
            const int fd = open_socket(medium);
            if (fd < 0)
                return false;
            medium->members[medium->member_count++] = fd;
        }
        const union address group = address_of_group(&medium->base, medium->groups.offsets[i], interface_index);
        struct group_req request = {.gr_interface = interface_index};
        memcpy(&request.gr_group, &group, sizeof group);
        if (setsockopt(medium->members[medium->member_count - 1], medium->ipv6 ? IPPROTO_IPV6 : IPPROTO_IP,
                       MCAST_JOIN_GROUP, &request, sizeof request) != 0)
            return false;
    }
    return open_receivers(medium, interface_index);
}

static bool ask_interface(const struct medium *medium, uint16_t request, struct ifreq *answer)
{
    *answer = (struct ifreq){0};
    text_copy(answer->ifr_name, sizeof answer->ifr_name, medium->config->multicast.interface);
    return ioctl(medium->receivers[0].fd, request, answer) == 0;
}

bool medium_attach(struct medium *medium, struct error *error)
{
    const char *const name = medium->config->multicast.interface;
    struct ifreq identity, state;
    if (!ask_interface(medium, SIOCGIFINDEX, &identity) || !ask_interface(medium, SIOCGIFFLAGS, &state)) {
        medium_detach(medium);
        return fail(error, "interface %s does not exist; create it, or correct multicast.interface", name);
    }
    if (!(state.ifr_flags & IFF_UP) || !(state.ifr_flags & IFF_RUNNING)) {
        medium_detach(medium);
        return fail(error, "interface %s is down; bring it up, or check its cable", name);
    }
    if ((unsigned)identity.ifr_ifindex == medium->interface_index)
        return true;
    medium_detach(medium);
    if (!join(medium, (unsigned)identity.ifr_ifindex)) {
        error_format(error, "cannot join the groups on interface %s: %s; check that it carries IPv%d multicast", name,
                     strerror(errno), medium->ipv6 ? 6 : 4);
        medium_detach(medium);
        return false;
    }
    medium->interface_index = (unsigned)identity.ifr_ifindex;
    return true;
}

bool medium_lacks_address(const struct medium *medium)
{
    struct ifreq answer;
    return !medium->ipv6 && !ask_interface(medium, SIOCGIFADDR, &answer) && errno == EADDRNOTAVAIL;
}

bool medium_send(struct medium *medium, uint16_t group, const uint8_t *bytes, size_t size)
{
    /* Without a chosen interface the kernel would follow the default route. */
    if (medium->interface_index == 0) {
        errno = ENETDOWN;
        return false;
    }
    const union address to = address_of_group(&medium->base, group, medium->interface_index);
    return sendto(medium->receivers[0].fd, bytes, size, 0, &to.any, sizeof to) == (ssize_t)size;
}

/* The kernel counts a bad checksum as a drop too, so drops are an overflow only if the buffer is nearly full. */
static bool has_overflowed(struct receiver *receiver)
{
    uint32_t figures[SK_MEMINFO_VARS] = {0};
    socklen_t size = sizeof figures;
    const uint32_t drops_before = receiver->drops;
    if (getsockopt(receiver->fd, SOL_SOCKET, SO_MEMINFO, figures, &size) != 0)
        return false;
    receiver->drops = figures[SK_MEMINFO_DROPS];
    return receiver->drops != drops_before && figures[SK_MEMINFO_RMEM_ALLOC] >= figures[SK_MEMINFO_RCVBUF] / 8 * 7;
}

static size_t take_batch(struct medium *medium, int fd, datagram_fn *take, void *context)
{
    const int received = recvmmsg(fd, medium->messages, BATCH, 0, NULL);
    const size_t count = received > 0 ? (size_t)received : 0;
    const double now_s = count > 0 ? clock_now_s() : 0;
    for (size_t i = 0; i < count; i++) {
        const struct mmsghdr *const message = &medium->messages[i];
        const struct datagram datagram = {medium->slots[i].bytes, message->msg_len,
                                          address_group_of(&medium->base, &message->msg_hdr, medium->interface_index),
                                          address_as_ipv6(&medium->slots[i].source), now_s};
        if (take)
            take(context, &datagram);
        reset_message(medium, i);
    }
    return count;
}

struct drained medium_drain(struct medium *medium, size_t limit, datagram_fn *take, void *context)
{
    struct drained drained = {0};
    for (size_t i = 0; i < medium->receiver_count; i++) {
        size_t count = 0;
        do {
            drained.overflowed |= has_overflowed(&medium->receivers[i]);
            count = take_batch(medium, medium->receivers[i].fd, take, context);
            drained.count += count;
        } while (count == BATCH && drained.count < limit);
        drained.more |= count == BATCH;
    }
    return drained;
}

static void set_listening(struct medium *medium, bool listening)
{
    medium->listening = listening;
    for (size_t i = 0; i < medium->receiver_count; i++)
        set_deliveries(medium, medium->receivers[i].fd);
}

bool medium_listen(struct medium *medium, struct error *error)
{
    if (medium->bind_errno)
        open_receivers(medium, medium->interface_index);
    if (medium->bind_errno)
        return fail(error, "cannot listen on UDP port %u: %s; stop what else uses it, or change multicast.port",
                    (unsigned)medium->config->multicast.port, strerror(medium->bind_errno));
    /* What is left from the last scan is old. */
    medium_drain(medium, BACKLOG_MAX, NULL, NULL);
    set_listening(medium, true);
    return true;
}

void medium_stop_listening(struct medium *medium)
{
    set_listening(medium, false);
}

/* The driver behind nl80211. The kernel answers a request within the system calls that make and read it, so only the
 * end of a scan has to come through the event loop. */
#include <errno.h>
#include <linux/nl80211.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "common/memory.h"
#include "common/text.h"
#include "daemon/radio/wifi/attributes.h"
#include "daemon/radio/wifi/interface.h"

struct nl80211 {
    struct driver driver;
    struct event_base *base;
    const char *interface;
    struct nl_sock *requests, *notices; /* both NULL while closed */
    struct event *notice_reader;
    int family;
    uint32_t scan_index; /* of the interface, when the last scan began */
    bool sets_dwell;
    char driver_name[sizeof((struct device *)0)->driver_name];
};

typedef void reply_fn(struct attributes attributes, void *context);

struct exchange {
    reply_fn *on_reply;
    void *context;
    bool ended;
    int failure;
};

static struct attributes attributes_of(struct nl_msg *message)
{
    const struct genlmsghdr *const header = nlmsg_data(nlmsg_hdr(message));
    return (struct attributes){genlmsg_attrdata(header, 0), genlmsg_attrlen(header, 0)};
}

static void close_sockets(struct nl80211 *self)
{
    if (self->notice_reader)
        event_free(self->notice_reader);
    nl_socket_free(self->requests);
    nl_socket_free(self->notices);
    self->notice_reader = NULL;
    self->requests = self->notices = NULL;
}

struct scan_end {
    uint32_t index;
    uint8_t ghz;
    bool seen, aborted;
    struct channel_set covered;
};

static int on_notice(struct nl_msg *message, void *context)
{
    struct scan_end *const end = context;
    const uint8_t command = genlmsg_hdr(nlmsg_hdr(message))->cmd;
    const struct attributes attributes = attributes_of(message);
    if ((command == NL80211_CMD_NEW_SCAN_RESULTS || command == NL80211_CMD_SCAN_ABORTED) &&
        attributes_u32(attributes, NL80211_ATTR_IFINDEX, 0) == end->index) {
        end->seen = true;
        end->aborted = command == NL80211_CMD_SCAN_ABORTED;
        attributes_read_scanned(attributes, end->ghz, &end->covered);
    }
    return NL_SKIP;
}

/* The owner hears only once libnl has returned, since what it does next may close the socket. */
static void on_notice_readable(evutil_socket_t fd, short what, void *context)
{
    (void)fd, (void)what;
    const struct nl80211 *const self = context;
    struct scan_end end = {.index = self->scan_index, .ghz = self->driver.ghz};
    nl_socket_modify_cb(self->notices, NL_CB_VALID, NL_CB_CUSTOM, on_notice, &end);
    nl_recvmsgs_default(self->notices);
    if (end.seen)
        self->driver.events.scan_ended(self->driver.events.owner, end.aborted ? NULL : &end.covered);
}

static int subscribe(struct nl80211 *self)
{
    self->family = genl_ctrl_resolve(self->requests, NL80211_GENL_NAME);
    const int group = genl_ctrl_resolve_grp(self->requests, NL80211_GENL_NAME, NL80211_MULTICAST_GROUP_SCAN);
    if (self->family < 0 || group < 0)
        return ENODEV;
    nl_socket_disable_seq_check(self->notices);
    self->notice_reader =
        event_new(self->base, nl_socket_get_fd(self->notices), EV_READ | EV_PERSIST, on_notice_readable, self);
    const bool ready = self->notice_reader && event_add(self->notice_reader, NULL) == 0 &&
                       nl_socket_add_membership(self->notices, group) == 0 &&
                       nl_socket_set_nonblocking(self->notices) == 0 && nl_socket_set_nonblocking(self->requests) == 0;
    return ready ? 0 : EIO;
}

static int open_sockets(struct nl80211 *self)
{
    if (self->requests)
        return 0;
    self->requests = nl_socket_alloc();
    self->notices = nl_socket_alloc();
    int failure = ENOMEM;
    if (self->requests && self->notices)
        failure = genl_connect(self->requests) < 0 || genl_connect(self->notices) < 0 ? EAFNOSUPPORT : subscribe(self);
    if (failure)
        close_sockets(self);
    return failure;
}

static int on_message(struct nl_msg *message, void *context)
{
    const struct exchange *const exchange = context;
    if (exchange->on_reply)
        exchange->on_reply(attributes_of(message), exchange->context);
    return NL_SKIP;
}

/* An acknowledgement and the end of a dump both begin with 0 or a negative errno value. */
static int on_end(struct nl_msg *message, void *context)
{
    struct exchange *const exchange = context;
    const struct nlmsghdr *const header = nlmsg_hdr(message);
    exchange->ended = true;
    if ((size_t)nlmsg_datalen(header) >= sizeof(int))
        exchange->failure = -*(const int *)nlmsg_data(header);
    return NL_STOP;
}

static int on_error(struct sockaddr_nl *sender, struct nlmsgerr *error, void *context)
{
    (void)sender;
    struct exchange *const exchange = context;
    exchange->ended = true;
    exchange->failure = -error->error;
    return NL_STOP;
}

/* Starts a request about an interface. It is looked up each time, since hostapd may have made it anew. */
static int begin(struct nl80211 *self, const char *interface, uint8_t command, int flags, struct nl_msg **message)
{
    const int failure = open_sockets(self);
    if (failure)
        return failure;
    const uint32_t index = interface_index(interface);
    if (!index)
        return ENODEV;
    *message = nlmsg_alloc();
    if (*message && genlmsg_put(*message, NL_AUTO_PORT, NL_AUTO_SEQ, self->family, 0, flags, command, 0) &&
        nla_put_u32(*message, NL80211_ATTR_IFINDEX, index) == 0)
        return 0;
    nlmsg_free(*message);
    return ENOMEM;
}

/* Sends the message if it was built whole, frees it, and reads all of the answer. */
static int complete(struct nl80211 *self, struct nl_msg *message, bool whole, reply_fn *on_reply, void *context)
{
    struct exchange exchange = {.on_reply = on_reply, .context = context};
    nl_socket_modify_cb(self->requests, NL_CB_VALID, NL_CB_CUSTOM, on_message, &exchange);
    nl_socket_modify_cb(self->requests, NL_CB_FINISH, NL_CB_CUSTOM, on_end, &exchange);
    nl_socket_modify_cb(self->requests, NL_CB_ACK, NL_CB_CUSTOM, on_end, &exchange);
    nl_socket_modify_err_cb(self->requests, NL_CB_CUSTOM, on_error, &exchange);
    int status = whole ? nl_send_auto(self->requests, message) : -NLE_NOMEM;
    nlmsg_free(message);

    /* A list that changed while it was read is still read to its end, and is good enough. */
    while (!exchange.ended && (status >= 0 || status == -NLE_DUMP_INTR))
        status = nl_recvmsgs_default(self->requests);
    if (exchange.ended)
        return exchange.failure;

    /* What is left of this answer would be taken for the next. */
    close_sockets(self);
    return EIO;
}

static int ask(struct nl80211 *self, const char *interface, uint8_t command, int flags, reply_fn *on_reply,
               void *context)
{
    struct nl_msg *message = NULL;
    const int failure = begin(self, interface, command, flags, &message);
    return failure ? failure : complete(self, message, true, on_reply, context);
}

struct facts {
    const struct nl80211 *self;
    struct own_interface own;
    struct device *device;
};

static void on_own(struct attributes attributes, void *context)
{
    struct facts *const facts = context;
    facts->own = attributes_read_own(attributes, facts->self->driver.ghz, interface_link(facts->self->interface));
}

static int nl80211_get_channel(struct driver *driver, uint8_t *channel)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    struct facts facts = {.self = self};
    const int failure = ask(self, self->interface, NL80211_CMD_GET_INTERFACE, 0, on_own, &facts);
    *channel = wifi_number(driver->ghz, facts.own.frequency_mhz);
    return failure;
}

static void on_device(struct attributes attributes, void *context)
{
    const struct facts *const facts = context;
    attributes_read_device(attributes, facts->self->driver.ghz, &facts->own, facts->device);
}

static void on_interface(struct attributes attributes, void *context)
{
    const struct facts *const facts = context;
    attributes_read_interface(attributes, &facts->own, facts->device);
}

static int nl80211_describe(struct driver *driver, uint8_t home, struct device *device)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    struct facts facts = {.self = self, .device = device};
    struct nl_msg *message = NULL;

    /* Given an interface that is not wireless, the dump below would describe every radio of the host. */
    int failure = ask(self, self->interface, NL80211_CMD_GET_INTERFACE, 0, on_own, &facts);
    if (!failure)
        failure = begin(self, self->interface, NL80211_CMD_GET_WIPHY, NLM_F_DUMP, &message);
    if (failure)
        return failure;
    facts.own.frequency_mhz = (uint32_t)wifi_frequency_mhz(driver->ghz, home);
    *device = (struct device){.is_station = facts.own.is_station, .power_dbm = facts.own.power_dbm};
    interface_driver(self->interface, self->driver_name, sizeof self->driver_name);
    text_copy(device->driver_name, sizeof device->driver_name, self->driver_name);
    const bool whole = nla_put_u32(message, NL80211_ATTR_WIPHY, facts.own.wiphy) == 0 &&
                       nla_put_flag(message, NL80211_ATTR_SPLIT_WIPHY_DUMP) == 0;
    failure = complete(self, message, whole, on_device, &facts);
    self->sets_dwell = device->sets_dwell;
    return failure ? failure : ask(self, self->interface, NL80211_CMD_GET_INTERFACE, NLM_F_DUMP, on_interface, &facts);
}

/* Of the links of a multi-link connection, the widest carries the most. */
static void on_possible_router(struct attributes attributes, void *context)
{
    struct network *const router = context, network;
    if ((attributes_read_network(attributes, 0, &network) || attributes_read_network(attributes, 6, &network)) &&
        network.connected && network.span.width_mhz > router->span.width_mhz)
        *router = network;
}

static int nl80211_find_router(struct driver *driver, struct network *router)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    *router = (struct network){0};
    const int failure = ask(self, self->interface, NL80211_CMD_GET_SCAN, NLM_F_DUMP, on_possible_router, router);
    return failure || router->connected ? failure : ENOTCONN;
}

static int nl80211_start_scan(struct driver *driver, const uint8_t *channels, size_t count)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    struct nl_msg *message = NULL;
    const int failure = begin(self, self->interface, NL80211_CMD_TRIGGER_SCAN, 0, &message);
    if (failure)
        return failure;
    struct nlattr *const list = nla_nest_start(message, NL80211_ATTR_SCAN_FREQUENCIES);
    bool whole = list != NULL;
    for (size_t i = 0; whole && i < count; i++) {
        const uint8_t ghz = driver->ghz ? driver->ghz : wifi_usual_ghz(channels[i]);
        whole = nla_put_u32(message, (int)i + 1, (uint32_t)wifi_frequency_mhz(ghz, channels[i])) == 0;
    }
    /* Left to itself, ath11k listens for only 30 time units at 6 GHz. */
    whole = whole && nla_nest_end(message, list) == 0 &&
            nla_put_u32(message, NL80211_ATTR_SCAN_FLAGS, NL80211_SCAN_FLAG_AP) == 0 &&
            (!self->sets_dwell || nla_put_u16(message, NL80211_ATTR_MEASUREMENT_DURATION, DWELL_TU) == 0);

    /* The end of an earlier scan must not pass for the end of this one. */
    while (recv(nl_socket_get_fd(self->notices), NULL, 0, MSG_TRUNC) >= 0 || errno == ENOBUFS)
        continue;
    self->scan_index = interface_index(self->interface);
    return complete(self, message, whole, NULL, NULL);
}

static void nl80211_abort_scan(struct driver *driver)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    ask(self, self->interface, NL80211_CMD_ABORT_SCAN, 0, NULL, NULL);
}

static void on_network(struct attributes attributes, void *context)
{
    const struct driver *const driver = context;
    struct network network;
    if (attributes_read_network(attributes, driver->ghz, &network))
        driver->events.network(driver->events.owner, &network);
}

static int nl80211_list_networks(struct driver *driver)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    return ask(self, self->interface, NL80211_CMD_GET_SCAN, NLM_F_DUMP, on_network, driver);
}

static void on_survey(struct attributes attributes, void *context)
{
    const struct nl80211 *const self = context;
    struct survey survey;
    if (attributes_read_survey(attributes, self->driver.ghz, self->driver_name, &survey))
        self->driver.events.survey(self->driver.events.owner, &survey);
}

static int nl80211_list_survey(struct driver *driver)
{
    struct nl80211 *const self = (struct nl80211 *)driver;
    return ask(self, self->interface, NL80211_CMD_GET_SURVEY, NLM_F_DUMP, on_survey, self);
}

static void on_station(struct attributes attributes, void *context)
{
    *(uint64_t *)context += attributes_read_station_bytes(attributes);
}

static int nl80211_count_traffic(struct driver *driver, const char *interface, uint64_t *bytes)
{
    return ask((struct nl80211 *)driver, interface, NL80211_CMD_GET_STATION, NLM_F_DUMP, on_station, bytes);
}

static void nl80211_destroy(struct driver *driver)
{
    close_sockets((struct nl80211 *)driver);
    free(driver);
}

struct driver *nl80211_create(struct event_base *base, const char *interface)
{
    static const struct driver_ops ops = {
        .describe = nl80211_describe,
        .get_channel = nl80211_get_channel,
        .find_router = nl80211_find_router,
        .start_scan = nl80211_start_scan,
        .abort_scan = nl80211_abort_scan,
        .list_networks = nl80211_list_networks,
        .list_survey = nl80211_list_survey,
        .count_traffic = nl80211_count_traffic,
        .destroy = nl80211_destroy,
    };
    struct nl80211 *const self = xcalloc(1, sizeof *self);
    *self = (struct nl80211){.driver.ops = &ops, .base = base, .interface = interface};
    return &self->driver;
}

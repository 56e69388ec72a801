#include "daemon/radio/wifi/discovery.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/text.h"
#include "daemon/radio/wifi/driver.h"
#include "daemon/radio/wifi/interface.h"

#define NAMES_SIZE 200

/* From the least to the most fit for advice. */
enum role {
    ROLE_OTHER,
    ROLE_IDLE_STATION,
    ROLE_CONNECTED_STATION,
};

/* device is zeroed if the interface is not wireless. */
static enum role inspect(struct event_base *base, const char *interface, struct device *device)
{
    struct driver *const driver = nl80211_create(base, interface);
    struct network router;
    uint8_t channel = 0;
    for (size_t i = 0; !channel && i < 3; i++) {
        driver->ghz = (const uint8_t[]){2, 5, 6}[i];
        driver->ops->get_channel(driver, &channel);
    }
    if (driver->ops->describe(driver, channel, device) != 0)
        *device = (struct device){0};
    const bool connected = device->is_station && driver->ops->find_router(driver, &router) == 0;
    driver->ops->destroy(driver);
    return connected ? ROLE_CONNECTED_STATION : device->is_station ? ROLE_IDLE_STATION : ROLE_OTHER;
}

/* The folder may also hold hostapd's global socket, and those of interfaces that are gone. */
static int is_interface(const struct dirent *entry)
{
    return interface_index(entry->d_name) != 0;
}

/* A radio's first network is the oldest. */
static int by_age(const struct dirent **a, const struct dirent **b)
{
    const unsigned first = interface_index((*a)->d_name), second = interface_index((*b)->d_name);
    return first == second ? strcmp((*a)->d_name, (*b)->d_name) : first < second ? -1 : 1;
}

/* The links of a multi-link access point are on different radios. */
static bool shares_radio(const struct device *device, const char *interface)
{
    for (size_t i = 0; interface_link(interface) == NO_LINK && i < device->interface_count; i++)
        if (strcmp(device->interfaces[i].name, interface) == 0)
            return true;
    return false;
}

static bool choose_access_point(struct event_base *base, struct dirent *const *sockets, int count,
                                struct wifi_config *wifi, struct error *error)
{
    char names[NAMES_SIZE] = "";
    struct device device;
    inspect(base, sockets[0]->d_name, &device);
    bool one_radio = true;
    for (int i = 0; i < count; i++) {
        text_append(names, sizeof names, "%s%s", i ? ", " : "", sockets[i]->d_name);
        one_radio &= i == 0 || shares_radio(&device, sockets[i]->d_name);
    }
    text_copy(wifi->interface, sizeof wifi->interface, sockets[0]->d_name);
    return one_radio ||
           fail(error, "there are access points on several radios (%s); choose one with --set wifi.interface=NAME",
                names);
}

static bool choose_station(struct event_base *base, struct wifi_config *wifi, struct error *error)
{
    char connected[NAMES_SIZE] = "";
    enum role best = ROLE_OTHER;
    struct if_nameindex *const interfaces = if_nameindex();
    for (const struct if_nameindex *entry = interfaces; entry && entry->if_index; entry++) {
        struct device device;
        const enum role role = inspect(base, entry->if_name, &device);
        if (role == ROLE_CONNECTED_STATION)
            text_append(connected, sizeof connected, "%s%s", *connected ? ", " : "", entry->if_name);
        if (role > best) {
            best = role;
            text_copy(wifi->interface, sizeof wifi->interface, entry->if_name);
        }
    }
    if (interfaces)
        if_freenameindex(interfaces);
    if (best == ROLE_OTHER)
        return fail(error,
                    "this host has no Wi-Fi client interface, and %s has no access point's socket; on an access point, "
                    "start hostapd with that folder as its ctrl_interface, or set wifi.control_dir",
                    wifi->control_dir);
    return !*connected || strcmp(connected, wifi->interface) == 0 ||
           fail(error, "several interfaces are connected (%s); choose one with --set wifi.interface=NAME", connected);
}

static bool choose(struct event_base *base, struct wifi_config *wifi, struct error *error)
{
    struct dirent **sockets = NULL;
    const int count = scandir(wifi->control_dir, &sockets, is_interface, by_age);
    if (count < 0 && errno != ENOENT)
        return fail(error, "cannot look for access points in %s: %s; %s", wifi->control_dir, strerror(errno),
                    errno == EACCES ? "run this with sudo" : "set wifi.control_dir to hostapd's ctrl_interface");
    const bool chosen =
        count > 0 ? choose_access_point(base, sockets, count, wifi, error) : choose_station(base, wifi, error);
    for (int i = 0; i < count; i++)
        free(sockets[i]);
    free((void *)sockets);
    return chosen;
}

bool wifi_is_station(struct event_base *base, const struct wifi_config *wifi)
{
    struct device device;
    const enum role role = inspect(base, wifi->interface, &device);
    /* An access point's interface is a station too, until hostapd has enabled it. */
    char *const socket = xasprintf("%s/%s", wifi->control_dir, wifi->interface);
    const bool served = access(socket, F_OK) == 0;
    free(socket);
    return role == ROLE_CONNECTED_STATION || (role == ROLE_IDLE_STATION && !served);
}

bool wifi_discover(struct config *config, struct error *error)
{
    if (*config->wifi.interface)
        return true;
    struct event_base *const base = event_base_new();
    if (!base)
        return fail(error, "cannot make an event loop: %s", strerror(errno));
    const bool found = choose(base, &config->wifi, error);
    event_base_free(base);
    return found;
}

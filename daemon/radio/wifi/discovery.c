#include "daemon/radio/wifi/discovery.h"

#include <dirent.h>
#include <errno.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/text.h"

/* Equal for the networks of one radio; 0 if it is not known. */
static ino_t radio_of(const char *interface)
{
    char path[sizeof "/sys/class/net//phy80211" + NAME_MAX];
    snprintf(path, sizeof path, "/sys/class/net/%s/phy80211", interface);
    struct stat radio;
    return stat(path, &radio) == 0 ? radio.st_ino : 0;
}

/* The folder may also hold hostapd's global socket, and those of interfaces that are gone. */
static int is_interface(const struct dirent *entry)
{
    return if_nametoindex(entry->d_name) != 0;
}

/* A radio's first network is the oldest. */
static int by_age(const struct dirent **a, const struct dirent **b)
{
    return if_nametoindex((*a)->d_name) < if_nametoindex((*b)->d_name) ? -1 : 1;
}

bool wifi_discover(struct config *config, struct error *error)
{
    struct wifi_config *const wifi = &config->wifi;
    if (*wifi->interface)
        return true;
    struct dirent **entries = NULL;
    const int count = scandir(wifi->control_dir, &entries, is_interface, by_age);
    if (count < 0)
        return fail(error, "cannot look for access points in %s: %s; %s", wifi->control_dir, strerror(errno),
                    errno == EACCES ? "run this as root"
                                    : "start hostapd with that folder as its ctrl_interface, or set wifi.control_dir");
    char names[200] = "";
    bool one_radio = count > 0;
    for (int i = 0; i < count; i++) {
        text_append(names, sizeof names, "%s%s", i ? ", " : "", entries[i]->d_name);
        one_radio &=
            i == 0 || (radio_of(entries[0]->d_name) && radio_of(entries[0]->d_name) == radio_of(entries[i]->d_name));
    }
    if (one_radio)
        text_copy(wifi->interface, sizeof wifi->interface, entries[0]->d_name);
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free((void *)entries);
    if (count == 0)
        return fail(error, "%s has no access point's socket; start hostapd with that folder as its ctrl_interface",
                    wifi->control_dir);
    return one_radio ||
           fail(error, "there are access points on several radios (%s); choose one with --set wifi.interface=NAME",
                names);
}

#include "daemon/radio/wifi/interface.h"

#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define LINK_MARK "_link"
#define LINK_DIGITS_MAX 2

size_t interface_stem_length(const char *name)
{
    const char *const mark = strrchr(name, '_');
    if (!mark || mark == name || strncmp(mark, LINK_MARK, strlen(LINK_MARK)) != 0)
        return strlen(name);
    const char *const number = mark + strlen(LINK_MARK);
    const size_t digits = strspn(number, "0123456789");
    return digits > 0 && digits <= LINK_DIGITS_MAX && !number[digits] ? (size_t)(mark - name) : strlen(name);
}

int interface_link(const char *name)
{
    const char *const mark = name + interface_stem_length(name);
    return *mark ? (int)strtol(mark + strlen(LINK_MARK), NULL, 10) : NO_LINK;
}

unsigned interface_index(const char *name)
{
    char stem[IF_NAMESIZE];
    const unsigned index = if_nametoindex(name);
    if (index || snprintf(stem, sizeof stem, "%.*s", (int)interface_stem_length(name), name) >= (int)sizeof stem)
        return index;
    return if_nametoindex(stem);
}

void interface_driver(const char *name, char *driver, size_t size)
{
    struct ethtool_drvinfo info = {.cmd = ETHTOOL_GDRVINFO};
    struct ifreq request = {.ifr_data = (void *)&info};
    const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd >= 0) {
        if (if_indextoname(interface_index(name), request.ifr_name))
            ioctl(fd, SIOCETHTOOL, &request);
        close(fd);
    }
    snprintf(driver, size, "%.*s", (int)sizeof info.driver, info.driver);
}

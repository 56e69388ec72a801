/* Reads the attributes of nl80211's messages. Each function takes the attributes that follow the generic header. */
#pragma once

#include <netlink/attr.h>

#include "daemon/radio/wifi/driver.h"

struct attributes {
    struct nlattr *first;
    int size;
};

/* fallback if the attribute is missing or too short. */
uint32_t attributes_u32(struct attributes attributes, int type, uint32_t fallback);

/* Our own interface. */
struct own_interface {
    uint32_t wiphy;
    uint32_t radio_mask;    /* the radios of the wiphy that it may use; 0 for all */
    uint32_t frequency_mhz; /* 0 if it is on no channel */
    bool is_station;
    double power_dbm; /* as in struct device */
};

/* Of a multi-link interface, it reads the link with that number, or for NO_LINK the first in that part of the
 * spectrum. */
struct own_interface attributes_read_own(struct attributes attributes, uint8_t ghz, int link);

/* Adds what one part of a split description of the wiphy says. */
void attributes_read_device(struct attributes attributes, uint8_t ghz, const struct own_interface *own,
                            struct device *device);

/* Adds the interface that an entry describes, if it keeps our radio on a channel. The wiphy has been read. */
void attributes_read_interface(struct attributes attributes, const struct own_interface *own, struct device *device);

/* Both fail for an entry that is of no use, such as one in another part of the spectrum. */
bool attributes_read_network(struct attributes attributes, uint8_t ghz, struct network *network);
bool attributes_read_survey(struct attributes attributes, uint8_t ghz, const char *driver_name, struct survey *survey);

void attributes_read_scanned(struct attributes attributes, uint8_t ghz, struct channel_set *covered);
uint64_t attributes_read_station_bytes(struct attributes attributes);

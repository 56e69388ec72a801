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

/* Adds what one part of a split description of the radio says. */
void attributes_read_device(struct attributes attributes, uint8_t ghz, struct device *device);

/* Adds the interface that an entry describes, if it keeps that radio on a channel. */
void attributes_read_tenant(struct attributes attributes, uint32_t wiphy, struct device *device);

/* Both fail for an entry that is of no use, such as one in another part of the spectrum. */
bool attributes_read_network(struct attributes attributes, uint8_t ghz, struct network *network);
bool attributes_read_survey(struct attributes attributes, uint8_t ghz, struct survey *survey);

void attributes_read_scanned(struct attributes attributes, uint8_t ghz, struct channel_set *covered);
uint64_t attributes_read_station_bytes(struct attributes attributes);

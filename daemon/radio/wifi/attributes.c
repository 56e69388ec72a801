#include "daemon/radio/wifi/attributes.h"

#include <linux/nl80211.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "daemon/radio/wifi/elements.h"

/* A signal without a unit runs from 0 to 100, which is taken for -100 to -50 dBm. */
#define UNITLESS_ZERO_DBM (-100.0)
#define UNITLESS_STEP_DB 0.5

/* Headers before Linux 5.18 lack these. */
#define FREQUENCY_ATTR_NO_320MHZ 26
#define FREQUENCY_ATTR_NO_EHT 27

static struct nlattr *find(struct attributes attributes, int type, size_t least_bytes)
{
    struct nlattr *const found = nla_find(attributes.first, attributes.size, type);
    return found && (size_t)nla_len(found) >= least_bytes ? found : NULL;
}

static struct attributes inside(const struct nlattr *attribute)
{
    return attribute ? (struct attributes){nla_data(attribute), nla_len(attribute)} : (struct attributes){0};
}

static struct attributes nested(struct attributes attributes, int type)
{
    return inside(find(attributes, type, 0));
}

/* Removes and returns the first of a list, or NULL at its end. */
static struct nlattr *take(struct attributes *list)
{
    struct nlattr *const first = list->first;
    if (!nla_ok(first, list->size))
        return NULL;
    list->first = nla_next(first, &list->size);
    return first;
}

static uint32_t u32_or(const struct nlattr *attribute, uint32_t fallback)
{
    return attribute && (size_t)nla_len(attribute) >= sizeof(uint32_t) ? nla_get_u32(attribute) : fallback;
}

uint32_t attributes_u32(struct attributes attributes, int type, uint32_t fallback)
{
    return u32_or(find(attributes, type, 0), fallback);
}

static void read_rules(struct attributes frequency, uint8_t ghz, struct device *device)
{
    const uint8_t channel = wifi_number(ghz, attributes_u32(frequency, NL80211_FREQUENCY_ATTR_FREQ, 0));
    if (!channel)
        return;
    const uint32_t radar_state = attributes_u32(frequency, NL80211_FREQUENCY_ATTR_DFS_STATE, NL80211_DFS_USABLE);
    device->channels[channel] = (struct channel_rules){
        .enabled = !find(frequency, NL80211_FREQUENCY_ATTR_DISABLED, 0),
        .listen_only = find(frequency, NL80211_FREQUENCY_ATTR_NO_IR, 0),
        .radar = find(frequency, NL80211_FREQUENCY_ATTR_RADAR, 0),
        .radar_cleared = radar_state == NL80211_DFS_AVAILABLE,
        .radar_barred = radar_state == NL80211_DFS_UNAVAILABLE,
        .indoor_only = find(frequency, NL80211_FREQUENCY_ATTR_INDOOR_ONLY, 0),
        .no_20 = find(frequency, NL80211_FREQUENCY_ATTR_NO_20MHZ, 0),
        .no_40_below = find(frequency, NL80211_FREQUENCY_ATTR_NO_HT40_MINUS, 0),
        .no_40_above = find(frequency, NL80211_FREQUENCY_ATTR_NO_HT40_PLUS, 0),
        .no_80 = find(frequency, NL80211_FREQUENCY_ATTR_NO_80MHZ, 0),
        .no_160 = find(frequency, NL80211_FREQUENCY_ATTR_NO_160MHZ, 0),
        .no_he = find(frequency, NL80211_FREQUENCY_ATTR_NO_HE, 0),
        .no_320 = find(frequency, FREQUENCY_ATTR_NO_320MHZ, 0),
        .no_eht = find(frequency, FREQUENCY_ATTR_NO_EHT, 0),
        .power_limit_dbm = attributes_u32(frequency, NL80211_FREQUENCY_ATTR_MAX_TX_POWER, 0) / 100.0,
    };
}

void attributes_read_tenant(struct attributes attributes, uint32_t wiphy, struct device *device)
{
    const uint32_t type = attributes_u32(attributes, NL80211_ATTR_IFTYPE, NL80211_IFTYPE_UNSPECIFIED);
    const struct attributes name = nested(attributes, NL80211_ATTR_IFNAME);
    /* An interface with several links gives its channels by link, but it too names its network. */
    const bool tuned = find(attributes, NL80211_ATTR_WIPHY_FREQ, 0) || find(attributes, NL80211_ATTR_SSID, 0);
    if (!tuned || attributes_u32(attributes, NL80211_ATTR_WIPHY, ~wiphy) != wiphy || type == NL80211_IFTYPE_MONITOR ||
        type == NL80211_IFTYPE_AP_VLAN || device->tenant_count == ARRAY_LENGTH(device->tenants))
        return;
    struct tenant *const tenant = &device->tenants[device->tenant_count++];
    snprintf(tenant->interface, sizeof tenant->interface, "%.*s", name.size,
             name.first ? (const char *)name.first : "");
    tenant->kind = type == NL80211_IFTYPE_AP || type == NL80211_IFTYPE_P2P_GO            ? TENANT_ACCESS_POINT
                   : type == NL80211_IFTYPE_STATION || type == NL80211_IFTYPE_P2P_CLIENT ? TENANT_STATION
                                                                                         : TENANT_MESH;
}

void attributes_read_device(struct attributes attributes, uint8_t ghz, struct device *device)
{
    const int dwell_bit = NL80211_EXT_FEATURE_SET_SCAN_DWELL;
    const struct nlattr *const features = find(attributes, NL80211_ATTR_EXT_FEATURES, dwell_bit / 8 + 1);
    if (features)
        device->sets_dwell = ((const uint8_t *)nla_data(features))[dwell_bit / 8] & 1 << dwell_bit % 8;

    struct attributes commands = nested(attributes, NL80211_ATTR_SUPPORTED_COMMANDS);
    for (const struct nlattr *command; (command = take(&commands));)
        device->announces_switches |= u32_or(command, 0) == NL80211_CMD_CHANNEL_SWITCH;

    struct attributes bands = nested(attributes, NL80211_ATTR_WIPHY_BANDS);
    for (const struct nlattr *band; (band = take(&bands));) {
        struct attributes frequencies = nested(inside(band), NL80211_BAND_ATTR_FREQS);
        for (const struct nlattr *frequency; (frequency = take(&frequencies));)
            read_rules(inside(frequency), ghz, device);
    }
}

static double read_signal_dbm(struct attributes bss)
{
    /* mac80211 writes 0 for a frame that came without a signal strength. */
    const int32_t signal_mbm = (int32_t)attributes_u32(bss, NL80211_BSS_SIGNAL_MBM, 0);
    if (signal_mbm < 0)
        return signal_mbm / 100.0;
    const struct nlattr *const unitless = find(bss, NL80211_BSS_SIGNAL_UNSPEC, 1);
    return unitless && nla_get_u8(unitless) ? UNITLESS_ZERO_DBM + UNITLESS_STEP_DB * nla_get_u8(unitless) : NAN;
}

bool attributes_read_network(struct attributes attributes, uint8_t ghz, struct network *network)
{
    const struct attributes bss = nested(attributes, NL80211_ATTR_BSS);
    const struct nlattr *const address = find(bss, NL80211_BSS_BSSID, ADDRESS_BYTES);
    const uint8_t primary = wifi_number(ghz, attributes_u32(bss, NL80211_BSS_FREQUENCY, 0));
    if (!address || !primary)
        return false;

    /* The other list of elements may be that of a probe response from long ago. */
    const struct nlattr *elements = find(bss, NL80211_BSS_BEACON_IES, 1);
    if (!elements)
        elements = find(bss, NL80211_BSS_INFORMATION_ELEMENTS, 1);
    const struct attributes bytes = inside(elements);
    memcpy(network->address, nla_data(address), ADDRESS_BYTES);
    network->span = elements_span(ghz, primary, (const uint8_t *)bytes.first, (size_t)bytes.size);
    network->load = elements_load((const uint8_t *)bytes.first, (size_t)bytes.size);
    network->signal_dbm = read_signal_dbm(bss);
    network->age_s = attributes_u32(bss, NL80211_BSS_SEEN_MS_AGO, 0) / 1e3;
    return true;
}

static double read_time_ms(struct attributes entry, int type)
{
    const struct nlattr *const time = find(entry, type, sizeof(uint64_t));
    return time ? (double)nla_get_u64(time) : NAN;
}

bool attributes_read_survey(struct attributes attributes, uint8_t ghz, struct survey *survey)
{
    const struct attributes entry = nested(attributes, NL80211_ATTR_SURVEY_INFO);
    const struct nlattr *const noise = find(entry, NL80211_SURVEY_INFO_NOISE, 1);
    *survey = (struct survey){
        .channel = wifi_number(ghz, attributes_u32(entry, NL80211_SURVEY_INFO_FREQUENCY, 0)),
        .noise_dbm = noise ? (double)nla_get_s8(noise) : NAN,
        .active_ms = read_time_ms(entry, NL80211_SURVEY_INFO_TIME),
        .busy_ms = read_time_ms(entry, NL80211_SURVEY_INFO_TIME_BUSY),
        .own_ms =
            read_time_ms(entry, NL80211_SURVEY_INFO_TIME_TX) + read_time_ms(entry, NL80211_SURVEY_INFO_TIME_BSS_RX),
    };
    return survey->channel != 0;
}

void attributes_read_scanned(struct attributes attributes, uint8_t ghz, struct channel_set *covered)
{
    *covered = (struct channel_set){0};
    struct attributes frequencies = nested(attributes, NL80211_ATTR_SCAN_FREQUENCIES);
    for (const struct nlattr *frequency; (frequency = take(&frequencies));)
        covered->has[wifi_number(ghz, u32_or(frequency, 0))] = true;
    covered->has[0] = false;
}

static uint64_t read_bytes(struct attributes station, int wide_type, int narrow_type)
{
    const struct nlattr *const wide = find(station, wide_type, sizeof(uint64_t));
    return wide ? nla_get_u64(wide) : attributes_u32(station, narrow_type, 0);
}

uint64_t attributes_read_station_bytes(struct attributes attributes)
{
    const struct attributes station = nested(attributes, NL80211_ATTR_STA_INFO);
    return read_bytes(station, NL80211_STA_INFO_RX_BYTES64, NL80211_STA_INFO_RX_BYTES) +
           read_bytes(station, NL80211_STA_INFO_TX_BYTES64, NL80211_STA_INFO_TX_BYTES);
}

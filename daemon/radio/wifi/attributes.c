#include "daemon/radio/wifi/attributes.h"

#include <linux/nl80211.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "daemon/radio/wifi/elements.h"
#include "daemon/radio/wifi/interface.h"

/* A signal without a unit runs from 0 to 100, which is taken for -100 to -50 dBm. */
#define UNITLESS_ZERO_DBM (-100.0)
#define UNITLESS_STEP_DB 0.5

/* The headers of older kernels lack these. */
#define ATTR_MLO_LINKS 312
#define ATTR_MLO_LINK_ID 313
#define ATTR_WIPHY_RADIOS 331
#define ATTR_VIF_RADIO_MASK 333
#define RADIO_ATTR_INDEX 1
#define RADIO_ATTR_FREQ_RANGE 2
#define RANGE_ATTR_START 1
#define RANGE_ATTR_END 2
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

/* The numbers of 2.4 and 5 GHz do not collide, so a ghz of 0 can take both. */
static uint8_t channel_of(uint8_t ghz, uint32_t frequency_mhz)
{
    if (ghz)
        return wifi_number(ghz, frequency_mhz);
    return wifi_number(wifi_ghz(frequency_mhz) == 2 ? 2 : 5, frequency_mhz);
}

static void read_rules(struct attributes frequency, uint8_t ghz, struct device *device)
{
    const uint8_t channel = channel_of(ghz, attributes_u32(frequency, NL80211_FREQUENCY_ATTR_FREQ, 0));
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

struct own_interface attributes_read_own(struct attributes attributes, uint8_t ghz, int link)
{
    struct own_interface own = {
        .wiphy = attributes_u32(attributes, NL80211_ATTR_WIPHY, UINT32_MAX),
        .radio_mask = attributes_u32(attributes, ATTR_VIF_RADIO_MASK, 0),
        .is_station = attributes_u32(attributes, NL80211_ATTR_IFTYPE, 0) == NL80211_IFTYPE_STATION,
    };
    struct attributes links = nested(attributes, ATTR_MLO_LINKS),
                      tuning = links.first ? (struct attributes){0} : attributes;
    for (const struct nlattr *entry; !tuning.first && (entry = take(&links));) {
        const struct nlattr *const id = find(inside(entry), ATTR_MLO_LINK_ID, 1);
        if (link == NO_LINK ? channel_of(ghz, attributes_u32(inside(entry), NL80211_ATTR_WIPHY_FREQ, 0)) != 0
                            : id && nla_get_u8(id) == link)
            tuning = inside(entry);
    }
    own.frequency_mhz = attributes_u32(tuning, NL80211_ATTR_WIPHY_FREQ, 0);
    own.power_dbm = fmax((int32_t)attributes_u32(tuning, NL80211_ATTR_WIPHY_TX_POWER_LEVEL, 0) / 100.0, 0);
    return own;
}

static bool serves(const struct device *device, uint32_t frequency_mhz)
{
    const uint64_t khz = (uint64_t)frequency_mhz * 1000;
    for (size_t i = 0; i < device->range_count; i++)
        if (khz > device->ranges[i].first_khz && khz < device->ranges[i].last_khz)
            return true;
    return device->range_count == 0;
}

static bool may_use_our_radio(struct attributes attributes, const struct own_interface *own,
                              const struct device *device)
{
    const uint32_t radio_mask = attributes_u32(attributes, ATTR_VIF_RADIO_MASK, 0);
    if (attributes_u32(attributes, NL80211_ATTR_WIPHY, ~own->wiphy) != own->wiphy ||
        (radio_mask && own->radio_mask && !(radio_mask & own->radio_mask)))
        return false;
    if (find(attributes, NL80211_ATTR_WIPHY_FREQ, 0))
        return serves(device, attributes_u32(attributes, NL80211_ATTR_WIPHY_FREQ, 0));
    struct attributes links = nested(attributes, ATTR_MLO_LINKS);
    if (!links.first)
        return find(attributes, NL80211_ATTR_SSID, 0);
    for (const struct nlattr *link; (link = take(&links));) {
        const uint32_t frequency_mhz = attributes_u32(inside(link), NL80211_ATTR_WIPHY_FREQ, 0);
        if (frequency_mhz && serves(device, frequency_mhz))
            return true;
    }
    return false;
}

void attributes_read_interface(struct attributes attributes, const struct own_interface *own, struct device *device)
{
    const uint32_t type = attributes_u32(attributes, NL80211_ATTR_IFTYPE, NL80211_IFTYPE_UNSPECIFIED);
    const struct attributes name = nested(attributes, NL80211_ATTR_IFNAME);
    if (!may_use_our_radio(attributes, own, device) || type == NL80211_IFTYPE_MONITOR ||
        type == NL80211_IFTYPE_AP_VLAN || device->interface_count == ARRAY_LENGTH(device->interfaces))
        return;
    struct active_interface *const active = &device->interfaces[device->interface_count++];
    snprintf(active->name, sizeof active->name, "%.*s", name.size, name.first ? (const char *)name.first : "");
    active->kind = type == NL80211_IFTYPE_AP || type == NL80211_IFTYPE_P2P_GO            ? INTERFACE_ACCESS_POINT
                   : type == NL80211_IFTYPE_STATION || type == NL80211_IFTYPE_P2P_CLIENT ? INTERFACE_STATION
                                                                                         : INTERFACE_MESH;
}

/* Keeps the ranges of one of the wiphy's radios, if it is ours. */
static void read_radio(struct attributes radio, const struct own_interface *own, struct device *device)
{
    const uint32_t index = attributes_u32(radio, RADIO_ATTR_INDEX, 0);
    if (own->radio_mask && (index >= 32 || !(own->radio_mask >> index & 1)))
        return;
    for (const struct nlattr *range; device->range_count < RADIO_RANGES_MAX && (range = take(&radio));) {
        if (nla_type(range) == RADIO_ATTR_FREQ_RANGE) {
            device->ranges[device->range_count].first_khz = attributes_u32(inside(range), RANGE_ATTR_START, 0);
            device->ranges[device->range_count++].last_khz = attributes_u32(inside(range), RANGE_ATTR_END, 0);
        }
    }
    if (!serves(device, own->frequency_mhz))
        device->range_count = 0;
}

void attributes_read_device(struct attributes attributes, uint8_t ghz, const struct own_interface *own,
                            struct device *device)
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

    struct attributes radios = nested(attributes, ATTR_WIPHY_RADIOS);
    for (const struct nlattr *radio; device->range_count == 0 && (radio = take(&radios));)
        read_radio(inside(radio), own, device);
    for (unsigned channel = 1; device->range_count > 0 && channel < BAND_NUMBERS; channel++)
        device->channels[channel].enabled &= serves(device, (uint32_t)wifi_frequency_mhz(ghz, (uint8_t)channel));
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
    const uint32_t frequency_mhz = attributes_u32(bss, NL80211_BSS_FREQUENCY, 0);
    const uint8_t primary = channel_of(ghz, frequency_mhz);
    if (!address || !primary)
        return false;

    /* The latest elements may be those of a probe response from long ago, but only that has a hidden network's name. */
    const struct attributes latest = nested(bss, NL80211_BSS_INFORMATION_ELEMENTS);
    const struct attributes beacon = nested(bss, NL80211_BSS_BEACON_IES);
    const uint8_t *const bytes = (const uint8_t *)(beacon.size > 0 ? beacon.first : latest.first);
    const size_t size = (size_t)(beacon.size > 0 ? beacon.size : latest.size);
    const struct nlattr *const interval = find(bss, NL80211_BSS_BEACON_INTERVAL, sizeof(uint16_t));
    *network = (struct network){
        .span = elements_span(wifi_ghz(frequency_mhz), primary, bytes, size),
        .signal_dbm = read_signal_dbm(bss),
        .age_s = attributes_u32(bss, NL80211_BSS_SEEN_MS_AGO, 0) / 1e3,
        .load = elements_load(bytes, size),
        .name = elements_name((const uint8_t *)latest.first, (size_t)latest.size),
        .beacon_interval_tu = interval ? nla_get_u16(interval) : 0,
        .forbids_40 = elements_forbid_40(bytes, size),
        .connected = attributes_u32(bss, NL80211_BSS_STATUS, UINT32_MAX) == NL80211_BSS_STATUS_ASSOCIATED,
    };
    memcpy(network->address, nla_data(address), ADDRESS_BYTES);
    return true;
}

static double read_time_ms(struct attributes entry, int type)
{
    const struct nlattr *const time = find(entry, type, sizeof(uint64_t));
    return time ? (double)nla_get_u64(time) : NAN;
}

/* TIME_RX is the reception of every network, except on three drivers, which give their own network's under that name.
 */
static double read_own_reception_ms(struct attributes entry, const char *driver_name)
{
    static const char *const mislabelling[] = {"ath10k", "ath11k", "ath12k"};
    const double own_ms = read_time_ms(entry, NL80211_SURVEY_INFO_TIME_BSS_RX);
    for (size_t i = 0; isnan(own_ms) && i < ARRAY_LENGTH(mislabelling); i++)
        if (strncmp(driver_name, mislabelling[i], strlen(mislabelling[i])) == 0)
            return read_time_ms(entry, NL80211_SURVEY_INFO_TIME_RX);
    return own_ms;
}

bool attributes_read_survey(struct attributes attributes, uint8_t ghz, const char *driver_name, struct survey *survey)
{
    const struct attributes entry = nested(attributes, NL80211_ATTR_SURVEY_INFO);
    const struct nlattr *const noise = find(entry, NL80211_SURVEY_INFO_NOISE, 1);
    *survey = (struct survey){
        .channel = channel_of(ghz, attributes_u32(entry, NL80211_SURVEY_INFO_FREQUENCY, 0)),
        .noise_dbm = noise ? (double)nla_get_s8(noise) : NAN,
        .active_ms = read_time_ms(entry, NL80211_SURVEY_INFO_TIME),
        .busy_ms = read_time_ms(entry, NL80211_SURVEY_INFO_TIME_BUSY),
        .own_ms = read_time_ms(entry, NL80211_SURVEY_INFO_TIME_TX) + read_own_reception_ms(entry, driver_name),
    };
    return survey->channel != 0;
}

void attributes_read_scanned(struct attributes attributes, uint8_t ghz, struct channel_set *covered)
{
    *covered = (struct channel_set){0};
    struct attributes frequencies = nested(attributes, NL80211_ATTR_SCAN_FREQUENCIES);
    for (const struct nlattr *frequency; (frequency = take(&frequencies));)
        covered->has[channel_of(ghz, u32_or(frequency, 0))] = true;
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

#include "daemon/radio/wifi/messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

#define TIME_UNIT_S 1024e-6
#define DEFAULT_BEACON_UNITS 100

/* hostapd's codes for vht_oper_chwidth and its like. */
#define CHWIDTH_BY_HT 0
#define CHWIDTH_80 1
#define CHWIDTH_160 2
#define WIDEST_MHZ 320

enum ap_event message_event(const char *message)
{
    static const struct {
        const char *name;
        enum ap_event event;
    } known[] = {
        {"CTRL-EVENT-STARTED-CHANNEL-SWITCH", AP_EVENT_SWITCH_BEGUN},
        {"CTRL-EVENT-CHANNEL-SWITCH", AP_EVENT_SWITCH_ENDED},
        {"AP-CSA-FINISHED", AP_EVENT_SWITCH_ENDED},
        {"AP-ENABLED", AP_EVENT_SWITCH_ENDED},
        {"AP-DISABLED", AP_EVENT_SWITCH_ENDED},
        {"DFS-RADAR-DETECTED", AP_EVENT_RADAR},
        {"DFS-NEW-CHANNEL", AP_EVENT_RADAR},
        {"DFS-CAC-START", AP_EVENT_RADAR_STATE},
        {"DFS-CAC-COMPLETED", AP_EVENT_RADAR_STATE},
        {"DFS-NOP-FINISHED", AP_EVENT_RADAR_STATE},
        {"DFS-PRE-CAC-EXPIRED", AP_EVENT_RADAR_STATE},
        {"CTRL-EVENT-TERMINATING", AP_EVENT_EXITING},
    };
    if (*message != '<')
        return AP_EVENT_NONE;
    const char *name = message + strcspn(message, ">");
    name += *name == '>';
    const size_t length = strcspn(name, " \n");
    for (size_t i = 0; i < ARRAY_LENGTH(known); i++)
        if (strlen(known[i].name) == length && strncmp(name, known[i].name, length) == 0)
            return known[i].event;
    return AP_EVENT_OTHER;
}

/* The rest of the line that begins with "key=", cut to fit; empty if there is none. */
static struct message_text value_of(const char *message, const char *key)
{
    struct message_text value = {0};
    const size_t length = strlen(key);
    for (const char *line = message; *line; line += strcspn(line, "\n"), line += *line == '\n') {
        if (strncmp(line, key, length) == 0 && line[length] == '=') {
            snprintf(value.text, sizeof value.text, "%.*s", (int)strcspn(line + length + 1, "\n"), line + length + 1);
            break;
        }
    }
    return value;
}

static long number_of(const char *message, const char *key)
{
    return strtol(value_of(message, key).text, NULL, 10);
}

static bool parse_address(const char *text, uint8_t *address)
{
    for (size_t i = 0; i < ADDRESS_BYTES; i++) {
        char *end = NULL;
        address[i] = (uint8_t)strtoul(text, &end, 16);
        if (end != text + 2 || *end != (i + 1 < ADDRESS_BYTES ? ':' : '\0'))
            return false;
        text = end + 1;
    }
    return true;
}

static bool parse_network(const char *message, size_t index, struct own_network *network)
{
    char key[32];
    snprintf(key, sizeof key, "bss[%zu]", index);
    const bool named = text_copy(network->interface, sizeof network->interface, value_of(message, key).text);
    snprintf(key, sizeof key, "bssid[%zu]", index);
    return named && parse_address(value_of(message, key).text, network->address);
}

/* The newest standard that the status speaks of has the widest channel. */
static long width_figure(const char *message, const struct ap_mode *mode, const char *name)
{
    const bool eht = mode->eht && *value_of(message, "eht_oper_chwidth").text;
    char key[48];
    snprintf(key, sizeof key, "%s_oper_%s", eht ? "eht" : mode->he ? "he" : "vht", name);
    return number_of(message, key);
}

/* Without HT there is no secondary channel to go by, but each width has centres of its own. */
static bool parse_6ghz_span(const char *message, uint8_t primary, struct ap_mode *mode, struct error *error)
{
    const long centre = width_figure(message, mode, "centr_freq_seg0_idx");
    if (width_figure(message, mode, "centr_freq_seg1_idx"))
        return fail(error, "its channel has a second segment; ddfad can keep 20 to 320 MHz, but not 80+80");
    for (int width_mhz = SUBCHANNEL_MHZ; width_mhz <= WIDEST_MHZ; width_mhz *= 2)
        if (span_around(6, primary, width_mhz, centre ? centre : primary, &mode->span))
            return true;
    return fail(error, "channel %u with its centre on %ld is not a standard channel; check hostapd.conf", primary,
                centre);
}

static bool parse_mode(const char *message, struct ap_mode *mode, struct error *error)
{
    const long frequency_mhz = number_of(message, "freq");
    const uint8_t ghz = wifi_ghz(frequency_mhz), primary = wifi_number(ghz, frequency_mhz);
    if (!primary)
        return fail(error, "it runs on %ld MHz; ddfad serves the usual channels at 2.4, 5 and 6 GHz only",
                    frequency_mhz);
    /* After a switch, hostapd claims HT at 6 GHz, where there is none. */
    mode->ht = ghz != 6 && number_of(message, "ieee80211n") != 0;
    mode->vht = ghz != 6 && number_of(message, "ieee80211ac") != 0;
    mode->he = number_of(message, "ieee80211ax") != 0;
    mode->eht = number_of(message, "ieee80211be") != 0;
    if (ghz == 6)
        return parse_6ghz_span(message, primary, mode, error);

    const long offset = number_of(message, "secondary_channel");
    const int secondary = (offset > 0) - (offset < 0);
    const long code = ghz == 5 ? width_figure(message, mode, "chwidth") : CHWIDTH_BY_HT;
    if (secondary && (code < CHWIDTH_BY_HT || code > CHWIDTH_160))
        return fail(error, "its channel width has code %ld; ddfad can keep 20, 40, 80 and 160 MHz, but not 80+80",
                    code);
    const int width_mhz = !secondary ? 20 : code == CHWIDTH_160 ? 160 : code == CHWIDTH_80 ? 80 : 40;
    if (!span_at(ghz, primary, width_mhz, secondary, &mode->span))
        return fail(error, "channel %u at %d MHz is not a standard channel; check hostapd.conf", primary, width_mhz);
    return true;
}

static const char *occupation(const char *state)
{
    if (strcmp(state, "DFS") == 0)
        return "hostapd checks its channel for radar";
    const bool starting =
        strcmp(state, "COUNTRY_UPDATE") == 0 || strcmp(state, "ACS") == 0 || strcmp(state, "HT_SCAN") == 0;
    return starting ? "hostapd starts the access point" : NULL;
}

bool message_parse_status(const char *message, struct ap_status *status, struct error *error)
{
    *status = (struct ap_status){0};
    char shown[48];
    const struct message_text state = value_of(message, "state");
    if (!*state.text)
        return fail(error, "its answer to STATUS is \"%s\"; check that wifi.control_dir is hostapd's ctrl_interface",
                    text_printable(shown, sizeof shown, message));
    status->occupied = occupation(state.text);
    if (strcmp(state.text, "ENABLED") != 0)
        return fail(error, "its state is %s; ddfad waits until it is ENABLED",
                    text_printable(shown, sizeof shown, state.text));

    status->multi_link = *value_of(message, "num_links").text;
    status->has_checked = number_of(message, "cac_time_seconds") > 0;
    const long units = number_of(message, "beacon_int");
    status->beacon_interval_s = (double)(units > 0 && units <= UINT16_MAX ? units : DEFAULT_BEACON_UNITS) * TIME_UNIT_S;
    while (status->network_count < OWN_NETWORKS_MAX &&
           parse_network(message, status->network_count, &status->networks[status->network_count])) {
        char key[32];
        snprintf(key, sizeof key, "num_sta[%zu]", status->network_count++);
        status->has_clients |= number_of(message, key) > 0;
    }
    return parse_mode(message, &status->mode, error);
}

struct message_text message_format_switch(const struct ap_mode *mode, unsigned beacons)
{
    struct message_text command;
    const struct span *const span = &mode->span;
    snprintf(command.text, sizeof command.text,
             "CHAN_SWITCH %u %d sec_channel_offset=%d center_freq1=%d bandwidth=%d%s%s%s%s", beacons,
             wifi_frequency_mhz(span_ghz(span), span->primary), span_secondary(span), span->centre_mhz, span->width_mhz,
             mode->ht ? " ht" : "", mode->vht ? " vht" : "", mode->he ? " he" : "", mode->eht ? " eht" : "");
    return command;
}

bool message_version_splits_networks(const char *version)
{
    /* 2.10 leaves a variable unset between two networks. Whether that matters depends on the build. */
    return strncmp(version, "2.10", strlen("2.10")) == 0;
}

bool ap_mode_lacks(const struct ap_mode *mode, const struct ap_mode *other)
{
    return mode->span.width_mhz < other->span.width_mhz || mode->ht < other->ht || mode->vht < other->vht ||
           mode->he < other->he || mode->eht < other->eht;
}

struct message_text ap_mode_describe(const struct ap_mode *mode)
{
    struct message_text description;
    snprintf(description.text, sizeof description.text, "%d MHz 802.11%s%s%s%s%s", mode->span.width_mhz,
             span_ghz(&mode->span) == 2 ? "g" : "a", mode->ht ? "/n" : "", mode->vht ? "/ac" : "",
             mode->he ? "/ax" : "", mode->eht ? "/be" : "");
    return description;
}

#include "daemon/radio/wifi/report.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/json.h"
#include "common/text.h"
#include "daemon/radio/wifi/coexistence.h"

#define LOUDEST_SHOWN 5
#define OPENWRT_WIRELESS "/etc/config/wireless"

/* Each byte may take four characters. */
struct name_text {
    char text[(size_t)4 * NAME_BYTES_MAX + sizeof "\"\""];
};

static struct name_text printable_name(const struct network_name *name)
{
    char raw[NAME_BYTES_MAX + 1] = "";
    struct name_text out = {""}, part;
    memcpy(raw, name->bytes, name->length);
    for (size_t at = 0; at < name->length; at += raw[at] ? strlen(raw + at) : 1)
        text_append(out.text, sizeof out.text, "%s",
                    raw[at] ? text_printable(part.text, sizeof part.text, raw + at) : "\\x00");
    return out;
}

/* The name as part of a sentence. */
static struct name_text quoted_name(const struct network_name *name)
{
    struct name_text out = {""};
    if (name->length > 0)
        text_append(out.text, sizeof out.text, "\"%s\"", printable_name(name).text);
    else
        text_copy(out.text, sizeof out.text, "a hidden network");
    return out;
}

static json_t *network_json(const struct network *network)
{
    const uint8_t *const at = network->address;
    return json_pack("{so so si si so so}", "name",
                     network->name.length > 0 ? json_text(printable_name(&network->name).text) : json_null(), "address",
                     json_sprintf("%02x:%02x:%02x:%02x:%02x:%02x", at[0], at[1], at[2], at[3], at[4], at[5]), "band",
                     network->span.primary, "width_mhz", network->span.width_mhz, "power_dbm",
                     json_figure(network->signal_dbm), "busy", json_figure(network->load));
}

json_t *report_heard(const struct neighbours *neighbours, size_t most)
{
    json_t *const heard = json_array();
    const double now_s = clock_now_s();
    for (size_t i = 0; i < neighbours->count && json_array_size(heard) < most; i++) {
        if (!neighbours->entries[i].counts)
            continue;
        json_t *const entry = network_json(&neighbours->entries[i].network);
        json_object_set_new(entry, "age_s", json_figure(now_s - neighbours->entries[i].heard_at_s));
        json_array_append_new(heard, entry);
    }
    return heard;
}

__attribute__((format(printf, 2, 3))) static void note(json_t *advice, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    json_array_append_new(json_object_get(advice, "notes"), json_text(line));
}

static const char *ghz_name(const struct span *span)
{
    return span_ghz(span) == 2 ? "2.4" : span_ghz(span) == 5 ? "5" : "6";
}

/* NULL if the advice is to stay. */
static const struct span *advised_span(const struct report_scene *scene, const json_t *advice)
{
    const uint8_t channel = (uint8_t)json_integer_value(json_object_get(advice, "advised_band"));
    return json_get_flag(advice, "move") && scene->plan->spans[channel].primary ? &scene->plan->spans[channel] : NULL;
}

static void note_closed_channels(const struct report_scene *scene, json_t *advice)
{
    const struct plan *const plan = scene->plan;
    for (size_t i = 0; i < plan->candidates.count; i++) {
        const uint8_t channel = plan->candidates.numbers[i];
        const struct network *const objector = coexistence_objector(scene->neighbours, &plan->spans[channel]);
        if (objector && channel != plan->home.primary)
            note(advice, "Channel %u is closed to 40 MHz by a neighbour on channel %u, %s.", channel,
                 objector->span.primary, quoted_name(&objector->name).text);
    }
    if (plan->withheld.reason) {
        note(advice, "Channel %u was not weighed: %s.", plan->withheld.channels.numbers[0], plan->withheld.reason);
        note(advice, "To weigh it all the same, list it in cluster.bands. These were left out: %s.",
             band_list_format(&plan->withheld.channels).text);
    }
}

static void note_neighbours(const struct report_scene *scene, json_t *advice)
{
    const struct neighbours *const neighbours = scene->neighbours;
    size_t shown = 0;
    for (size_t i = 0; i < neighbours->count && shown < LOUDEST_SHOWN; i++) {
        const struct network *const network = &neighbours->entries[i].network;
        if (!neighbours->entries[i].counts)
            continue;
        if (shown++ == 0)
            note(advice, "The loudest neighbours:");
        note(advice, "  %4.0f dBm  channel %3u  %3d MHz  %s", network->signal_dbm, network->span.primary,
             network->span.width_mhz, quoted_name(&network->name).text);
    }
    if (shown == 0)
        note(advice, "No neighbour was heard.");
}

static void report_air(const struct report_scene *scene, json_t *advice)
{
    const struct plan *const plan = scene->plan;
    json_object_set_new(advice, "interface", json_text(scene->config->wifi.interface));
    json_object_set_new(advice, "driver", json_text(scene->device->driver_name));
    json_object_set_new(advice, "width_mhz", plan->home.primary ? json_integer(plan->home.width_mhz) : json_null());
    json_object_set_new(advice, "loudest", report_heard(scene->neighbours, LOUDEST_SHOWN));
    note_closed_channels(scene, advice);
    note(advice, "%s", "");
    note_neighbours(scene, advice);
    note(advice, "%s", "");
}

/* One word for a shell. */
struct shell_word {
    char text[(size_t)4 * HOSTAPD_PATH_SIZE + sizeof "''"];
};

static struct shell_word shell_word(const char *text)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
    const char *const quote = text[strspn(text, plain)] ? "'" : "";
    struct shell_word word = {""};
    text_append(word.text, sizeof word.text, "%s", quote);
    for (const char *c = text; *c; c++)
        text_append(word.text, sizeof word.text, *c == '\'' ? "'\\'%c" : "%c", *c);
    text_append(word.text, sizeof word.text, "%s", quote);
    return word;
}

static void note_hostapd_conf(const struct ap_mode *mode, json_t *advice)
{
    const struct span *const span = &mode->span;
    const int centre = span->primary + (span->centre_mhz - wifi_frequency_mhz(span_ghz(span), span->primary)) / 5;
    const struct {
        const char *name;
        bool on;
    } standards[] = {{"vht", mode->vht}, {"he", mode->he}, {"eht", mode->eht}};
    note(advice, "To start on it from now on, set this in hostapd.conf:");
    note(advice, "  channel=%u", span->primary);
    if (mode->ht && span_secondary(span))
        note(advice, "  ht_capab=[HT40%c], followed by its other flags", span_secondary(span) > 0 ? '+' : '-');
    for (size_t i = 0; span_ghz(span) != 2 && i < sizeof standards / sizeof *standards; i++) {
        /* Only 802.11be has 320 MHz, so the older standards use the half with the primary channel. */
        const int shift = span->width_mhz == 320 && i < 2 ? (span->primary < centre ? -16 : 16) : 0;
        if (standards[i].on)
            note(advice, "  %s_oper_centr_freq_seg0_idx=%d", standards[i].name, centre + shift);
    }
}

void report_access_point(const struct access_point *ap, json_t *advice)
{
    const struct wifi_config *const wifi = &ap->config->wifi;
    const struct report_scene scene = {ap->config, &ap->device, &ap->plan, ap->neighbours};
    const struct span *const target = advised_span(&scene, advice);
    note(advice, "%s is on channel %u at %s GHz, and is %d MHz wide.", wifi->interface, ap->plan.home.primary,
         ghz_name(&ap->plan.home), ap->plan.home.width_mhz);
    report_air(&scene, advice);
    if (!target)
        return;
    struct ap_mode mode = ap->status.mode;
    mode.span = *target;
    if (!ap->cannot_move) {
        const struct message_text request = message_format_switch(&mode, (unsigned)wifi->switch_beacons);
        note(advice, ap->plan.unchecked.has[target->primary]
                         ? "To move now, after a radar check of a minute or more, run this as root:"
                         : "To move now, together with the clients, run this as root:");
        note(advice, "  hostapd_cli -p %s -i %s chan_switch%s", shell_word(wifi->control_dir).text,
             shell_word(wifi->interface).text, strchr(request.text, ' '));
    }
    if (access(OPENWRT_WIRELESS, F_OK) == 0)
        note(advice, "To start on it from now on, set the radio's option channel to %u in %s.", target->primary,
             OPENWRT_WIRELESS);
    else
        note_hostapd_conf(&mode, advice);
}

static bool has_namesake(const struct neighbours *neighbours, const struct network *router)
{
    for (size_t i = 0; router->name.length > 0 && i < neighbours->count; i++) {
        const struct network *const other = &neighbours->entries[i].network;
        if (other->span.primary == router->span.primary &&
            memcmp(&other->name, &router->name, sizeof router->name) == 0)
            return true;
    }
    return false;
}

void report_router(const struct report_scene *scene, const struct network *router, json_t *advice)
{
    const struct span *const home = &router->span, *const target = advised_span(scene, advice);
    json_object_set_new(advice, "router", network_json(router));
    note(advice, "This is advice for the router of %s, to which %s is connected.", quoted_name(&router->name).text,
         scene->config->wifi.interface);
    note(advice, "The router is on channel %u at %s GHz, and is %d MHz wide.", home->primary, ghz_name(home),
         home->width_mhz);
    if (has_namesake(scene->neighbours, router))
        note(advice,
             "A neighbour on that channel has the same name. If it is your repeater, it will follow the router, "
             "and a move gains less than shown.");
    report_air(scene, advice);
    if (!target)
        return;
    note(advice, "To apply it, open the router's settings, and set its %s GHz channel to %u. Keep the width at %d MHz.",
         ghz_name(home), target->primary, target->width_mhz);
    if (span_ghz(target) == 2 && span_secondary(target))
        note(advice, "Put the extension channel %s it.", span_secondary(target) > 0 ? "above" : "below");
}

/* The measured candidates in one part of the spectrum, the cheapest first. */
static struct band_list rank(const struct plan *plan, const struct scan *mean, uint8_t ghz)
{
    struct band_list ranked = {0};
    for (size_t i = 0; i < plan->candidates.count; i++) {
        const uint8_t channel = plan->candidates.numbers[i];
        if (span_ghz(&plan->spans[channel]) != ghz || isnan(mean->cost[channel]))
            continue;
        size_t at = ranked.count++;
        for (; at > 0 && mean->cost[ranked.numbers[at - 1]] > mean->cost[channel]; at--)
            ranked.numbers[at] = ranked.numbers[at - 1];
        ranked.numbers[at] = channel;
    }
    return ranked;
}

void report_ranking(const struct report_scene *scene, const struct scan *mean, json_t *advice)
{
    json_t *const ranking = json_array();
    json_object_set_new(advice, "router", json_null());
    json_object_set_new(advice, "ranking", ranking);
    /* There is no radio to move, and the best channel at 2.4 GHz is no rival of the best at 5. */
    json_object_set_new(advice, "move", json_false());
    json_object_set_new(advice, "advised_band", json_null());
    struct error sentence;
    error_format(&sentence, "%s is not connected, so this ranks the channels for a new router.",
                 scene->config->wifi.interface);
    json_object_set_new(advice, "explanation", json_text(sentence.text));
    for (uint8_t ghz = 2; ghz <= 5; ghz += 3) {
        const struct band_list ranked = rank(scene->plan, mean, ghz);
        char list[sizeof(struct band_list_text)] = "";
        for (size_t i = 0; i < ranked.count; i++) {
            const struct span *const span = &scene->plan->spans[ranked.numbers[i]];
            text_append(list, sizeof list, "%s%u", i ? ", " : "", span->primary);
            json_array_append_new(ranking, json_pack("{si si}", "band", span->primary, "width_mhz", span->width_mhz));
        }
        const struct span *const best = &scene->plan->spans[ranked.numbers[0]];
        if (ranked.count > 0)
            note(advice, "At %s GHz and %d MHz wide, the best first: %s.", ghz_name(best), best->width_mhz, list);
    }
    report_air(scene, advice);
    note(advice, "If one of these networks is yours, connect to it and run this again, so that it is not counted.");
}

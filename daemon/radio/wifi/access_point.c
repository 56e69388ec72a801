#include "daemon/radio/wifi/access_point.h"

#include <string.h>

#include "daemon/radio/wifi/coexistence.h"
#include "daemon/radio/wifi/interface.h"

static void warn_of_choice(const struct access_point *ap)
{
    const struct plan *const plan = &ap->plan;
    bool has_others = false, has_choice = false;
    for (size_t i = 0; i < plan->candidates.count; i++) {
        const struct span *const span = &plan->spans[plan->candidates.numbers[i]];
        if (span->centre_mhz != plan->home.centre_mhz) {
            has_others = true;
            has_choice |= !coexistence_objector(ap->neighbours, span);
        }
    }
    if (has_choice)
        warnings_clear(ap->warnings, "no_choice");
    else
        warnings_raise(ap->warnings, "no_choice", "%s at %s %s; %s", ap->config->wifi.interface,
                       ap_mode_describe(&ap->status.mode).text,
                       !has_others && plan->candidates.count > 1
                           ? "can change its primary channel, but has no other block of channels to move to"
                           : "has no other channel to move to",
                       has_others ? "neighbours forbid 40 MHz on all of them, so use 20 MHz"
                                  : "check country_code in hostapd.conf, use a narrower width, or list channels in "
                                    "cluster.bands");
}

void access_point_note_scan(const struct access_point *ap)
{
    warn_of_choice(ap);
}

static const struct active_interface *find_stranger(const struct access_point *ap)
{
    for (size_t i = 0; i < ap->device.interface_count; i++) {
        const struct active_interface *const other = &ap->device.interfaces[i];
        bool own = strcmp(other->name, ap->config->wifi.interface) == 0;
        for (size_t k = 0; k < ap->status.network_count; k++)
            own |= strcmp(other->name, ap->status.networks[k].interface) == 0;
        if (!own)
            return other;
    }
    return NULL;
}

static void find_obstacle(struct access_point *ap, const char *version)
{
    static const char *const sharing[] = {
        [INTERFACE_ACCESS_POINT] = "another hostapd shares the radio, and a move would stop the access point",
        [INTERFACE_STATION] = "a station shares the radio, and a move would stop the access point",
        [INTERFACE_MESH] = "a mesh shares the radio, and a move would stop the access point",
    };
    const struct active_interface *const stranger = find_stranger(ap);
    const char *cure = NULL;
    ap->cannot_move = NULL;
    if (stranger) {
        ap->cannot_move = sharing[stranger->kind];
        cure = "to let it move, use another radio for ";
    } else if (ap->status.multi_link && interface_link(ap->config->wifi.interface) == NO_LINK) {
        ap->cannot_move = "it is a multi-link access point, and no link is named";
        cure = "set wifi.interface to a link's own socket, like wlan0_link1, which hostapd 2.12 makes";
    } else if (!ap->device.announces_switches) {
        ap->cannot_move = "the driver cannot announce a channel switch";
        cure = "that is known of brcmfmac (Raspberry Pi), rtw88 and rtw89; change the channel in hostapd.conf";
    } else if (ap->history.refused && ap->status.network_count > 1 && ap->status.mode.vht &&
               message_version_splits_networks(version)) {
        ap->cannot_move = "this hostapd has failed to move several 802.11ac networks together, which may stop one";
        cure = "some builds of 2.10 cannot, so upgrade it";
    }
    if (cure)
        warnings_raise(ap->warnings, "cannot_switch", "ddfad only measures on %s, as %s; %s%s",
                       ap->config->wifi.interface, ap->cannot_move, cure, stranger ? stranger->name : "");
    else
        warnings_clear(ap->warnings, "cannot_switch");
}

static void go_down(struct access_point *ap, const char *occupied, const struct error *error)
{
    ap->up = false;
    ap->occupied = occupied;
    if (occupied)
        warnings_clear(ap->warnings, "access_point_down");
    else
        warnings_raise(ap->warnings, "access_point_down", "%s", error->text);
}

void access_point_lose(struct access_point *ap, const struct error *error)
{
    ap->history = (struct ap_history){0};
    warnings_clear(ap->warnings, "mode_changed");
    go_down(ap, NULL, error);
}

static bool kernel_disagrees(const struct access_point *ap, uint8_t channel)
{
    uint8_t actual = 0;
    return ap->driver->ops->get_channel(ap->driver, &actual) == 0 && actual && actual != channel;
}

static bool mode_equal(const struct ap_mode *a, const struct ap_mode *b)
{
    return span_equal(&a->span, &b->span) && !ap_mode_lacks(a, b) && !ap_mode_lacks(b, a);
}

/* hostapd's event is lost if it comes between two connections, but the kernel bars the channel for half an hour. */
static bool has_fled_radar(const struct access_point *ap)
{
    const struct ap_history *const history = &ap->history;
    const struct plan_request before = {.mode = &history->last, .device = &ap->device};
    return history->radar_found ||
           (history->last.span.primary &&
            (plan_is_barred(&before, history->last.span.primary) || plan_is_barred(&before, history->asked)));
}

/* A change that is neither ours nor radar's is the owner's wish. */
static void note_change(struct access_point *ap)
{
    struct ap_history *const history = &ap->history;
    const struct ap_mode *const mode = &ap->status.mode;
    const bool ours = mode->span.primary == history->asked;
    history->radar_chose = !ours && has_fled_radar(ap);
    if ((!ours && !history->radar_chose) || !history->last.span.primary) {
        history->configured = *mode;
        history->owner = mode->span.primary;
    }
    history->last = *mode;
    history->asked = 0;
    history->radar_found = false;
}

static void warn_of_mode(const struct access_point *ap)
{
    const struct ap_history *const history = &ap->history;
    if (ap_mode_lacks(&history->last, &history->configured))
        warnings_raise(ap->warnings, "mode_changed",
                       "%s came out of %s at %s instead of %s; restart hostapd to restore that",
                       ap->config->wifi.interface, history->radar_chose ? "hostapd's move away from radar" : "a move",
                       ap_mode_describe(&history->last).text, ap_mode_describe(&history->configured).text);
    else
        warnings_clear(ap->warnings, "mode_changed");
}

/* The daemon remembers the owner's channel through restarts, so each new word from it overrules what was seen here. */
static void follow_owner(struct ap_history *history, uint8_t owner_band)
{
    if (owner_band != history->stated_owner)
        history->owner = owner_band ? owner_band : history->last.span.primary;
    history->stated_owner = owner_band;
}

/* A power below the channel's limit shows the cap that the owner or the hardware sets. A power at the limit shows only
 * that the cap is no lower. */
static void note_power(struct access_point *ap)
{
    const double now_dbm = ap->device.power_dbm;
    if (now_dbm < floor(ap->device.channels[ap->status.mode.span.primary].power_limit_dbm))
        ap->history.power_cap_dbm = now_dbm;
    else if (now_dbm > ap->history.power_cap_dbm)
        ap->history.power_cap_dbm = 0;
}

static bool replan(struct access_point *ap, const char *version, uint8_t owner_band, struct error *error)
{
    struct ap_history *const history = &ap->history;
    ap->driver->ghz = span_ghz(&ap->status.mode.span);
    const int failure = ap->driver->ops->describe(ap->driver, ap->status.mode.span.primary, &ap->device);
    if (failure)
        return fail(error,
                    "nl80211 does not describe %s: %s; check wifi.interface, and that hostapd has driver=nl80211",
                    ap->config->wifi.interface, strerror(failure));
    const bool first_sight = !history->last.span.primary;
    if (!mode_equal(&ap->status.mode, &history->last))
        note_change(ap);
    follow_owner(history, owner_band);
    history->watches_radar |= ap->status.has_checked || span_has_radar(&ap->status.mode.span, &ap->device);
    note_power(ap);
    struct plan_request request = {.mode = &ap->status.mode,
                                   .device = &ap->device,
                                   .config = ap->config,
                                   .owner = history->owner,
                                   .power_cap_dbm = history->power_cap_dbm,
                                   .watches_radar = history->watches_radar};
    /* Radar may have driven it from the owner's channel while nobody was listening to hostapd. */
    history->radar_chose |=
        first_sight && history->owner != ap->status.mode.span.primary && plan_is_barred(&request, history->owner);
    request.keep_home = history->radar_chose;
    plan_make(&ap->plan, &request);
    plan_warn(&ap->plan, ap->config->wifi.interface, ap->warnings);
    warn_of_choice(ap);
    warn_of_mode(ap);
    find_obstacle(ap, version);
    return true;
}

void access_point_update(struct access_point *ap, const char *reply, const struct hostapd_news *news,
                         uint8_t owner_band, bool fresh_rules)
{
    struct error error;
    struct ap_status status;
    /* The kernel also passes on what other radios of this host have found. */
    ap->history.radar_found |= news->radar && (span_has_radar(&ap->history.last.span, &ap->device) ||
                                               ap->plan.unchecked.has[ap->history.asked]);
    if (!message_parse_status(reply, &status, &error)) {
        error_format_prefix(&error, "hostapd on %s", ap->config->wifi.interface);
        go_down(ap, status.occupied, &error);
        return;
    }
    if (ap->up && news->announcing && !mode_equal(&status.mode, &ap->status.mode) &&
        kernel_disagrees(ap, status.mode.span.primary))
        status.mode = ap->status.mode;
    ap->status = status;
    const bool changed = !mode_equal(&status.mode, &ap->history.last) || owner_band != ap->history.stated_owner;
    if ((!ap->up || changed || fresh_rules || news->radar_state) && !replan(ap, news->version, owner_band, &error)) {
        go_down(ap, NULL, &error);
        return;
    }
    ap->up = true;
    ap->occupied = NULL;
    warnings_clear(ap->warnings, "access_point_down");
}

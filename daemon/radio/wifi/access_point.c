#include "daemon/radio/wifi/access_point.h"

#include <errno.h>
#include <string.h>

static void warn_of_plan(const struct access_point *ap)
{
    const struct plan *const plan = &ap->plan;
    const char *const interface = ap->config->wifi.interface;
    const struct message_text mode = ap_mode_describe(&ap->status.mode);
    if (plan->left_out.reason)
        warnings_raise(ap->warnings, "channels_left_out",
                       "%s at %s cannot use channel %u: %s; take %s out of cluster.bands", interface, mode.text,
                       plan->left_out.channels.numbers[0], plan->left_out.reason,
                       band_list_format(&plan->left_out.channels).text);
    else
        warnings_clear(ap->warnings, "channels_left_out");

    if (plan->risky.reason)
        warnings_raise(ap->warnings, "channels_risky",
                       "%s may move to channel %u, but %s; take %s out of cluster.bands unless that is meant",
                       interface, plan->risky.channels.numbers[0], plan->risky.reason,
                       band_list_format(&plan->risky.channels).text);
    else
        warnings_clear(ap->warnings, "channels_risky");

    bool has_choice = false;
    for (size_t i = 0; i < plan->candidates.count; i++)
        has_choice |= plan->spans[plan->candidates.numbers[i]].centre_mhz != plan->home.centre_mhz;
    if (!has_choice)
        warnings_raise(ap->warnings, "no_choice",
                       "%s at %s has no other channel to move to; check country_code in hostapd.conf, use a narrower "
                       "width, or list channels in cluster.bands",
                       interface, mode.text);
    else
        warnings_clear(ap->warnings, "no_choice");
}

static const struct tenant *find_stranger(const struct access_point *ap)
{
    for (const struct tenant *tenant = ap->device.tenants; tenant < ap->device.tenants + ap->device.tenant_count;
         tenant++) {
        bool own = strcmp(tenant->interface, ap->config->wifi.interface) == 0;
        for (size_t i = 0; i < ap->status.network_count; i++)
            own |= strcmp(tenant->interface, ap->status.networks[i].interface) == 0;
        if (!own)
            return tenant;
    }
    return NULL;
}

static void find_obstacle(struct access_point *ap, const char *version)
{
    static const char *const sharing[] = {
        [TENANT_ACCESS_POINT] = "another hostapd shares the radio, and a move would stop the access point",
        [TENANT_STATION] = "a station shares the radio, and a move would stop the access point",
        [TENANT_MESH] = "a mesh shares the radio, and a move would stop the access point",
    };
    const struct tenant *const stranger = find_stranger(ap);
    const char *cure = NULL;
    ap->cannot_move = NULL;
    if (stranger) {
        ap->cannot_move = sharing[stranger->kind];
        cure = "to let it move, use another radio for ";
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
                       ap->config->wifi.interface, ap->cannot_move, cure, stranger ? stranger->interface : "");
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

/* A change that is neither ours nor radar's is the owner's wish. */
static void note_change(struct access_point *ap)
{
    struct ap_history *const history = &ap->history;
    const struct ap_mode *const mode = &ap->status.mode;
    const bool ours = mode->span.primary == history->asked;
    history->radar_chose = history->radar_found && !ours;
    if ((!ours && !history->radar_chose) || !history->last.span.primary)
        history->configured = *mode;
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

static bool replan(struct access_point *ap, const char *version, struct error *error)
{
    struct ap_history *const history = &ap->history;
    ap->driver->ghz = span_ghz(&ap->status.mode.span);
    const int failure = ap->driver->ops->describe(ap->driver, &ap->device);
    if (failure)
        return fail(error,
                    "nl80211 does not describe %s: %s; check wifi.interface, and that hostapd has driver=nl80211",
                    ap->config->wifi.interface, strerror(failure));
    history->watches_radar |= ap->status.has_checked || span_has_radar(&ap->status.mode.span, &ap->device);
    plan_make(&ap->plan, &(struct plan_request){.mode = &ap->status.mode,
                                                .device = &ap->device,
                                                .wanted = &ap->config->cluster.bands,
                                                .configured = history->configured.span,
                                                .keep_home = history->radar_chose,
                                                .watches_radar = history->watches_radar,
                                                .may_check = ap->config->wifi.radar_check});
    warn_of_plan(ap);
    warn_of_mode(ap);
    find_obstacle(ap, version);
    return true;
}

void access_point_update(struct access_point *ap, const char *reply, const struct hostapd_news *news, bool fresh_rules)
{
    struct error error;
    struct ap_status status;
    /* The kernel also passes on what other radios of this host have found. */
    ap->history.radar_found |= news->radar && span_has_radar(&ap->history.last.span, &ap->device);
    if (!message_parse_status(reply, &status, &error)) {
        error_format_prefix(&error, "hostapd on %s", ap->config->wifi.interface);
        go_down(ap, status.occupied, &error);
        return;
    }
    if (ap->up && news->announcing && !mode_equal(&status.mode, &ap->status.mode) &&
        kernel_disagrees(ap, status.mode.span.primary))
        status.mode = ap->status.mode;
    ap->status = status;
    const bool changed = !mode_equal(&status.mode, &ap->history.last);
    if (changed)
        note_change(ap);
    if ((!ap->up || changed || fresh_rules || news->radar_state) && !replan(ap, news->version, &error)) {
        go_down(ap, NULL, &error);
        return;
    }
    ap->up = true;
    ap->occupied = NULL;
    warnings_clear(ap->warnings, "access_point_down");
}

struct band_list access_point_bands(const struct access_point *ap)
{
    return ap->plan.candidates.count > 0 ? ap->plan.candidates : (struct band_list){1, {ap->plan.home.primary}};
}

static const char *scan_cure(const struct access_point *ap, int failure)
{
    switch (failure) {
    case EPERM:
        return "ddfad needs CAP_NET_ADMIN, which the drop-in wifi.conf grants";
    case EOPNOTSUPP:
        return "this driver cannot scan while it serves clients, as is known of iwlwifi, mt7921 and mt7925";
    case EBUSY:
        return span_has_radar(&ap->plan.home, &ap->device)
                   ? "outside Europe, a radio that watches for radar may not leave its channel, so ddfad leaves it "
                     "there"
                   : "another program may be scanning, or the driver cannot while it serves clients";
    default:
        return "the kernel's log may say why";
    }
}

void access_point_warn_of_scan(const struct access_point *ap, int failure)
{
    warnings_raise(ap->warnings, "scan_failed", "cannot scan on %s: %s; %s", ap->config->wifi.interface,
                   strerror(failure), scan_cure(ap, failure));
}

#include "daemon/radio/wifi/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LAST_COMMON_5GHZ 165
/* Clients look for 6 GHz networks on the preferred scanning channels 5, 21, 37 and so on. */
#define PREFERRED_6GHZ_FIRST 5
#define PREFERRED_6GHZ_STEP 16
#define USUAL_5GHZ_WIDTH_MHZ 80
#define POWER_LOSS_MAX_DB 3.0

/* What holds on any part of a span. */
struct limits {
    bool radar, unchecked, barred, indoor_only;
    double power_dbm;
};

static struct limits limits_of(const struct span *span, const struct device *device)
{
    struct limits limits = {.power_dbm = INFINITY};
    for (int i = 0; i < span_subchannel_count(span); i++) {
        const struct channel_rules *const rules = &device->channels[span_subchannel(span, i)];
        limits.radar |= rules->radar;
        limits.unchecked |= rules->radar && !rules->radar_cleared;
        limits.barred |= rules->radar && rules->radar_barred;
        limits.indoor_only |= rules->indoor_only;
        limits.power_dbm = fmin(limits.power_dbm, rules->power_limit_dbm);
    }
    return limits;
}

bool span_has_radar(const struct span *span, const struct device *device)
{
    return limits_of(span, device).radar;
}

static const char *judge_subchannel(const struct channel_rules *rules, const struct plan_request *request)
{
    const int width_mhz = request->mode->span.width_mhz;
    if (!rules->enabled)
        return "the radio or the regulatory domain does not allow it";
    if (rules->radar && rules->radar_barred)
        return "radar was found there, which bars it for half an hour";
    if (rules->radar && !rules->radar_cleared && !request->config->wifi.radar_check)
        return "it needs a radar check, which would drop the clients; wifi.radar_check allows one while there are none";
    if (rules->listen_only && !rules->radar)
        return "the regulatory domain allows only listening there";
    if ((width_mhz == 20 && rules->no_20) || (width_mhz >= 80 && rules->no_80) || (width_mhz >= 160 && rules->no_160) ||
        (width_mhz == 320 && rules->no_320))
        return "the regulatory domain does not allow this width there";
    if (request->mode->eht && rules->no_eht)
        return "the regulatory domain does not allow 802.11be there";
    return request->mode->he && rules->no_he ? "the regulatory domain does not allow 802.11ax there" : NULL;
}

/* NULL if the access point can move to the span, else why not. */
static const char *judge_span(const struct span *span, const struct plan_request *request)
{
    for (int i = 0; i < span_subchannel_count(span); i++) {
        const char *const fault = judge_subchannel(&request->device->channels[span_subchannel(span, i)], request);
        if (fault)
            return fault;
    }
    /* The kernel works out these two flags for 2.4 and 5 GHz only. */
    const struct channel_rules *const rules = &request->device->channels[span->primary];
    const int secondary = span_ghz(span) == 6 ? 0 : span_secondary(span);
    if ((secondary > 0 && rules->no_40_above) || (secondary < 0 && rules->no_40_below))
        return "the regulatory domain does not allow this width there";
    return NULL;
}

static const char *place(uint8_t channel, const struct plan_request *request, struct span *span)
{
    const struct span *const home = &request->mode->span;
    const uint8_t ghz = span_ghz(home);
    *span = *home;
    if (channel == home->primary)
        return NULL;
    if (!wifi_frequency_mhz(ghz, channel))
        return "a move between 2.4, 5 and 6 GHz would drop the clients";
    const bool on_first_side = span_at(ghz, home->primary, home->width_mhz, 1, span) && span_equal(span, home);
    const char *fault = "it does not fit the width";
    for (int turn = 1; fault && turn >= -1; turn -= 2)
        if (span_at(ghz, channel, home->width_mhz, on_first_side ? turn : -turn, span))
            fault = judge_span(span, request);
    return fault;
}

/* At the present width if that fits there. A number that this part of the spectrum lacks stands for home. */
static struct limits limits_around(uint8_t channel, const struct plan_request *request)
{
    const struct span *const home = &request->mode->span;
    struct span span;
    if (channel == home->primary || !(span_at(span_ghz(home), channel, home->width_mhz, 1, &span) ||
                                      span_at(span_ghz(home), channel, SUBCHANNEL_MHZ, 0, &span)))
        span = *home;
    return limits_of(&span, request->device);
}

bool plan_is_barred(const struct plan_request *request, uint8_t channel)
{
    return limits_around(channel, request).barred;
}

/* What the owner would lose there, or NULL. */
static const char *judge_risk(const struct span *span, const struct plan_request *request)
{
    const struct limits there = limits_of(span, request->device), owners = limits_around(request->owner, request);
    const double owners_dbm = fmin(owners.power_dbm, request->power_cap_dbm > 0 ? request->power_cap_dbm : INFINITY);
    if (there.power_dbm < owners_dbm - POWER_LOSS_MAX_DB)
        return "it allows over 3 dB less power than the configured channel, so far clients may be lost";
    if (there.indoor_only && !owners.indoor_only)
        return "it is for indoor use only, which the configured channel is not";
    return NULL;
}

static bool is_common(const struct span *span)
{
    if (span_ghz(span) == 2)
        return span->primary == 1 || span->primary == 6 || span->primary == 11;
    if (span_ghz(span) == 6)
        return span->primary % PREFERRED_6GHZ_STEP == PREFERRED_6GHZ_FIRST;
    return span_subchannel(span, span_subchannel_count(span) - 1) <= LAST_COMMON_5GHZ;
}

bool plan_parse_chanlist(const char *text, struct channel_set *allowed, struct error *error)
{
    static const char separators[] = " \t,";
    const char *at = text + strspn(text, separators);
    memset(allowed->has, !*at, sizeof allowed->has);
    while (*at) {
        char *end = NULL;
        const long first = strtol(at, &end, 10), last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        if (first < 1 || last < first || last >= BAND_NUMBERS || (*end && !strchr(separators, *end)))
            return fail(
                error,
                "wifi.chanlist: \"%.*s\" is no channel or range of channels; write a list like 1 6 11, or 36-48 149",
                (int)strcspn(at, separators), at);
        for (long channel = first; channel <= last; channel++)
            allowed->has[channel] = true;
        at = end + strspn(end, separators);
    }
    return true;
}

/* There are fewer channels than a list can hold. */
static void append(struct band_list *list, uint8_t channel)
{
    list->numbers[list->count++] = channel;
}

static void add_candidate(struct plan *plan, const struct span *span, const struct device *device)
{
    append(&plan->candidates, span->primary);
    plan->spans[span->primary] = *span;
    plan->unchecked.has[span->primary] = span->primary != plan->home.primary && limits_of(span, device).unchecked;
}

static void object(struct objection *objection, uint8_t channel, const char *reason)
{
    if (!reason)
        return;
    if (!objection->reason)
        objection->reason = reason;
    append(&objection->channels, channel);
}

/* A chanlist such as "1 5 9 13" leaves no choice among the common channels, so its own are meant. */
static bool lists_its_own(const struct plan_request *request, const struct channel_set *allowed)
{
    unsigned common = 0;
    struct span span;
    for (unsigned channel = 1; channel < BAND_NUMBERS; channel++)
        common += allowed->has[channel] &&
                  span_at(span_ghz(&request->mode->span), (uint8_t)channel, SUBCHANNEL_MHZ, 0, &span) &&
                  is_common(&span);
    return common < 2;
}

static void choose_auto(struct plan *plan, const struct plan_request *request, const struct channel_set *allowed)
{
    const bool any_listed = lists_its_own(request, allowed);
    const bool may_meet_radar = request->watches_radar || request->config->wifi.radar_check;
    for (unsigned number = 1; number < BAND_NUMBERS; number++) {
        const uint8_t channel = (uint8_t)number;
        struct span span;
        if (place(channel, request, &span))
            continue;
        const bool home = channel == plan->home.primary;
        const bool eligible = channel == request->owner || (allowed->has[channel] && (any_listed || is_common(&span)));
        if (!home && !(eligible && (may_meet_radar || !span_has_radar(&span, request->device))))
            continue;
        const char *const risk = home ? NULL : judge_risk(&span, request);
        object(&plan->withheld, channel, risk);
        if (!risk)
            add_candidate(plan, &span, request->device);
    }
}

static void choose_listed(struct plan *plan, const struct plan_request *request, const struct channel_set *allowed)
{
    const struct band_list *const listed = &request->config->cluster.bands;
    for (size_t i = 0; i < listed->count; i++) {
        const uint8_t channel = listed->numbers[i];
        struct span span;
        const char *fault = place(channel, request, &span);
        if (!fault && !allowed->has[channel] && channel != plan->home.primary)
            fault = "wifi.chanlist does not allow it";
        object(&plan->left_out, channel, fault);
        if (fault)
            continue;
        object(&plan->risky, channel, judge_risk(&span, request));
        add_candidate(plan, &span, request->device);
    }
    /* Whoever leaves a radar channel may need another check to come back. */
    const bool keep_home = request->keep_home || span_has_radar(&plan->home, request->device);
    if (keep_home && !plan->spans[plan->home.primary].primary)
        add_candidate(plan, &plan->home, request->device);
}

/* A network beacons on its primary channel only, however far its width reaches. */
static bool may_reach_in(const struct plan *plan, uint8_t channel)
{
    struct span reach;
    for (int width_mhz = 20; width_mhz <= 320; width_mhz *= 2)
        for (int side = -1; side <= 1; side += 2)
            for (size_t band = 1; band < BAND_NUMBERS; band++)
                if (plan->spans[band].primary &&
                    span_at(span_ghz(&plan->spans[band]), channel, width_mhz, side, &reach) &&
                    span_overlap(&reach, &plan->spans[band]) > 0)
                    return true;
    return false;
}

/* The candidates come last, so that a neighbour who has just taken one is seen before the decision. */
static void choose_visits(struct plan *plan, const struct device *device)
{
    if (plan->home.primary)
        append(&plan->visits, plan->home.primary);
    for (unsigned channel = 1; channel < BAND_NUMBERS; channel++)
        if (device->channels[channel].enabled && !plan->spans[channel].primary && may_reach_in(plan, (uint8_t)channel))
            append(&plan->visits, (uint8_t)channel);
    for (size_t i = 0; i < plan->candidates.count; i++)
        if (plan->candidates.numbers[i] != plan->home.primary)
            append(&plan->visits, plan->candidates.numbers[i]);
}

/* The radio has checked the text. */
static struct channel_set chanlist_of(const struct config *config)
{
    struct channel_set allowed;
    struct error error;
    plan_parse_chanlist(config->wifi.chanlist, &allowed, &error);
    return allowed;
}

void plan_make(struct plan *plan, const struct plan_request *request)
{
    const struct channel_set allowed = chanlist_of(request->config);
    *plan = (struct plan){.home = request->mode->span};
    (request->config->cluster.bands.count > 0 ? choose_listed : choose_auto)(plan, request, &allowed);
    plan->spans[plan->home.primary] = plan->home;
    choose_visits(plan, request->device);
}

static bool is_enabled(const struct span *span, const struct device *device)
{
    for (int i = 0; i < span_subchannel_count(span); i++)
        if (!device->channels[span_subchannel(span, i)].enabled)
            return false;
    return true;
}

void plan_make_homeless(struct plan *plan, const struct device *device, const struct config *config)
{
    const struct channel_set allowed = chanlist_of(config);
    const struct band_list *const listed = &config->cluster.bands;
    *plan = (struct plan){0};
    for (unsigned number = 1; number < BAND_NUMBERS; number++) {
        const uint8_t channel = (uint8_t)number, ghz = wifi_usual_ghz(channel);
        struct span span;
        if (!allowed.has[channel] || !device->channels[channel].enabled)
            continue;
        const bool wide =
            ghz == 5 && span_at(ghz, channel, USUAL_5GHZ_WIDTH_MHZ, 0, &span) && is_enabled(&span, device);
        if (!wide && !span_at(ghz, channel, SUBCHANNEL_MHZ, 0, &span))
            continue;
        if (listed->count > 0 ? band_list_index(listed, channel) != NO_BAND
                              : (wide || ghz == 2) && is_common(&span) && !span_has_radar(&span, device)) {
            append(&plan->candidates, channel);
            plan->spans[channel] = span;
        }
    }
    choose_visits(plan, device);
}

struct band_list plan_bands(const struct plan *plan)
{
    return plan->candidates.count > 0 || !plan->home.primary ? plan->candidates
                                                             : (struct band_list){1, {plan->home.primary}};
}

void plan_warn(const struct plan *plan, const char *interface, struct warnings *warnings)
{
    if (plan->left_out.reason)
        warnings_raise(warnings, "channels_left_out",
                       "%s at %d MHz cannot use channel %u: %s; take %s out of cluster.bands", interface,
                       plan->home.width_mhz, plan->left_out.channels.numbers[0], plan->left_out.reason,
                       band_list_format(&plan->left_out.channels).text);
    else
        warnings_clear(warnings, "channels_left_out");

    if (plan->risky.reason)
        warnings_raise(warnings, "channels_risky",
                       "%s may move to channel %u, but %s; take %s out of cluster.bands unless that is meant",
                       interface, plan->risky.channels.numbers[0], plan->risky.reason,
                       band_list_format(&plan->risky.channels).text);
    else
        warnings_clear(warnings, "channels_risky");
}

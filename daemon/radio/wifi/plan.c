#include "daemon/radio/wifi/plan.h"

#include <math.h>

#define LAST_COMMON_5GHZ 165
/* Clients look for 6 GHz networks on the preferred scanning channels 5, 21, 37 and so on. */
#define PREFERRED_6GHZ_FIRST 5
#define PREFERRED_6GHZ_STEP 16
#define POWER_LOSS_MAX_DB 3.0

/* What holds on any part of a span. */
struct limits {
    bool radar, unchecked, indoor_only;
    double power_dbm;
};

static struct limits limits_of(const struct span *span, const struct device *device)
{
    struct limits limits = {.power_dbm = INFINITY};
    for (int i = 0; i < span_subchannel_count(span); i++) {
        const struct channel_rules *const rules = &device->channels[span_subchannel(span, i)];
        limits.radar |= rules->radar;
        limits.unchecked |= rules->radar && !rules->radar_cleared;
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
    if (rules->radar && !rules->radar_cleared && !request->may_check)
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

/* What the owner would lose there, or NULL. */
static const char *judge_risk(const struct span *span, const struct plan_request *request)
{
    const struct limits there = limits_of(span, request->device);
    const struct limits configured = limits_of(&request->configured, request->device);
    if (there.power_dbm < configured.power_dbm - POWER_LOSS_MAX_DB)
        return "it allows over 3 dB less power than the configured channel, so far clients may be lost";
    if (there.indoor_only && !configured.indoor_only)
        return "it is for indoor use only, which the configured channel is not";
    return NULL;
}

static bool is_common(const struct span *span, const struct plan_request *request)
{
    if (span_ghz(span) == 2)
        return span->primary == 1 || span->primary == 6 || span->primary == 11;
    if (span_ghz(span) == 6)
        return span->primary % PREFERRED_6GHZ_STEP == PREFERRED_6GHZ_FIRST;
    return span_subchannel(span, span_subchannel_count(span) - 1) <= LAST_COMMON_5GHZ &&
           (request->watches_radar || request->may_check || !span_has_radar(span, request->device));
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

static void choose_common(struct plan *plan, const struct plan_request *request, bool keep_home)
{
    struct span span;
    for (unsigned channel = 1; channel < BAND_NUMBERS; channel++)
        if (!place((uint8_t)channel, request, &span) && ((keep_home && channel == plan->home.primary) ||
                                                         (is_common(&span, request) && !judge_risk(&span, request))))
            add_candidate(plan, &span, request->device);
}

static void choose_wanted(struct plan *plan, const struct plan_request *request, bool keep_home)
{
    for (size_t i = 0; i < request->wanted->count; i++) {
        const uint8_t channel = request->wanted->numbers[i];
        struct span span;
        const char *const fault = place(channel, request, &span);
        object(&plan->left_out, channel, fault);
        if (fault)
            continue;
        object(&plan->risky, channel, judge_risk(&span, request));
        add_candidate(plan, &span, request->device);
    }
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
                if (plan->spans[band].primary && span_at(span_ghz(&plan->home), channel, width_mhz, side, &reach) &&
                    span_overlap(&reach, &plan->spans[band]) > 0)
                    return true;
    return false;
}

/* The candidates come last, so that a neighbour who has just taken one is seen before the decision. */
static void choose_visits(struct plan *plan, const struct device *device)
{
    append(&plan->visits, plan->home.primary);
    for (unsigned channel = 1; channel < BAND_NUMBERS; channel++)
        if (device->channels[channel].enabled && !plan->spans[channel].primary && may_reach_in(plan, (uint8_t)channel))
            append(&plan->visits, (uint8_t)channel);
    for (size_t i = 0; i < plan->candidates.count; i++)
        if (plan->candidates.numbers[i] != plan->home.primary)
            append(&plan->visits, plan->candidates.numbers[i]);
}

void plan_make(struct plan *plan, const struct plan_request *request)
{
    *plan = (struct plan){.home = request->mode->span};
    /* Whoever leaves a radar channel may need another check to come back. */
    const bool keep_home = request->keep_home || span_has_radar(&plan->home, request->device);
    (request->wanted->count > 0 ? choose_wanted : choose_common)(plan, request, keep_home);
    plan->spans[plan->home.primary] = plan->home;
    choose_visits(plan, request->device);
}

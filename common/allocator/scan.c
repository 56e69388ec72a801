/* From a scan to a wish: the rule weighs it, the policy chooses, and holds and the backoff have the last word. */
#include "common/allocator/state.h"

/* An exact cluster scans more often again after a change of this share of the mean band's cost, and a noisy one at this
 * much evidence. */
#define NOTABLE_CHANGE 1e-3
#define NOTABLE_EVIDENCE 0.25
#define LOST_CHANCES_MAX 3

#define POLICY_FUNCTION(constant, name) name##_choose,
static policy_function *const policies[] = {POLICIES(POLICY_FUNCTION)};

uint8_t lowest_band(struct allocator *allocator, const double *figure, uint64_t candidates, uint8_t preferred)
{
    double lowest = INFINITY;
    for (uint8_t band = 0; candidates && band < allocator->band_count; band++)
        if (candidates & band_bit(band) && figure[band] < lowest)
            lowest = figure[band];
    uint8_t ties[BANDS_MAX];
    uint32_t count = 0;
    for (uint8_t band = 0; candidates && band < allocator->band_count; band++) {
        if (!(candidates & band_bit(band)) || isnan(figure[band]) || clearly_below(lowest, figure[band]))
            continue;
        if (band == preferred)
            return band;
        ties[count++] = band;
    }
    return count == 0 ? NO_BAND : ties[count == 1 ? 0 : rng_below(&allocator->rng, count)];
}

static struct choice choose(struct allocator *allocator, const struct findings *findings)
{
    const uint8_t own = allocator->band;
    if (own == NO_BAND)
        return (struct choice){allocator->rival, REASON_LISTENING, false};
    const bool good_enough = !clearly_below(allocator->config->good_enough, allocator->bands[own].mean);
    if (good_enough)
        rule_clear(allocator);
    else
        rule_weigh(allocator, findings->figure);
    const struct choice choice = policies[allocator->policy](allocator, findings);
    return good_enough ? (struct choice){NO_BAND, REASON_GOOD_ENOUGH, true} : choice;
}

static struct allocator_move scan_later(struct allocator *allocator, enum allocator_reason reason, double now_s)
{
    allocator->reason = (uint8_t)reason;
    pace_regular(allocator, MAX(now_s - allocator->next_scan_s, 0), now_s);
    return (struct allocator_move){.band = NO_BAND};
}

static struct allocator_move stay(struct allocator *allocator, struct choice choice, double now_s)
{
    if (!choice.content)
        allocator->quiet_scans = allocator->idle_scans = 0;
    else if (allocator->confirming && allocator->lost_chances < LOST_CHANCES_MAX)
        allocator->lost_chances++;
    if (allocator->quiet_scans == SETTLED_SCANS)
        allocator->lost_chances = 0;
    else if (choice.content)
        allocator->quiet_scans++;
    allocator->confirming = false;
    return scan_later(allocator, choice.reason, now_s);
}

static struct allocator_move leave(struct allocator *allocator, const double *figure, uint8_t band, double now_s)
{
    const uint8_t own = allocator->band;
    allocator->favoured = band;
    allocator->evidence = 1;
    if (own != NO_BAND && now_s < allocator->held_until_s)
        return stay(allocator, (struct choice){NO_BAND, REASON_HOLDING, false}, now_s);
    const bool confirmed = allocator->confirming || own == NO_BAND || allocator->config->backoff_s == 0;
    allocator->quiet_scans = allocator->idle_scans = 0;
    allocator->confirming = true;
    if (!confirmed) {
        allocator->reason = REASON_CONFIRMING;
        allocator->next_scan_s =
            now_s + allocator->config->backoff_s * (1 << allocator->lost_chances) * rng_uniform(&allocator->rng);
        return (struct allocator_move){.band = NO_BAND};
    }
    scan_later(allocator, own == NO_BAND ? REASON_LISTENING : REASON_CONFIRMING, now_s);
    return (struct allocator_move){
        .band = band,
        .exploring =
            own != NO_BAND && allocator->exploring &&
            (!clearly_below(figure[band], figure[own]) || clearly_below(figure[allocator->rival], figure[band])),
        .from_cost = own == NO_BAND ? NAN : allocator->bands[own].mean,
        .to_cost = allocator->bands[band].mean,
    };
}

struct allocator_move allocator_on_scan(struct allocator *allocator, const double *cost, double now_s)
{
    const uint8_t own = allocator->band;
    if (own != NO_BAND && !measured(cost[own]))
        return scan_later(allocator, REASON_UNMEASURED, now_s);

    struct findings findings;
    estimate(allocator, cost, &findings);
    allocator->rival = lowest_band(allocator, findings.figure, ~band_bit(own), allocator->rival);
    if (own == NO_BAND && allocator->rival == NO_BAND)
        return scan_later(allocator, REASON_UNMEASURED, now_s);
    const bool news = allocator->config->exact
                          ? findings.band_change >= NOTABLE_CHANGE
                          : allocator->age_scans <= YOUNG_SCANS || allocator->evidence >= NOTABLE_EVIDENCE;
    const bool idle = allocator_settled(allocator) && !news;
    allocator->idle_scans = idle ? (uint8_t)MIN(allocator->idle_scans + 1, UINT8_MAX) : 0;
    allocator->overloads = (uint8_t)MAX(allocator->overloads - 1, 0);

    const struct choice choice = choose(allocator, &findings);
    return choice.band == NO_BAND ? stay(allocator, choice, now_s)
                                  : leave(allocator, findings.figure, choice.band, now_s);
}

/* The rule: move when staying has cost more than a move is worth. Each other band has an account of what it would have
 * gained, scan by scan, and a move is due when one reaches a threshold that rises with the noise (Page's CUSUM test).
 * Bursts can make that threshold high, so a jammer, which estimate.c finds, makes a move due at once. */
#include "common/allocator/state.h"

#define THRESHOLD_DB 12.0
#define THRESHOLD_PER_VARIANCE 16.0
/* One scan books at most this share of the threshold, so that two bursts move nobody. */
#define SCAN_SHARE 0.4
/* No move is due after so many scans in a row that speak against it: the trouble may have passed. */
#define WORSE_SCANS 3
/* A young cluster has an extra margin, which falls from this to 0, so that those with most to gain move first. */
#define EXACT_RAMP_DB 6.0
#define NOISY_RAMP_DB 1.5

static double threshold_db(const struct allocator *allocator)
{
    /* The more bands there are, the likelier that noise favours one of them. */
    const double chances = allocator->band_count > 4 ? sqrt(sqrt(allocator->band_count / 4.0)) : 1;
    return THRESHOLD_DB + THRESHOLD_PER_VARIANCE * chances * allocator->variance_db2;
}

/* What each scan takes off an account: a smaller gain is not worth a move. Where readings are exact and the air is at
 * rest, a gain is given 0.4 dB more instead, so that any is taken within 30 scans. */
static double slack_db(const struct allocator *allocator, bool better, double full_db)
{
    if (allocator->config->exact)
        return better ? lesser(8 * allocator->variance_db2 - 0.4, 0.4) : 0.4;
    return greater(lesser(0.1 + noise_db(allocator) / 4, 0.25), 0.003 * full_db);
}

static double ramp_db(const struct allocator *allocator)
{
    const double age = allocator->age_scans;
    if (allocator->config->exact)
        return EXACT_RAMP_DB * greater(1 - age / RAMP_SCANS, 0);
    return lesser(noise_db(allocator), NOISY_RAMP_DB) * greater(1 - age / YOUNG_SCANS, 0);
}

/* Books the scan on another band's account. Returns how near a move to that band is, from 0 to 1. */
static double book(struct allocator *allocator, uint8_t band, bool better, double full_db)
{
    const struct allocator_config *const config = allocator->config;
    const struct band_record *const own = &allocator->bands[allocator->band];
    struct band_record *const other = &allocator->bands[band];
    if (!config->calm || (config->exact && !better && other->account_db == 0))
        return better;

    const double handicap = ratio_of(config->margin_db + config->bias_db[band] - config->bias_db[allocator->band]);
    const double gain_db = contrast_db(own->last, handicap * other->last, own->mean + handicap * other->mean);
    const double ramp = ramp_db(allocator);
    const double entry_db = lesser(gain_db - ramp, SCAN_SHARE * full_db) - slack_db(allocator, better, full_db);
    other->account_db = (float)clamp(other->account_db + entry_db, 0, 2 * full_db);
    other->worse_scans = gain_db < 0 ? (uint8_t)lesser(other->worse_scans + 1, WORSE_SCANS) : 0;
    if (!better)
        return 0;
    if (other->worse_scans == WORSE_SCANS && !config->exact)
        return lesser(other->account_db / full_db, 0.9);
    if (jammed(allocator) && 2 * handicap * other->last < own->last)
        return 1;
    /* While an exact cluster is young, its last reading decides. */
    if (config->exact && allocator->age_scans <= YOUNG_SCANS)
        return ramp > 0 ? clamp(gain_db / ramp, ALLOCATOR_TIE, 1) : 1;
    return clamp(other->account_db / full_db, config->exact ? ALLOCATOR_TIE : 0, 1);
}

void rule_weigh(struct allocator *allocator, const double *figure)
{
    const double to_beat = figure[allocator->band] / ratio_of(allocator->config->margin_db);
    const double full_db = threshold_db(allocator);
    double shares[BANDS_MAX], evidence = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        const bool compared = band != allocator->band && !isnan(figure[band]);
        shares[band] = compared ? book(allocator, band, clearly_below(figure[band], to_beat), full_db) : 0;
        evidence = greater(evidence, shares[band]);
    }
    /* A low mean may be out of date, so the move goes to the lowest among the bands that recent scans speak for. */
    uint64_t candidates = 0;
    for (uint8_t band = 0; evidence > 0 && band < allocator->band_count; band++)
        if (shares[band] > (allocator->config->exact ? 0 : evidence / 2))
            candidates |= band_bit(band);
    if (jammed(allocator) && evidence < 1) /* there is nowhere to go, so this is the new level */
        allocator->rise_db = 0;
    allocator->evidence = (float)evidence;
    allocator->favoured = lowest_band(allocator, figure, candidates, allocator->favoured);
}

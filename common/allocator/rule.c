/* The rule: move when staying has cost more than a move is worth. Each other band has an account of what it would have
 * gained, scan by scan, and a move is due when one reaches a threshold that rises with the noise (Page's CUSUM test).
 * Bursts can make that threshold high, so a jammer, a lasting step of the own band alone, makes a move due at once. */
#include "common/allocator/state.h"

#define THRESHOLD_DB 12.0
#define THRESHOLD_PER_VARIANCE 16.0
/* One scan books at most this share of the threshold, so that two bursts move nobody. */
#define SCAN_SHARE 0.4
/* No move is due after so many scans in a row that speak against it: the trouble may have passed. */
#define WORSE_SCANS 3
/* A band that reads so many times quieter than the own in every scan since the start needs no further proof. */
#define FAR_RATIO 10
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
        return better ? MIN(8 * allocator->variance_db2 - 0.4, 0.4) : 0.4;
    return MAX(MIN(0.1 + noise_db(allocator) / 4, 0.25), 0.003 * full_db);
}

static double ramp_db(const struct allocator *allocator)
{
    const double age = allocator->age_scans;
    if (allocator->config->exact)
        return EXACT_RAMP_DB * MAX(1 - age / RAMP_SCANS, 0);
    return MIN(noise_db(allocator), NOISY_RAMP_DB) * MAX(1 - age / YOUNG_SCANS, 0);
}

/* Whether the own band is far louder than this one, and has either stepped up alone or been so since the start. */
static bool jammed(const struct allocator *allocator, uint8_t band, double handicap)
{
    const struct band_record *const own = &allocator->bands[allocator->band], *const other = &allocator->bands[band];
    if (other->streak_scans >= MAX(allocator->age_scans, STEP_SCANS))
        return true;
    /* If this band has risen too, perhaps all have. One burst is forgiven the band that is already favoured. */
    const bool forgiven = other->risen_scans == 1 && band == allocator->favoured;
    const double level = forgiven ? other->former_mean : other->last;
    const double lead = allocator->config->exact ? STEP_RATIO : 2; /* noise may have lifted the reading */
    return own->risen_scans >= STEP_SCANS && (forgiven || other->risen_scans == 0) &&
           lead * handicap * level < own->mean;
}

/* Books the scan on another band's account. Returns how near a move to that band is, where 1 means due. */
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
    const double entry_db = MIN(gain_db - ramp, SCAN_SHARE * full_db) - slack_db(allocator, better, full_db);
    other->account_db = (float)MAX(MIN(other->account_db + entry_db, 2 * full_db), 0);
    if (gain_db < 0)
        other->streak_scans = (int8_t)MAX(MIN(other->streak_scans, 0) - 1, -WORSE_SCANS);
    else if (own->last > FAR_RATIO * handicap * other->last)
        other->streak_scans = (int8_t)MIN(MAX(other->streak_scans, 0) + 1, INT8_MAX);
    else
        other->streak_scans = 0;
    if (!better)
        return 0;
    if (other->streak_scans == -WORSE_SCANS && !config->exact)
        return MIN(other->account_db / full_db, 0.4); /* too little to be a candidate for a move that is due */
    if (jammed(allocator, band, handicap))
        return 1;
    /* While an exact cluster is young, its last reading decides. */
    if (config->exact && allocator->age_scans <= YOUNG_SCANS)
        return ramp > 0 ? MAX(gain_db / ramp, ALLOCATOR_TIE) : 1;
    return MAX(other->account_db / full_db, config->exact ? ALLOCATOR_TIE : 0);
}

void rule_weigh(struct allocator *allocator, const double *figure)
{
    const double to_beat = figure[allocator->band] / ratio_of(allocator->config->margin_db);
    const double full_db = threshold_db(allocator);
    double shares[BANDS_MAX], evidence = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        const bool compared = band != allocator->band && !isnan(figure[band]);
        shares[band] = compared ? book(allocator, band, clearly_below(figure[band], to_beat), full_db) : 0;
        evidence = MAX(evidence, MIN(shares[band], 1));
    }
    /* A low mean may be out of date, so the move goes to the lowest among the bands that recent scans speak for. */
    uint64_t candidates = 0;
    for (uint8_t band = 0; evidence > 0 && band < allocator->band_count; band++)
        if (shares[band] > (allocator->config->exact ? 0 : evidence / 2))
            candidates |= band_bit(band);
    allocator->evidence = (float)evidence;
    allocator->favoured = lowest_band(allocator, figure, candidates, allocator->favoured);
}

void rule_clear(struct allocator *allocator)
{
    allocator->evidence = 0;
    allocator->favoured = NO_BAND;
    for (uint8_t band = 0; band < allocator->band_count; band++)
        allocator->bands[band].account_db = allocator->bands[band].streak_scans = 0;
}

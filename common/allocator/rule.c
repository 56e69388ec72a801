/* The rule: move when staying has cost more than a move is worth. Each other band has an account of what it would have
 * gained, scan by scan, and a move is due when one reaches a threshold that rises with the noise (Page's CUSUM). */
#include "common/allocator/state.h"
#include "common/units.h"

#define MEAN_SCANS 16
/* A reading counts as at most so many times the mean, so that one burst is soon forgotten. */
#define BURST_RATIO 30
#define THRESHOLD_DB 12.0
#define THRESHOLD_PER_VARIANCE 15.0
/* One scan books at most this share of the threshold: two bursts move nobody, and three scans of a jammer do. */
#define SCAN_SHARE 0.4
/* Under noise, a smaller gain is not worth a move. An exact gain gets it added, and so is taken within 30 scans. */
#define SLACK_DB 0.4
/* The first margin of a young, exact cluster, so that those with most to gain move first. */
#define RAMP_DB 6.0

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static double greater(double a, double b)
{
    return a > b ? a : b;
}

static double ratio_of(double db)
{
    return db == 0 ? 1 : from_db(db);
}

/* About a ratio in dB, while that is small. It is linear in the difference, so bursts count by their energy. */
static double contrast_db(double difference, double sum)
{
    return 20 / M_LN10 * difference / sum;
}

void rule_learn(struct allocator *allocator, const double *cost, struct findings *findings)
{
    const struct allocator_config *const config = allocator->config;
    const bool noisy = config->calm && !config->exact;
    const double own_mean = allocator->band == NO_BAND ? 0 : allocator->bands[allocator->band].mean;
    double squares_db2 = 0, before = 0, after = 0, largest_step = 0;
    unsigned steps = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        struct band_record *const record = &allocator->bands[band];
        findings->figure[band] = NAN;
        if (!measured(cost[band])) {
            /* What was known of it goes stale. */
            if (record->weight > 0 && --record->weight == 0)
                record->account_db = 0;
            continue;
        }
        const double last = record->last;
        double reading = greater(lesser(cost[band], 1e30), 1e-30); /* within a float's range */
        if (noisy && record->weight > 0)
            reading = lesser(reading, BURST_RATIO * greater(record->mean, own_mean));
        record->last = (float)reading;
        if (record->weight > 0) {
            const double step_db = noisy ? contrast_db(reading - last, reading + last) : 0;
            squares_db2 += step_db * step_db / 2;
            largest_step = greater(largest_step, fabs(record->last - last));
            before += last;
            after += record->last;
            steps++;
        }
        record->weight = noisy ? (uint8_t)lesser(record->weight + 1, MEAN_SCANS) : 1;
        record->mean =
            record->weight == 1 ? record->last : record->mean + (record->last - record->mean) / record->weight;
        findings->figure[band] = (noisy ? record->mean : cost[band]) * ratio_of(config->bias_db[band]);
    }
    if (steps > 0)
        allocator->variance_db2 +=
            (float)((squares_db2 / steps - allocator->variance_db2) / greater(allocator->age_scans, 1));
    if (allocator->age_scans <= YOUNG_SCANS)
        allocator->age_scans++;
    findings->band_change = steps > 0 ? largest_step * steps / after : 0;
    findings->total_change = steps > 0 ? fabs(1 - before / after) : 0;
}

/* Books a scan on another band's account. Returns how near that band is to a move, from 0 to 1. */
static double book(struct allocator *allocator, uint8_t band, bool better)
{
    const struct allocator_config *const config = allocator->config;
    const struct band_record *const own = &allocator->bands[allocator->band];
    struct band_record *const other = &allocator->bands[band];
    if (!config->calm || (config->exact && !better && other->account_db == 0))
        return better;

    const double handicap = ratio_of(config->margin_db + config->bias_db[band] - config->bias_db[allocator->band]);
    const double last = handicap * other->last, mean = handicap * other->mean;
    /* When all bands rise alike, the means lag, and the readings must set the scale. */
    const double gain_db = contrast_db(own->last - last, greater(own->mean + mean, 2 * lesser(own->last, last)));
    const double threshold_db = THRESHOLD_DB + THRESHOLD_PER_VARIANCE * allocator->variance_db2;
    const double entry_db =
        lesser(gain_db, SCAN_SHARE * threshold_db) + (config->exact && better ? SLACK_DB : -SLACK_DB);
    other->account_db = (float)lesser(greater(other->account_db + entry_db, 0), 2 * threshold_db);
    if (!better)
        return 0;
    if (!config->exact || allocator->age_scans > YOUNG_SCANS)
        return lesser(other->account_db / threshold_db, 1);
    const double ramp_db = RAMP_DB * (RAMP_SCANS + 1 - allocator->age_scans) / RAMP_SCANS;
    return gain_db >= ramp_db || ramp_db <= 0 ? 1 : greater(gain_db / ramp_db, ALLOCATOR_TIE);
}

void rule_weigh(struct allocator *allocator, const double *figure)
{
    const uint8_t own = allocator->band;
    const double margin = ratio_of(allocator->config->margin_db);
    double shares[BANDS_MAX], evidence = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        const bool compared = band != own && !isnan(figure[band]);
        shares[band] = compared ? book(allocator, band, clearly_below(margin * figure[band], figure[own])) : 0;
        evidence = greater(evidence, shares[band]);
    }
    /* A low mean may be out of date, so the move goes to the lowest among the bands that recent scans speak for. */
    uint64_t candidates = 0;
    for (uint8_t band = 0; evidence > 0 && band < allocator->band_count; band++)
        if (allocator->config->exact ? shares[band] > 0 : shares[band] >= evidence / 2)
            candidates |= band_bit(band);
    allocator->evidence = (float)evidence;
    allocator->favoured = lowest_band(allocator, figure, candidates, allocator->favoured);
}

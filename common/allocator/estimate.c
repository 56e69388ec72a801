/* What the scans so far say: each band's running mean, and how much one reading varies. */
#include "common/allocator/state.h"

#define MEAN_SCANS 16
/* A reading above SPIKE_RATIO times the mean is a burst, and counts as no more than that, so that it is soon forgotten.
 * If the band had another in the last BURST_SCANS scans, bursts are its nature, and count up to BURST_RATIO. */
#define SPIKE_RATIO 4
#define BURST_RATIO 30
#define BURST_SCANS 64

/* A mean would take long to follow a jammer that comes or goes, so it starts afresh when the level has stepped. */
static void follow_steps(struct band_record *record, double reading, bool noisy)
{
    if (record->risen_scans == 0 || record->risen_scans == MEAN_SCANS) {
        record->former_mean = (float)record->mean;
        record->risen_scans = 0;
    }
    record->risen_scans = reading > STEP_RATIO * record->former_mean ? record->risen_scans + 1 : 0;
    /* Between its bursts, a bursty band is always far below its mean. */
    const bool fell = record->bursty_scans == 0 && SPIKE_RATIO * MAX(reading, record->last) < record->mean;
    if (noisy && (record->risen_scans == STEP_SCANS || fell))
        record->weight = record->bursty_scans = 0;
}

static double trim_burst(struct band_record *record, double reading, double own_mean)
{
    const double usual = MAX(record->mean, own_mean), limit = record->bursty_scans > 0 ? BURST_RATIO : SPIKE_RATIO;
    /* The end of a gap in a loud band's traffic is a burst too. */
    const bool burst = reading > SPIKE_RATIO * MIN(usual, record->last);
    record->bursty_scans = burst ? BURST_SCANS : (uint8_t)MAX(record->bursty_scans - 1, 0);
    return MIN(reading, limit * usual);
}

void estimate(struct allocator *allocator, const double *cost, struct findings *findings)
{
    const bool noisy = allocator->config->calm && !allocator->config->exact;
    const double own_mean = allocator->band == NO_BAND ? 0 : allocator->bands[allocator->band].mean;
    double squares_db2 = 0, before = 0, after = 0, largest_change = 0, compared = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        struct band_record *const record = &allocator->bands[band];
        findings->figure[band] = NAN;
        if (!measured(cost[band])) {
            if (record->weight > 0 && --record->weight == 0) /* what was known of it has gone stale */
                record->account_db = 0;
            continue;
        }
        double reading = MAX(MIN(cost[band], 1e30), 1e-30); /* within a float's range */
        if (allocator->age_scans >= MEAN_SCANS / 2 && record->weight > 0)
            follow_steps(record, reading, noisy);
        const struct band_record old = *record;
        if (noisy && old.weight > 0)
            reading = trim_burst(record, reading, own_mean);
        record->last = (float)reading;
        record->weight = noisy ? (uint8_t)MIN(old.weight + 1, MEAN_SCANS) : 1;
        record->mean = record->weight == 1 ? reading : old.mean + (reading - old.mean) / record->weight;
        findings->figure[band] = record->mean * ratio_of(allocator->config->bias_db[band]);
        if (old.weight == 0)
            continue;
        /* Noise falls as often as it rises, whereas a new neighbour stays; so only the falls are counted. */
        if (record->last < old.last)
            squares_db2 += pow(contrast_db(old.last, record->last, old.mean + record->mean), 2);
        largest_change = MAX(largest_change, fabsf(record->last - old.last));
        before += old.last;
        after += record->last;
        compared++;
    }
    if (compared > 0)
        allocator->variance_db2 +=
            (float)((squares_db2 / compared - allocator->variance_db2) / MAX(allocator->age_scans, 1));
    allocator->age_scans = (uint8_t)MIN(allocator->age_scans + 1, YOUNG_SCANS + 1);
    findings->band_change = compared > 0 ? largest_change * compared / after : 0;
    findings->total_change = compared > 0 ? fabs(1 - before / after) : 0;
}

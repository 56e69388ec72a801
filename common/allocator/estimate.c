/* What the scans so far say: each band's running mean, how much one reading varies, and whether the own band is jammed.
 */
#include "common/allocator/state.h"

/* A reading above SPIKE_RATIO times the mean is a burst, and counts as no more than that, so that it is soon forgotten.
 * If the band had another in the last BURST_SCANS scans, bursts are its nature, and count up to BURST_RATIO. */
#define SPIKE_RATIO 4
#define BURST_RATIO 30
#define BURST_SCANS 64
/* Each scan books what the own band has risen beyond the first of these, but no more than the second. */
#define RISE_SLACK_DB 3.5
#define RISE_STEP_DB 2.0

/* A jammer lifts the own band above its former mean, and above the other bands, or else all have risen alike. */
static void watch_for_jammer(struct allocator *allocator, const double *cost)
{
    struct band_record *const own = &allocator->bands[allocator->band];
    if (allocator->rise_db == 0)
        allocator->rise_base = (float)own->mean;
    if (allocator->rise_db == 0 && cost[allocator->band] <= 2 * own->mean)
        return;
    double lowest = INFINITY;
    for (uint8_t band = 0; band < allocator->band_count; band++)
        if (band != allocator->band && measured(cost[band]))
            lowest = lesser(lowest, cost[band]);
    const double rise_db = to_db(cost[allocator->band] / greater(allocator->rise_base, lowest));
    const bool was_jammed = jammed(allocator);
    if (lowest < INFINITY)
        allocator->rise_db =
            (float)clamp(allocator->rise_db + lesser(rise_db - RISE_SLACK_DB, RISE_STEP_DB), 0, JAMMED_DB);
    if (was_jammed || jammed(allocator)) /* its mean starts afresh when the jammer comes, and when it goes */
        own->weight = 0;
}

static double trim_burst(struct band_record *record, double reading, double own_mean)
{
    const double usual = greater(record->mean, own_mean), limit = record->bursty_scans > 0 ? BURST_RATIO : SPIKE_RATIO;
    record->bursty_scans = reading > SPIKE_RATIO * usual ? BURST_SCANS : (uint8_t)greater(record->bursty_scans - 1, 0);
    return lesser(reading, limit * usual);
}

void estimate(struct allocator *allocator, const double *cost, struct findings *findings)
{
    const bool noisy = allocator->config->calm && !allocator->config->exact;
    const double own_mean = allocator->band == NO_BAND ? 0 : allocator->bands[allocator->band].mean;
    if (own_mean > 0 && allocator->age_scans >= MEAN_SCANS)
        watch_for_jammer(allocator, cost);
    double squares_db2 = 0, before = 0, after = 0, largest_step = 0, steps = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        struct band_record *const record = &allocator->bands[band];
        findings->figure[band] = NAN;
        if (!measured(cost[band])) {
            if (record->weight > 0 && --record->weight == 0) /* what was known of it has gone stale */
                record->account_db = 0;
            continue;
        }
        const struct band_record old = *record;
        const double reading = clamp(cost[band], 1e-30, 1e30); /* within a float's range */
        const double counted = noisy && old.weight > 0 ? trim_burst(record, reading, own_mean) : reading;
        record->last = (float)counted;
        record->weight = noisy ? (uint8_t)lesser(old.weight + 1, MEAN_SCANS) : 1;
        record->mean = record->weight == 1 ? counted : old.mean + (counted - old.mean) / record->weight;
        findings->figure[band] = record->mean * ratio_of(allocator->config->bias_db[band]);
        if (old.weight == 0)
            continue;
        /* Noise falls as often as it rises, whereas a new neighbour stays; so only the falls are counted. */
        if (record->last < old.last)
            squares_db2 += pow(contrast_db(old.last, record->last, old.mean + record->mean), 2);
        largest_step = greater(largest_step, fabsf(record->last - old.last));
        before += old.last;
        after += record->last;
        steps++;
    }
    if (steps > 0)
        allocator->variance_db2 +=
            (float)((squares_db2 / steps - allocator->variance_db2) / greater(allocator->age_scans, 1));
    allocator->age_scans = (uint8_t)lesser(allocator->age_scans + 1, YOUNG_SCANS + 1);
    findings->band_change = steps > 0 ? largest_step * steps / after : 0;
    findings->total_change = steps > 0 ? fabs(1 - before / after) : 0;
}

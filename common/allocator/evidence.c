#include "common/allocator/evidence.h"

#include <float.h>
#include <string.h>

/* The threshold, in dB summed over scans, and what each dB² of variance adds to it. Equal bands then pass it about once
 * in 10,000 scans. */
#define THRESHOLD_DB 12.0
#define THRESHOLD_PER_VARIANCE 15.0
/* Under noise, a smaller gain is not worth a move. */
#define SLACK_DB 0.25
/* One scan books at most this share of the threshold, so that two bursts move nobody. */
#define SCAN_SHARE_MAX 0.4
/* So many scans in a row at this multiple of the own band's former mean are a jammer, however much noise there is. */
#define SURGE_SCANS 3
#define SURGE_RATIO 10
/* After a burst of 8 dB or more, readings must repeat for about 40 scans to count as exact. */
#define DOUBT_PER_BURST_DB 5
/* After a change to a still site, small gains wait so many scans to see whether it passes, so that no cascade starts.
 */
#define DISTURBANCE_SCANS 28
/* The window of each band's running mean. */
#define MEAN_SCANS 16
/* Over so many steady scans the threshold falls to nothing, so those with most to gain move first. */
#define RAMP_SCANS 4
/* What a change in the total may be, as a share of the changes in the bands, and still be rounding. */
#define ROUNDING 1e-4

/* About a ratio in dB, while that is small. It is linear in the difference, so bursts count by their energy. */
static double contrast_db(double difference_mw, double sum_mw)
{
    return 20 / M_LN10 * difference_mw / sum_mw;
}

static double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

void evidence_init(struct evidence *evidence, struct band_evidence *bands, uint8_t band_count)
{
    *evidence = (struct evidence){.doubt_scans = RAMP_SCANS + 1};
    memset(bands, 0, band_count * sizeof *bands);
}

/* Two scans in a row, over the bands that both measured. */
struct steps {
    double before_mw, after_mw;
    double sum_mw, largest_mw, largest_db;
    unsigned bands;
};

static struct steps take_readings(struct band_evidence *bands, uint8_t band_count, const double *power_mw,
                                  double *fall_mw)
{
    struct steps steps = {0};
    for (uint8_t band = 0; band < band_count; band++) {
        const double last_mw = bands[band].last_mw;
        fall_mw[band] = 0;
        if (!measured(power_mw[band]))
            continue;
        const double now_mw = bands[band].last_mw = (float)clamp(power_mw[band], FLT_MIN, FLT_MAX / BANDS_MAX);
        if (last_mw == 0)
            continue;
        const double step_mw = fabs(now_mw - last_mw);
        fall_mw[band] = last_mw - now_mw;
        steps.before_mw += last_mw;
        steps.after_mw += now_mw;
        steps.sum_mw += step_mw;
        steps.bands++;
        if (step_mw > steps.largest_mw) {
            steps.largest_mw = step_mw;
            steps.largest_db = contrast_db(step_mw, now_mw + last_mw);
        }
    }
    return steps;
}

/* Tells noise from the moves of neighbours. Returns whether the scan is steady. */
static bool judge(struct evidence *evidence, const struct steps *steps)
{
    const double fall_mw = steps->before_mw - steps->after_mw;
    const bool repeated = steps->sum_mw == 0, disturbed = !repeated && evidence->still_scans == NOISE_SCANS;
    /* A neighbour's move shifts power between bands and leaves the total alone. But what disturbs a site that has long
     * been still may as well be an interferer that hops. */
    const bool steady = !disturbed && fabs(fall_mw) <= ROUNDING * steps->sum_mw;
    /* A total that falls back to its former value shows a burst, and between bursts readings may repeat for long. */
    const bool burst = !steady && fabs(steps->after_mw - evidence->former_sum_mw) <= ROUNDING * fall_mw;
    const double more_scans = (steady ? -1 : 1) + (burst ? DOUBT_PER_BURST_DB * steps->largest_db : 0);
    evidence->doubt_scans =
        (int8_t)clamp(evidence->doubt_scans + more_scans, disturbed ? DISTURBANCE_SCANS : -RAMP_SCANS, 3 * NOISE_SCANS);

    /* Clusters end their waits at different times, and the first to move must not prolong those of the others. */
    if (evidence->doubt_scans > 0 && evidence->doubt_scans <= 2 * RAMP_SCANS)
        evidence->still_scans = 0;
    else if (evidence->doubt_scans <= 0 && evidence->still_scans < NOISE_SCANS)
        evidence->still_scans = repeated ? evidence->still_scans + 1 : 0;
    if (!steady)
        evidence->former_sum_mw = (float)steps->before_mw;
    return steady;
}

static void watch_surge(struct evidence *evidence, double mean_mw, double now_mw)
{
    if (evidence->surge_scans == 0)
        evidence->surge_base_mw = (float)mean_mw;
    /* While a site starts, neighbours come and go in the same way. */
    const bool started = evidence->doubt_scans >= NOISE_SCANS || evidence->still_scans == NOISE_SCANS;
    const bool surging = started && now_mw > SURGE_RATIO * evidence->surge_base_mw;
    evidence->surge_scans = surging ? (uint8_t)clamp(evidence->surge_scans + 1, 0, SURGE_SCANS) : 0;
}

struct change evidence_observe(struct evidence *evidence, struct band_evidence *bands, uint8_t band_count, uint8_t own,
                               const double *power_mw, bool calm)
{
    double fall_mw[BANDS_MAX];
    const struct steps steps = take_readings(bands, band_count, power_mw, fall_mw);
    const bool steady = judge(evidence, &steps);
    if (own != NO_BAND)
        watch_surge(evidence, bands[own].mean_mw, power_mw[own]);
    if (!calm)
        *evidence = (struct evidence){0};

    /* The means reach back only as far as the doubt does. */
    const double window = clamp(evidence->doubt_scans - RAMP_SCANS, 1, MEAN_SCANS);
    double squares_db2 = 0;
    for (uint8_t band = 0; band < band_count; band++) {
        const double old_mw = bands[band].mean_mw, now_mw = power_mw[band];
        if (!measured(now_mw))
            continue;
        bands[band].mean_mw = window == 1 || old_mw == 0 ? now_mw : old_mw + (now_mw - old_mw) / window;
        /* Noise falls as often as it rises, whereas a new neighbour stays; so only the falls are counted. */
        if (fall_mw[band] > 0) {
            const double step_db = contrast_db(fall_mw[band], old_mw + bands[band].mean_mw);
            squares_db2 += step_db * step_db / steps.bands;
        }
    }
    evidence->variance_db2 += (float)(((steady ? 0 : squares_db2) - evidence->variance_db2) /
                                      clamp(evidence->doubt_scans - RAMP_SCANS, 1, NOISE_SCANS));
    if (steps.sum_mw == 0)
        return (struct change){0};
    return (struct change){steps.largest_mw * steps.bands / steps.after_mw, fabs(1 - steps.before_mw / steps.after_mw)};
}

double evidence_book(const struct evidence *evidence, const struct band_evidence *own, struct band_evidence *other,
                     double handicap)
{
    const bool better = handicap * other->mean_mw < own->mean_mw * (1 - ALLOCATOR_TIE);
    if (evidence->doubt_scans <= 0) {
        other->account_db = 0;
        return better;
    }
    const double full_db = THRESHOLD_DB + THRESHOLD_PER_VARIANCE * evidence->variance_db2;
    const double gain_db =
        contrast_db(own->last_mw - handicap * other->last_mw, own->mean_mw + handicap * other->mean_mw) - SLACK_DB;
    /* While readings are steady, the account can be worth no more than the last of them shows. */
    const double most_db = evidence->doubt_scans > RAMP_SCANS ? 2 * full_db : fmax(gain_db / SCAN_SHARE_MAX, 0);
    other->account_db = (float)clamp(other->account_db + fmin(gain_db, SCAN_SHARE_MAX * full_db), 0, most_db);
    const double threshold_db = full_db * fmin((double)evidence->doubt_scans / RAMP_SCANS, 1);
    if (evidence->surge_scans == SURGE_SCANS)
        return better;
    return better ? fmin(other->account_db / threshold_db, 1) : 0;
}

double evidence_noise_db(const struct evidence *evidence)
{
    return sqrtf(evidence->variance_db2);
}

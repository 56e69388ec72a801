/* The rule: what an allocator does with a scan. */
#include "common/allocator/state.h"
#include "common/units.h"

/* Under noise, a cluster settles only while its evidence is below this share of the threshold. */
#define SETTLED_EVIDENCE 0.5
/* A smaller change, as a share of the mean band's power, is no reason to scan more often again. */
#define NOTABLE_CHANGE 1e-3

static bool clearly_below(double a_mw, double b_mw)
{
    return a_mw < b_mw * (1 - ALLOCATOR_TIE);
}

static double ratio_of(double db)
{
    return db == 0 ? 1 : from_db(db);
}

/* The first of the quietest measured bands besides the current one and barred, or NO_BAND. */
static uint8_t quietest_other(const struct allocator *allocator, const double *figure_mw, uint8_t barred)
{
    uint8_t best = NO_BAND;
    double best_mw = INFINITY;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        if (figure_mw[band] < best_mw && band != allocator->band && band != barred) {
            best = band;
            best_mw = figure_mw[band];
        }
    }
    return best;
}

static uint8_t draw_quietest(struct allocator *allocator, const double *figure_mw, uint8_t barred)
{
    const uint8_t best = quietest_other(allocator, figure_mw, barred);
    uint8_t ties[BANDS_MAX] = {best};
    uint32_t count = 1;
    for (uint8_t band = 0; band < allocator->band_count; band++)
        if (band != best && band != allocator->band && band != barred && !isnan(figure_mw[band]) &&
            !clearly_below(figure_mw[best], figure_mw[band]))
            ties[count++] = band;
    return count == 1 ? best : ties[rng_below(&allocator->rng, count)];
}

static struct allocator_move stay(struct allocator *allocator, enum allocator_reason reason, double now_s)
{
    const double scan_time_s = now_s > allocator->next_scan_s ? now_s - allocator->next_scan_s : 0;
    allocator->reason = (uint8_t)reason;
    allocator->next_scan_s =
        now_s + pace_regular_wait_s(&allocator->pace, allocator->config, scan_time_s, &allocator->rng);
    return (struct allocator_move){.band = NO_BAND};
}

/* The scan gives no cause to move. */
static struct allocator_move rest(struct allocator *allocator, enum allocator_reason reason, double now_s)
{
    if (allocator->confirming)
        pace_on_lost_chance(&allocator->pace);
    allocator->confirming = false;
    if (allocator->quiet_scans < SETTLED_SCANS)
        allocator->quiet_scans++;
    else
        allocator->pace.lost_chances = 0;
    return stay(allocator, reason, now_s);
}

/* The scan gives cause to move, or may yet, but not now. */
static struct allocator_move defer(struct allocator *allocator, enum allocator_reason reason, double now_s)
{
    unsettle(allocator);
    return stay(allocator, reason, now_s);
}

/* Takes the next step towards the quietest band besides barred, of which there must be one. */
static struct allocator_move leave(struct allocator *allocator, const double *figure_mw, uint8_t barred, double now_s)
{
    if (now_s < held_until_s(allocator))
        return defer(allocator, now_s < allocator->retry_s ? REASON_REFUSED : REASON_HOLDING, now_s);
    const bool confirmed = allocator->confirming || allocator->listening || allocator->config->backoff_s == 0;
    unsettle(allocator);
    if (!confirmed) {
        allocator->confirming = true;
        allocator->reason = REASON_CONFIRMING;
        allocator->next_scan_s = now_s + pace_backoff_s(&allocator->pace, allocator->config, &allocator->rng);
        return (struct allocator_move){.band = NO_BAND};
    }

    const uint8_t own = allocator->band, target = draw_quietest(allocator, figure_mw, barred);
    allocator->reason = REASON_MOVING;
    allocator->target = target;
    return (struct allocator_move){
        .band = target,
        .exploring = own != NO_BAND && (!clearly_below(figure_mw[target], figure_mw[own]) ||
                                        clearly_below(figure_mw[allocator->rival], figure_mw[target])),
        .from_mw = own == NO_BAND ? NAN : allocator->bands[own].mean_mw,
        .to_mw = allocator->bands[target].mean_mw,
    };
}

/* Books the scan on every other band's account, and notes the band that is nearest to a move. Returns whether the last
 * reading alone would favour any. */
static bool weigh(struct allocator *allocator, const double *figure_mw)
{
    const struct allocator_config *const config = allocator->config;
    const struct band_evidence *const own = &allocator->bands[allocator->band];
    bool any_reads_lower = false;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        if (band == allocator->band || isnan(figure_mw[band]))
            continue;
        const double handicap = ratio_of(config->margin_db + config->bias_db[band] - config->bias_db[allocator->band]);
        const float share = (float)evidence_book(&allocator->evidence, own, &allocator->bands[band], handicap);
        any_reads_lower |= handicap * allocator->bands[band].last_mw < own->last_mw;
        if (share > allocator->evidence_share || (share == allocator->evidence_share && band == allocator->rival)) {
            allocator->evidence_share = share;
            allocator->favoured = band;
        }
    }
    return any_reads_lower;
}

static struct allocator_move descend(struct allocator *allocator, const double *figure_mw, struct change change,
                                     double now_s)
{
    const uint8_t own = allocator->band, rival = allocator->rival;
    const bool any_reads_lower = weigh(allocator, figure_mw), due = allocator->evidence_share >= 1;
    if (damping_on_scan(&allocator->damping, allocator->evidence_share, allocator->bands[own].last_mw))
        return defer(allocator, REASON_BACKING_OFF, now_s);
    if (due)
        return leave(allocator, figure_mw, NO_BAND, now_s);

    const bool lower = rival != NO_BAND && clearly_below(figure_mw[rival], figure_mw[own]);
    const bool better =
        lower && clearly_below(figure_mw[rival] * ratio_of(allocator->config->margin_db), figure_mw[own]);
    /* What looks like noise may yet prove exact, and then any gain will count. Once noise is a fact, a settled cluster
     * stays so until a move is due, or a large site would never be settled all at once. */
    const bool may_be_exact = allocator->evidence.doubt_scans < NOISE_SCANS ||
                              (change.band == 0 && any_reads_lower && figure_mw[rival] < 2 * figure_mw[own]);
    const bool undecided = may_be_exact
                               ? better || any_reads_lower
                               : allocator->evidence_share >= SETTLED_EVIDENCE && !allocator_settled(allocator);
    if (undecided)
        return defer(allocator, REASON_AVERAGING, now_s);
    return rest(allocator, better ? REASON_AVERAGING : lower ? REASON_WITHIN_MARGIN : REASON_QUIETEST, now_s);
}

static struct allocator_move explore(struct allocator *allocator, const double *figure_mw, double now_s)
{
    /* The way back stays barred for one scan, so that the neighbours can answer a move before it is undone. */
    struct anneal *const anneal = &allocator->anneal;
    if (!allocator->confirming) {
        anneal_draw_tolerance(anneal, allocator->config, allocator->band_count, &allocator->rng);
        anneal->barred = anneal->left;
        anneal->left = NO_BAND;
    }
    weigh(allocator, figure_mw);
    const double own_mw = figure_mw[allocator->band];
    const uint8_t other = quietest_other(allocator, figure_mw, anneal->barred);
    if (other != NO_BAND && (anneal_accepts(anneal, own_mw, figure_mw[other]) ||
                             (allocator->evidence_share >= 1 &&
                              clearly_below(figure_mw[other] * ratio_of(allocator->config->margin_db), own_mw))))
        return leave(allocator, figure_mw, anneal->barred, now_s);
    return defer(allocator, REASON_EXPLORING, now_s);
}

/* Learns from a valid scan. figure_mw gets each estimate with its bias, and NAN for a band that the scan lacks. */
static struct change observe(struct allocator *allocator, const double *power_mw, double *figure_mw)
{
    const struct allocator_config *const config = allocator->config;
    const struct change change = evidence_observe(&allocator->evidence, allocator->bands, allocator->band_count,
                                                  allocator->band, power_mw, config->calm);
    for (uint8_t band = 0; band < allocator->band_count; band++)
        figure_mw[band] =
            measured(power_mw[band]) ? allocator->bands[band].mean_mw * ratio_of(config->bias_db[band]) : NAN;
    allocator->rival = quietest_other(allocator, figure_mw, NO_BAND);

    const bool news = allocator->evidence.doubt_scans < NOISE_SCANS ? change.band >= NOTABLE_CHANGE
                                                                    : allocator->evidence_share >= SETTLED_EVIDENCE / 2;
    allocator->evidence_share = 0;
    pace_on_valid_scan(&allocator->pace, allocator_settled(allocator) && !news);
    if (allocator->anneal.phase != ANNEAL_OVER && allocator->band != NO_BAND)
        anneal_on_scan(&allocator->anneal, config, figure_mw, allocator->band_count, allocator->band, change,
                       evidence_noise_db(&allocator->evidence));
    return change;
}

struct allocator_move allocator_on_scan(struct allocator *allocator, const double *power_mw, double now_s)
{
    if (allocator->asleep || allocator->target != NO_BAND)
        return (struct allocator_move){.band = NO_BAND};
    const uint8_t own = allocator->band;
    if (own != NO_BAND && !measured(power_mw[own]))
        return stay(allocator, REASON_UNMEASURED, now_s);

    double figure_mw[BANDS_MAX] = {0};
    const struct change change = observe(allocator, power_mw, figure_mw);
    if (own == NO_BAND && allocator->rival == NO_BAND)
        return stay(allocator, REASON_UNMEASURED, now_s);
    if (allocator->pinned)
        return rest(allocator, REASON_PINNED, now_s);
    if (own == NO_BAND)
        return leave(allocator, figure_mw, NO_BAND, now_s);
    if (!clearly_below(allocator->config->good_enough_mw, allocator->bands[own].mean_mw)) {
        clear_accounts(allocator);
        return rest(allocator, REASON_GOOD_ENOUGH, now_s);
    }
    if (allocator->anneal.phase == ANNEAL_EXPLORING)
        return explore(allocator, figure_mw, now_s);
    return descend(allocator, figure_mw, change, now_s);
}

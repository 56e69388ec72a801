/* Everything that happens to an allocator between scans. */
#include <assert.h>
#include <string.h>

#include "common/allocator/state.h"

size_t allocator_size(uint8_t band_count)
{
    return (sizeof(struct allocator) + band_count * sizeof(struct band_record) + 7) / 8 * 8;
}

/* It never delays a scan, so that a stream of events cannot starve the scans. */
static void think_again(struct allocator *allocator, double now_s)
{
    allocator->quiet_scans = allocator->idle_scans = 0;
    if (allocator->next_scan_s > now_s + 1.5 * allocator->config->scan_interval_s)
        pace_soon(allocator, now_s);
}

struct allocator *allocator_init(void *memory, const struct allocator_config *config, uint8_t band_count, uint64_t seed,
                                 uint8_t band, bool resumed, double now_s)
{
    assert(band_count >= 1 && band_count <= BANDS_MAX && (band < band_count || band == NO_BAND));
    struct allocator *const allocator = memory;
    memset(allocator, 0, allocator_size(band_count));
    allocator->config = config;
    allocator->rng = rng_seeded(seed, 0);
    allocator->held_until_s = -INFINITY;
    allocator->band_count = band_count;
    allocator->band = band;
    allocator->rival = allocator->favoured = NO_BAND;
    allocator->reason = band == NO_BAND ? REASON_LISTENING : REASON_STARTING;
    allocator->policy = (uint8_t)config->policy;
    allocator->start = resumed ? POLICY_RESUMED : POLICY_FRESH;
    pace_soon(allocator, now_s);
    return allocator;
}

static void take_band(struct allocator *allocator, uint8_t band, double now_s)
{
    assert(band < allocator->band_count || band == NO_BAND);
    rule_clear(allocator);
    allocator->band = band;
    allocator->rival = NO_BAND;
    allocator->reason = band == NO_BAND ? REASON_LISTENING : REASON_MOVED;
    allocator->confirming = false;
    allocator->lost_chances = 0;
    think_again(allocator, now_s);
}

void allocator_on_band(struct allocator *allocator, uint8_t band, bool wished, double now_s)
{
    const uint8_t from = allocator->band;
    if (band == from)
        return;
    if (wished && from != NO_BAND && allocator->config->calm && !allocator->exploring)
        damping_on_move(&allocator->damping, allocator->bands[from].last);
    take_band(allocator, band, now_s);
    if (wished)
        pace_regular(allocator, 0, now_s);
}

void allocator_hold_until(struct allocator *allocator, double until_s)
{
    allocator->held_until_s = until_s;
}

static uint8_t new_index(uint8_t band, const uint8_t *old_index, uint8_t count)
{
    const uint8_t *const found = band == NO_BAND ? NULL : memchr(old_index, band, count);
    return found ? (uint8_t)(found - old_index) : NO_BAND;
}

void allocator_change_bands(struct allocator *allocator, uint8_t new_count, const uint8_t *old_index, uint8_t own,
                            double now_s)
{
    assert(new_count >= 1 && new_count <= BANDS_MAX);
    struct band_record old[BANDS_MAX];
    memcpy(old, allocator->bands, allocator->band_count * sizeof *old);
    for (uint8_t band = 0; band < new_count; band++)
        allocator->bands[band] =
            old_index[band] < allocator->band_count ? old[old_index[band]] : (struct band_record){0};
    allocator->band_count = new_count;
    allocator->band = new_index(allocator->band, old_index, new_count);
    allocator->rival = new_index(allocator->rival, old_index, new_count);
    allocator->favoured = new_index(allocator->favoured, old_index, new_count);
    if (allocator->favoured == NO_BAND)
        allocator->evidence = 0;
    if (own == NO_BAND || own != allocator->band)
        take_band(allocator, own, now_s);
    else
        think_again(allocator, now_s);
}

void allocator_on_reconfigured(struct allocator *allocator, double now_s)
{
    if (allocator->config->policy != allocator->policy) {
        memset(allocator->policy_memory, 0, sizeof allocator->policy_memory);
        allocator->policy = (uint8_t)allocator->config->policy;
        allocator->start = POLICY_RELOADED;
        allocator->exploring = false;
    }
    if (allocator->reason == REASON_GOOD_ENOUGH) /* by a limit that may be gone */
        allocator->reason = REASON_STARTING;
    if (!allocator->config->calm)
        allocator->damping = (struct damping){0};
    rejuvenate(allocator);
    think_again(allocator, now_s);
}

bool allocator_settled(const struct allocator *allocator)
{
    return allocator->quiet_scans >= SETTLED_SCANS;
}

double allocator_estimate(const struct allocator *allocator, uint8_t band)
{
    return allocator->bands[band].mean > 0 ? allocator->bands[band].mean : NAN;
}

struct allocator_view allocator_view(const struct allocator *allocator)
{
    return (struct allocator_view){
        .reason = (enum allocator_reason)allocator->reason,
        .band = allocator->band,
        .rival = allocator->rival,
        .favoured = allocator->favoured,
        .evidence = allocator->evidence,
        .settled = allocator_settled(allocator),
        .exploring = allocator->exploring,
        .noise_db = noise_db(allocator),
        .scan_interval_s = pace_interval_s(allocator),
        .held_until_s = allocator->held_until_s,
        .patience_scans = damping_scans(&allocator->damping),
    };
}

const char *allocator_reason_name(enum allocator_reason reason)
{
    static const char *const names[] = {
        [REASON_STARTING] = "starting",     [REASON_LISTENING] = "listening",
        [REASON_QUIETEST] = "quietest",     [REASON_WITHIN_MARGIN] = "within_margin",
        [REASON_AVERAGING] = "averaging",   [REASON_CONFIRMING] = "confirming",
        [REASON_HOLDING] = "holding",       [REASON_BACKING_OFF] = "backing_off",
        [REASON_EXPLORING] = "exploring",   [REASON_MOVING] = "moving",
        [REASON_MOVED] = "moved",           [REASON_REFUSED] = "refused",
        [REASON_UNMEASURED] = "unmeasured", [REASON_PINNED] = "pinned",
        [REASON_ASLEEP] = "asleep",         [REASON_GOOD_ENOUGH] = "good_enough",
    };
    return names[reason];
}

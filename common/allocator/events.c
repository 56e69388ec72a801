/* Everything that happens to an allocator between scans. */
#include <assert.h>
#include <string.h>

#include "common/allocator/state.h"

#define POLICY_ADDRESS(constant, name) &name##_policy,
const struct policy_ops *const policies[] = {POLICIES(POLICY_ADDRESS)};

size_t allocator_size(uint8_t band_count)
{
    return (sizeof(struct allocator) + band_count * sizeof(struct band_record) + 7) / 8 * 8;
}

static void scan_soon(struct allocator *allocator, double now_s)
{
    allocator->next_scan_s = now_s + pace_first_wait_s(allocator->config, &allocator->rng);
}

/* It never delays a scan, so that a stream of events cannot starve the scans. */
static void think_again(struct allocator *allocator, double now_s)
{
    unsettle(allocator);
    if (allocator->next_scan_s > now_s + 1.5 * allocator->config->scan_interval_s)
        scan_soon(allocator, now_s);
}

static void start_policy(struct allocator *allocator, enum policy_start how)
{
    allocator->policy = (uint8_t)allocator->config->policy;
    allocator->exploring = allocator->busy = false;
    if (policies[allocator->policy]->start)
        policies[allocator->policy]->start(allocator, how);
}

static void forget_readings(struct allocator *allocator, double now_s)
{
    memset(allocator->bands, 0, allocator->band_count * sizeof *allocator->bands);
    allocator->variance_db2 = allocator->evidence = allocator->rise_db = 0;
    allocator->age_scans = allocator->pace.lost_chances = 0;
    allocator->damping = (struct damping){0};
    allocator->rival = allocator->favoured = NO_BAND;
    allocator->reason = allocator->band == NO_BAND ? REASON_LISTENING : REASON_STARTING;
    allocator->confirming = false;
    unsettle(allocator);
    scan_soon(allocator, now_s);
}

struct allocator *allocator_init(void *memory, const struct allocator_config *config, uint8_t band_count, uint64_t seed,
                                 uint8_t band, bool resumed, double now_s)
{
    assert(band_count >= 1 && band_count <= BANDS_MAX && (band < band_count || band == NO_BAND));
    struct allocator *const allocator = memory;
    *allocator = (struct allocator){.config = config,
                                    .rng = rng_seeded(seed, 0),
                                    .held_until_s = -INFINITY,
                                    .band_count = band_count,
                                    .band = band};
    start_policy(allocator, resumed ? POLICY_RESUMED : POLICY_FRESH);
    forget_readings(allocator, now_s);
    return allocator;
}

double allocator_next_scan_s(const struct allocator *allocator)
{
    return allocator->asleep ? INFINITY : allocator->next_scan_s;
}

void allocator_on_failed_scan(struct allocator *allocator, bool overloaded, double now_s)
{
    if (overloaded)
        pace_on_overload(&allocator->pace);
    allocator->pace.idle_scans = 0;
    /* One overloaded scan is a hiccup, and is repeated early. */
    if (overloaded && allocator->pace.overloads == 1)
        scan_soon(allocator, now_s);
    else
        allocator->next_scan_s = now_s + pace_regular_wait_s(&allocator->pace, allocator->config, 0, &allocator->rng);
}

static void take_band(struct allocator *allocator, uint8_t band, double now_s)
{
    assert(band < allocator->band_count || band == NO_BAND);
    clear_accounts(allocator);
    allocator->band = band;
    allocator->rival = NO_BAND;
    allocator->reason = band == NO_BAND ? REASON_LISTENING : REASON_MOVED;
    allocator->confirming = false;
    allocator->pace.lost_chances = 0;
    think_again(allocator, now_s);
}

void allocator_on_band(struct allocator *allocator, uint8_t band, bool wished, double now_s)
{
    const uint8_t from = allocator->band;
    if (band == from)
        return;
    if (wished && from != NO_BAND && allocator->config->calm && !allocator->exploring)
        damping_on_move(&allocator->damping, allocator->bands[from].last);
    if (wished && policies[allocator->policy]->on_move)
        policies[allocator->policy]->on_move(allocator, from);
    take_band(allocator, band, now_s);
    if (wished)
        allocator->next_scan_s = now_s + pace_regular_wait_s(&allocator->pace, allocator->config, 0, &allocator->rng);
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
    if (allocator->config->policy != allocator->policy)
        start_policy(allocator, allocator->pinned ? POLICY_RESUMED : POLICY_RELOADED);
    if (!allocator->config->calm)
        allocator->damping = (struct damping){0};
    rejuvenate(allocator);
    think_again(allocator, now_s);
}

void allocator_set_asleep(struct allocator *allocator, bool asleep, double now_s)
{
    if (asleep != allocator->asleep)
        forget_readings(allocator, now_s);
    allocator->asleep = asleep;
}

void allocator_set_pinned(struct allocator *allocator, bool pinned, double now_s)
{
    if (pinned == allocator->pinned)
        return;
    allocator->pinned = pinned;
    allocator->confirming = false;
    allocator->reason = allocator->band == NO_BAND ? REASON_LISTENING : REASON_STARTING;
    clear_accounts(allocator);
    start_policy(allocator, POLICY_RESUMED);
    rejuvenate(allocator);
    think_again(allocator, now_s);
}

bool allocator_settled(const struct allocator *allocator)
{
    return allocator->quiet_scans >= SETTLED_SCANS && !allocator->busy;
}

double allocator_estimate(const struct allocator *allocator, uint8_t band)
{
    return allocator->bands[band].mean > 0 ? allocator->bands[band].mean : NAN;
}

struct allocator_view allocator_view(const struct allocator *allocator)
{
    struct allocator_view view = {
        .state = allocator->band == NO_BAND ? ALLOCATOR_LISTENING : ALLOCATOR_ACTIVE,
        .reason = allocator->pinned ? REASON_PINNED : (enum allocator_reason)allocator->reason,
        .band = allocator->band,
        .rival = allocator->rival,
        .favoured = allocator->favoured,
        .evidence = allocator->evidence,
        .settled = allocator_settled(allocator),
        .pinned = allocator->pinned,
        .exploring = allocator->exploring,
        .noise_db = noise_db(allocator),
        .scan_interval_s = pace_interval_s(&allocator->pace, allocator->config),
        .held_until_s = allocator->held_until_s,
        .patience_scans = damping_scans(&allocator->damping),
    };
    if (allocator->asleep) {
        view.state = ALLOCATOR_ASLEEP;
        view.reason = REASON_ASLEEP;
    }
    return view;
}

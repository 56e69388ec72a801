/* Everything that happens to an allocator between scans. */
#include <assert.h>

#include "common/allocator/state.h"

#define REFUSAL_DOUBLINGS_MAX 8

size_t allocator_size(uint8_t band_count)
{
    return (sizeof(struct allocator) + band_count * sizeof(struct band_evidence) + 7) / 8 * 8;
}

static void scan_soon(struct allocator *allocator, double now_s)
{
    allocator->next_scan_s = now_s + pace_first_wait_s(allocator->config, &allocator->rng);
}

static void scan_later(struct allocator *allocator, double now_s)
{
    allocator->next_scan_s = now_s + pace_regular_wait_s(&allocator->pace, allocator->config, 0, &allocator->rng);
}

/* Never delays a scan, so that a stream of events cannot starve the scans. */
static void hasten_scan(struct allocator *allocator, double now_s)
{
    if (allocator->next_scan_s > now_s + 1.5 * allocator->config->scan_interval_s)
        scan_soon(allocator, now_s);
}

struct allocator *allocator_init(void *memory, const struct allocator_config *config, uint8_t band_count, uint64_t seed,
                                 uint8_t band, bool resumed, double now_s)
{
    assert(band_count >= 1 && band_count <= BANDS_MAX && (band < band_count || band == NO_BAND));
    struct allocator *const allocator = memory;
    *allocator = (struct allocator){
        .config = config,
        .rng = rng_seeded(seed, 0),
        .moved_s = -INFINITY,
        .retry_s = -INFINITY,
        .anneal = anneal_start(config->policy == POLICY_ANNEAL && !resumed ? ANNEAL_WATCHING : ANNEAL_OVER),
        .policy = (uint8_t)config->policy,
        .band_count = band_count,
        .band = band,
        .target = NO_BAND,
        .rival = NO_BAND,
        .reason = band == NO_BAND ? REASON_LISTENING : REASON_STARTING,
        .listening = band == NO_BAND,
    };
    evidence_init(&allocator->evidence, allocator->bands, band_count);
    scan_soon(allocator, now_s);
    return allocator;
}

double allocator_next_scan_s(const struct allocator *allocator)
{
    return allocator->asleep || allocator->target != NO_BAND ? INFINITY : allocator->next_scan_s;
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
        scan_later(allocator, now_s);
}

void allocator_on_band(struct allocator *allocator, uint8_t band, double now_s)
{
    assert(band < allocator->band_count || band == NO_BAND);
    const bool requested = allocator->target != NO_BAND;
    if (band == allocator->band && !allocator->listening) {
        if (requested)
            allocator_on_move_skipped(allocator, now_s);
        return;
    }

    /* A first band interrupts nobody, so it starts no hold. */
    if (!allocator->listening)
        allocator->moved_s = now_s;
    if (band == allocator->target && allocator->anneal.phase == ANNEAL_EXPLORING)
        anneal_on_move(&allocator->anneal, allocator->band);
    else if (band == allocator->target && allocator->band != NO_BAND && allocator->config->calm)
        damping_on_move(&allocator->damping, allocator->bands[allocator->band].last_mw);
    clear_accounts(allocator);
    allocator->band = band;
    allocator->target = NO_BAND;
    allocator->rival = NO_BAND;
    allocator->reason = REASON_MOVED;
    allocator->listening = false;
    allocator->refusals = 0;
    allocator->retry_s = -INFINITY;
    allocator->pace.lost_chances = 0;
    unsettle(allocator);
    if (requested)
        scan_later(allocator, now_s);
    else
        hasten_scan(allocator, now_s);
}

void allocator_set_last_move(struct allocator *allocator, double moved_s)
{
    allocator->moved_s = moved_s;
}

void allocator_on_refusal(struct allocator *allocator, double now_s)
{
    allocator->retry_s = now_s + allocator->config->scan_interval_s * (1 << allocator->refusals);
    if (allocator->refusals < REFUSAL_DOUBLINGS_MAX)
        allocator->refusals++;
    allocator->target = NO_BAND;
    allocator->reason = REASON_REFUSED;
    unsettle(allocator);
    scan_later(allocator, now_s);
}

void allocator_on_move_skipped(struct allocator *allocator, double now_s)
{
    /* The next regular scan confirms the move, so a dry run scans no faster than any other. */
    allocator->target = NO_BAND;
    allocator->confirming = true;
    allocator->reason = allocator->listening ? REASON_LISTENING : REASON_CONFIRMING;
    scan_later(allocator, now_s);
}

void allocator_on_reconfigured(struct allocator *allocator, double now_s)
{
    /* An operator who turns anneal on wants the site stirred, however settled it is. */
    const enum policy policy = allocator->config->policy;
    if (policy != allocator->policy)
        allocator->anneal =
            anneal_start(policy == POLICY_ANNEAL && !allocator->pinned ? ANNEAL_EXPLORING : ANNEAL_OVER);
    allocator->policy = (uint8_t)policy;
    allocator->evidence.still_scans = 0;
    if (!allocator->config->calm)
        allocator->damping = (struct damping){0};
    unsettle(allocator);
    hasten_scan(allocator, now_s);
}

void allocator_set_asleep(struct allocator *allocator, bool asleep, double now_s)
{
    if (asleep == allocator->asleep)
        return;
    allocator->asleep = asleep;
    allocator->target = NO_BAND;
    allocator->reason = allocator->listening ? REASON_LISTENING : REASON_STARTING;
    allocator->pace.lost_chances = 0;
    allocator->damping = (struct damping){0};
    allocator->evidence_share = 0;
    evidence_init(&allocator->evidence, allocator->bands, allocator->band_count);
    unsettle(allocator);
    if (!asleep)
        scan_soon(allocator, now_s);
}

void allocator_set_pinned(struct allocator *allocator, bool pinned, double now_s)
{
    if (pinned == allocator->pinned)
        return;
    allocator->pinned = pinned;
    allocator->anneal.phase = ANNEAL_OVER;
    allocator->reason = allocator->listening ? REASON_LISTENING : REASON_STARTING;
    unsettle(allocator);
    hasten_scan(allocator, now_s);
}

bool allocator_settled(const struct allocator *allocator)
{
    return allocator->quiet_scans >= SETTLED_SCANS && !anneal_busy(&allocator->anneal);
}

double allocator_estimate_mw(const struct allocator *allocator, uint8_t band)
{
    return allocator->bands[band].mean_mw > 0 ? allocator->bands[band].mean_mw : NAN;
}

struct allocator_view allocator_view(const struct allocator *allocator)
{
    struct allocator_view view = {
        .state = allocator->listening ? ALLOCATOR_LISTENING : ALLOCATOR_ACTIVE,
        .reason = allocator->pinned ? REASON_PINNED : (enum allocator_reason)allocator->reason,
        .band = allocator->band,
        .rival = allocator->rival,
        .settled = allocator_settled(allocator),
        .pinned = allocator->pinned,
        .exploring = allocator->anneal.phase == ANNEAL_EXPLORING,
        .noise_db = evidence_noise_db(&allocator->evidence),
        .evidence = allocator->evidence_share,
        .favoured = allocator->evidence_share > 0 ? allocator->favoured : NO_BAND,
        .patience_scans = damping_scans(&allocator->damping),
        .scan_interval_s = pace_interval_s(&allocator->pace, allocator->config),
        .held_until_s = held_until_s(allocator),
    };
    if (allocator->asleep) {
        view.state = ALLOCATOR_ASLEEP;
        view.reason = REASON_ASLEEP;
    }
    return view;
}

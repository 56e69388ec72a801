/* What the allocator's tests share: one allocator fed by hand, and a small site of them on a table of gains. */
#pragma once

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "common/allocator.h"
#include "common/memory.h"
#include "common/rng.h"
#include "common/units.h"

#define POWERS(...) ((const double[]){__VA_ARGS__})

/* Criterion's assertions are too slow for an inner loop. */
#define REQUIRE(condition, ...)                                                                                        \
    do {                                                                                                               \
        if (!(condition))                                                                                              \
            cr_assert_fail(__VA_ARGS__);                                                                               \
    } while (0)

static inline struct allocator_config default_rule(enum policy policy)
{
    return (struct allocator_config){
        .policy = policy, .scan_interval_s = 1, .backoff_s = 0.25, .anneal_scans = 200, .exact = true, .calm = true};
}

/* As for a real radio, whose readings are never exact. */
static inline struct allocator_config noisy_rule(void)
{
    struct allocator_config config = default_rule(POLICY_ARGMIN);
    config.exact = false;
    return config;
}

struct solo {
    struct allocator_config config;
    struct allocator *allocator;
    double now_s;
    uint8_t band_count;
    struct rng fading;
    uint64_t memory[256];
};

static inline void solo_start(struct solo *solo, struct allocator_config config, uint8_t band_count, uint8_t band,
                              uint64_t seed)
{
    REQUIRE(allocator_size(band_count) <= sizeof solo->memory, "an allocator has outgrown the test's memory");
    *solo = (struct solo){.config = config, .band_count = band_count, .fading = rng_seeded(seed, 1)};
    solo->allocator = allocator_init(solo->memory, &solo->config, band_count, seed, band, false, 0);
}

static inline struct allocator_view solo_view(const struct solo *solo)
{
    return allocator_view(solo->allocator);
}

static inline double solo_wait_s(const struct solo *solo)
{
    return allocator_next_scan_s(solo->allocator) - solo->now_s;
}

/* Scans when the allocator wants to, and leaves a move unanswered. */
static inline struct allocator_move solo_scan(struct solo *solo, const double *power_mw)
{
    solo->now_s = allocator_next_scan_s(solo->allocator);
    return allocator_on_scan(solo->allocator, power_mw, solo->now_s);
}

/* Scans with fading and carries out a move. Returns whether there was one. */
static inline bool solo_step(struct solo *solo, const double *power_mw, double fading_db)
{
    double reading_mw[BANDS_MAX];
    memcpy(reading_mw, power_mw, solo->band_count * sizeof *power_mw);
    for (uint8_t band = 0; fading_db > 0 && band < solo->band_count; band++)
        reading_mw[band] *= from_db(fading_db * rng_normal(&solo->fading));
    const uint8_t target = solo_scan(solo, reading_mw).band;
    if (target != NO_BAND)
        allocator_on_band(solo->allocator, target, true, solo->now_s);
    return target != NO_BAND;
}

/* Returns the number of moves. */
static inline unsigned solo_run(struct solo *solo, const double *power_mw, double fading_db, unsigned scans)
{
    unsigned moves = 0;
    while (scans-- > 0)
        moves += solo_step(solo, power_mw, fading_db);
    return moves;
}

/* Returns the number of scans up to the next move, or limit + 1. */
static inline unsigned solo_scans_to_move(struct solo *solo, const double *power_mw, double fading_db, unsigned limit)
{
    unsigned scans = 1;
    while (scans <= limit && !solo_step(solo, power_mw, fading_db))
        scans++;
    return scans;
}

#define CROWD_MAX 40
#define CROWD_NOISE_MW 1e-9

struct crowd {
    struct allocator_config config;
    unsigned count;
    uint8_t band_count;
    double gain[CROWD_MAX][CROWD_MAX]; /* by sender, then receiver */
    double scan_time_s;                /* a scan reads the bands at its end */
    double miss_chance;                /* that a scan overlooks an emitter */
    double now_s;
    struct rng rng;
    struct allocator *allocators[CROWD_MAX]; /* NULL: not started */
    uint8_t bands[CROWD_MAX];
    unsigned moves, exploring_moves;
};

static inline struct crowd *crowd_create(struct allocator_config config, unsigned count, uint8_t band_count,
                                         uint64_t seed)
{
    struct crowd *const crowd = xcalloc(1, sizeof *crowd);
    crowd->config = config;
    crowd->count = count;
    crowd->band_count = band_count;
    crowd->rng = rng_seeded(seed, 2);
    for (unsigned i = 0; i < count; i++)
        crowd->bands[i] = NO_BAND;
    return crowd;
}

static inline void crowd_destroy(struct crowd *crowd)
{
    for (unsigned i = 0; i < crowd->count; i++)
        free(crowd->allocators[i]);
    free(crowd);
}

/* Rows of a square lattice, with a path loss exponent of 2. */
static inline void crowd_lay_out(struct crowd *crowd, unsigned columns)
{
    for (unsigned i = 0; i < crowd->count; i++) {
        for (unsigned j = 0; j < crowd->count; j++) {
            const int dx = (int)(i % columns) - (int)(j % columns), dy = (int)(i / columns) - (int)(j / columns);
            crowd->gain[i][j] = i == j ? 0 : 1.0 / (dx * dx + dy * dy);
        }
    }
}

static inline void crowd_start(struct crowd *crowd, unsigned member, uint8_t band, bool resumed)
{
    free(crowd->allocators[member]);
    crowd->allocators[member] = allocator_init(xcalloc(1, allocator_size(crowd->band_count)), &crowd->config,
                                               crowd->band_count, rng_next(&crowd->rng), band, resumed, crowd->now_s);
    crowd->bands[member] = band;
}

static inline void crowd_start_all(struct crowd *crowd)
{
    for (unsigned i = 0; i < crowd->count; i++)
        crowd_start(crowd, i, 0, false);
}

static inline void crowd_measure(struct crowd *crowd, unsigned member, double miss_chance, double *power_mw)
{
    for (uint8_t band = 0; band < crowd->band_count; band++)
        power_mw[band] = CROWD_NOISE_MW;
    for (unsigned i = 0; i < crowd->count; i++)
        if (crowd->bands[i] < crowd->band_count && (miss_chance == 0 || rng_uniform(&crowd->rng) >= miss_chance))
            power_mw[crowd->bands[i]] += crowd->gain[i][member];
}

/* Runs the next scan. Returns whether it led to a move. */
static inline bool crowd_step(struct crowd *crowd)
{
    unsigned member = 0;
    double start_s = INFINITY;
    for (unsigned i = 0; i < crowd->count; i++) {
        if (crowd->allocators[i] && allocator_next_scan_s(crowd->allocators[i]) < start_s) {
            member = i;
            start_s = allocator_next_scan_s(crowd->allocators[i]);
        }
    }
    crowd->now_s = start_s + crowd->scan_time_s;
    double power_mw[BANDS_MAX];
    crowd_measure(crowd, member, crowd->miss_chance, power_mw);
    const struct allocator_move move = allocator_on_scan(crowd->allocators[member], power_mw, crowd->now_s);
    if (move.band == NO_BAND)
        return false;
    crowd->moves += crowd->bands[member] != NO_BAND;
    crowd->exploring_moves += move.exploring;
    crowd->bands[member] = move.band;
    allocator_on_band(crowd->allocators[member], move.band, true, crowd->now_s);
    return true;
}

/* Returns the number of moves. */
static inline unsigned crowd_run(struct crowd *crowd, double span_s)
{
    const unsigned moves = crowd->moves;
    for (const double end_s = crowd->now_s + span_s; crowd->now_s < end_s;)
        crowd_step(crowd);
    return crowd->moves - moves;
}

static inline bool crowd_settled(const struct crowd *crowd)
{
    for (unsigned i = 0; i < crowd->count; i++)
        if (crowd->allocators[i] && !allocator_settled(crowd->allocators[i]))
            return false;
    return true;
}

static inline bool crowd_in_local_minimum(struct crowd *crowd)
{
    for (unsigned i = 0; i < crowd->count; i++) {
        double power_mw[BANDS_MAX];
        crowd_measure(crowd, i, 0, power_mw);
        for (uint8_t band = 0; band < crowd->band_count && crowd->bands[i] != NO_BAND; band++)
            if (power_mw[band] < power_mw[crowd->bands[i]] * (1 - ALLOCATOR_TIE))
                return false;
    }
    return true;
}

static inline double crowd_interference_mw(const struct crowd *crowd)
{
    double sum_mw = 0;
    for (unsigned i = 0; i < crowd->count; i++)
        for (unsigned j = 0; j < crowd->count; j++)
            sum_mw += crowd->bands[i] == crowd->bands[j] ? crowd->gain[i][j] : 0;
    return sum_mw;
}

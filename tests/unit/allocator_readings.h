/* Seeded families of readings from bands that are truly alike, and what one noisy radio does with them. The unit tests
 * and the benchmark share this. */
#pragma once

#include <stdlib.h>

#include "common/allocator.h"
#include "common/memory.h"
#include "common/rng.h"
#include "common/units.h"

#define FAMILY_SCANS 600
#define JAMMED_SCANS_MAX 99

/* Levels are in dB above a band's quiet level. */
struct family {
    const char *name;
    double noise_db;                    /* Gaussian */
    double burst_chance;                /* for each sample */
    double burst_low_db, burst_high_db; /* a burst's height is uniform between these */
    int samples;                        /* a reading is the mean of so many; 0 means 1 */
    bool peaks;                         /* or else their maximum */
    bool rounded;                       /* to whole dB */
    double gap_chance;                  /* that a band goes unmeasured */
    double rise_db;                     /* of all bands alike, which comes or goes about once in 50 scans */
};

static const struct family families[] = {
    {"Gaussian, 0.5 dB", .noise_db = 0.5},
    {"Gaussian, 1 dB", .noise_db = 1},
    {"Gaussian, 2 dB", .noise_db = 2},
    {"Gaussian, 4 dB", .noise_db = 4},
    {"whole dB that mostly repeat", .noise_db = 0.3, .rounded = true},
    {"whole dB, 1 dB of noise", .noise_db = 1, .rounded = true},
    {"30 % of readings missing", .noise_db = 1, .gap_chance = 0.3},
    {"all bands rise by 20 dB", .noise_db = 1, .rise_db = 20},
    {"rises, gaps and whole dB", .noise_db = 1, .rounded = true, .gap_chance = 0.3, .rise_db = 20},
    {"bursts of 10 dB in 10 % of scans", 1, 0.1, 10, 10, .rounded = true},
    {"bursts of 30 to 60 dB in 1 %", 1, 0.01, 30, 60, .rounded = true},
    {"bursts of 30 to 60 dB in 5 %", 1, 0.05, 30, 60, .rounded = true},
    {"bursts of 40 dB in 15 %", 1, 0.15, 40, 40, .rounded = true},
    {"bursts of 40 dB in 80 %", 1, 0.8, 40, 40, .rounded = true},
    {"bursts of 0 to 60 dB in 30 %", 1, 0.3, 0, 60, .rounded = true},
    {"the mean of 8 such samples", 1, 0.3, 0, 60, 8, .rounded = true},
    {"the peak of 8 such samples", 1, 0.3, 0, 60, 8, .peaks = true, .rounded = true},
};
#define FAMILY_COUNT (sizeof families / sizeof *families)

struct listener {
    const struct family *family;
    struct allocator_config config;
    struct allocator *allocator;
    struct rng rng;
    uint8_t band_count;
    bool risen;
    double sum, readings; /* of all readings so far, without the rise */
};

static inline void listener_start(struct listener *listener, const struct family *family, uint8_t band_count,
                                  uint64_t seed)
{
    *listener = (struct listener){.family = family,
                                  .config = {.scan_interval_s = 1, .backoff_s = 0.25, .calm = true},
                                  .rng = rng_seeded(seed, 3),
                                  .band_count = band_count};
    listener->allocator =
        allocator_init(xcalloc(1, allocator_size(band_count)), &listener->config, band_count, seed, 0, true, 0);
}

static inline double draw_reading(const struct family *family, struct rng *rng)
{
    const int samples = family->samples ? family->samples : 1;
    double sum = 0, peak = 0;
    for (int i = 0; i < samples; i++) {
        double level_db = family->noise_db * rng_normal(rng);
        if (rng_uniform(rng) < family->burst_chance)
            level_db += family->burst_low_db + (family->burst_high_db - family->burst_low_db) * rng_uniform(rng);
        sum += from_db(level_db);
        peak = fmax(peak, from_db(level_db));
    }
    const double reading = family->peaks ? peak : sum / samples;
    return family->rounded ? from_db(round(to_db(reading))) : reading;
}

static inline void listener_read(struct listener *listener, double *cost)
{
    const struct family *const family = listener->family;
    listener->risen ^= rng_uniform(&listener->rng) < 0.02;
    for (uint8_t band = 0; band < listener->band_count; band++) {
        const double reading = draw_reading(family, &listener->rng);
        listener->sum += reading;
        listener->readings++;
        cost[band] = listener->risen ? reading * from_db(family->rise_db) : reading;
        if (rng_uniform(&listener->rng) < family->gap_chance)
            cost[band] = NAN;
    }
}

/* Carries out a move, and returns whether there was one. */
static inline bool listener_scan(struct listener *listener, const double *cost)
{
    const double now_s = allocator_next_scan_s(listener->allocator);
    const uint8_t band = allocator_on_scan(listener->allocator, cost, now_s).band;
    if (band != NO_BAND)
        allocator_on_band(listener->allocator, band, true, now_s);
    return band != NO_BAND;
}

static inline unsigned listener_run(struct listener *listener, unsigned scans)
{
    unsigned moves = 0;
    while (scans-- > 0) {
        double cost[BANDS_MAX];
        listener_read(listener, cost);
        moves += listener_scan(listener, cost);
    }
    return moves;
}

/* The needless moves in FAMILY_SCANS scans. */
static inline unsigned family_moves(const struct family *family, uint8_t band_count, uint64_t seed)
{
    struct listener listener;
    listener_start(&listener, family, band_count, seed);
    const unsigned moves = listener_run(&listener, FAMILY_SCANS);
    free(listener.allocator);
    return moves;
}

/* The scans that it takes to leave a steady jammer which lifts the own band's mean by jammer_db. If burst is set, the
 * scan before it has 40 dB more on one band, which the seed picks. Only scans that measure all bands count. */
static inline unsigned family_scans_to_leave(const struct family *family, uint8_t band_count, uint64_t seed,
                                             double jammer_db, bool burst)
{
    struct listener listener;
    listener_start(&listener, family, band_count, seed);
    listener_run(&listener, 100);
    double cost[BANDS_MAX];
    if (burst) {
        listener_read(&listener, cost);
        cost[seed % band_count] *= 1e4;
        listener_scan(&listener, cost);
    }
    const uint8_t own = allocator_view(listener.allocator).band;
    const double jammer = (from_db(jammer_db) - 1) * listener.sum / listener.readings;
    unsigned scans = 0;
    do {
        listener_read(&listener, cost);
        cost[own] += listener.risen ? jammer * from_db(family->rise_db) : jammer;
        bool whole = true;
        for (uint8_t band = 0; band < band_count; band++)
            whole &= !isnan(cost[band]);
        scans += whole;
    } while (!listener_scan(&listener, cost) && scans < JAMMED_SCANS_MAX);
    free(listener.allocator);
    return scans;
}

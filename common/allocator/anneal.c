#include "common/allocator/anneal.h"

/* A cluster descends for this long before it explores, and may join its exploring neighbours until the second. */
#define PROBATION_SCANS 10
#define JOINING_SCANS 24

/* The least change that is a sign, and what each decibel of noise adds to that. */
#define SIGN_MIN 0.002
#define SIGN_PER_NOISE_DB 1.0
/* A first scan with this share of all power on the cluster's own band shows a common start. */
#define CROWDED_SHARE 0.9

#define TOLERANCE_MAX 0.2
/* The tolerance is used up after one move for each so many of anneal_scans. */
#define SCANS_PER_MOVE 8.0

/* A band this close to the lowest figure ever seen is probably empty. */
#define EMPTY_RATIO 1.05

struct anneal anneal_start(enum anneal_phase phase)
{
    return (struct anneal){.phase = (uint8_t)phase, .lowest_mw = INFINITY, .left = NO_BAND, .barred = NO_BAND};
}

bool anneal_busy(const struct anneal *anneal)
{
    return anneal->phase == ANNEAL_EXPLORING || (anneal->phase == ANNEAL_WATCHING && anneal->scans < PROBATION_SCANS);
}

/* With fewer than four bands the ways out are fewer, and each is steeper. */
static double steepness(uint8_t band_count)
{
    return band_count < 4 ? 3.0 / (band_count - 1) : 1;
}

/* A wider tolerance cools sooner, or a dense site, where it is not needed, would pay for it in moves. */
static double cooling(const struct anneal *anneal, const struct allocator_config *config, uint8_t band_count)
{
    return anneal->moves * SCANS_PER_MOVE * steepness(band_count) / (double)config->anneal_scans;
}

static void note_sign(struct anneal *anneal, double change)
{
    float sign = (float)change;
    for (unsigned i = 0; i < ANNEAL_SIGNS; i++) {
        const float smaller = fminf(sign, anneal->signs[i]);
        anneal->signs[i] = fmaxf(sign, anneal->signs[i]);
        sign = smaller;
    }
}

/* The sizes of the signs are kept because the noise, which may explain them away, is known only later. */
static void watch(struct anneal *anneal, double own_share, struct change change, double noise_db)
{
    if (anneal->scans == 1 && own_share > CROWDED_SHARE)
        note_sign(anneal, 1);
    note_sign(anneal, change.band);
    note_sign(anneal, change.total);
    if (anneal->scans >= PROBATION_SCANS && anneal->signs[ANNEAL_SIGNS - 1] > SIGN_MIN + SIGN_PER_NOISE_DB * noise_db)
        anneal->phase = ANNEAL_EXPLORING;
    else if (anneal->scans >= JOINING_SCANS)
        anneal->phase = ANNEAL_OVER;
}

void anneal_on_scan(struct anneal *anneal, const struct allocator_config *config, const double *power_mw,
                    uint8_t band_count, uint8_t band, struct change change, double noise_db)
{
    double total_mw = 0;
    for (uint8_t i = 0; i < band_count; i++) {
        total_mw += measured(power_mw[i]) ? power_mw[i] : 0;
        anneal->lowest_mw = fminf(anneal->lowest_mw, (float)power_mw[i]);
    }
    anneal->scans++;
    if (anneal->phase == ANNEAL_WATCHING)
        watch(anneal, power_mw[band] / total_mw, change, noise_db);
    if (anneal->scans >= config->anneal_scans || cooling(anneal, config, band_count) >= 1)
        anneal->phase = ANNEAL_OVER;
}

void anneal_draw_tolerance(struct anneal *anneal, const struct allocator_config *config, uint8_t band_count,
                           struct rng *rng)
{
    anneal->tolerance =
        (float)(TOLERANCE_MAX * steepness(band_count) * (rng_uniform(rng) - cooling(anneal, config, band_count)));
}

bool anneal_accepts(const struct anneal *anneal, double own_mw, double other_mw)
{
    /* Wandering among empty bands gains nothing, and unsettles those who hear this cluster without being heard. */
    const bool both_empty = fmax(own_mw, other_mw) <= EMPTY_RATIO * anneal->lowest_mw;
    return !both_empty && anneal->tolerance > 0 && other_mw < own_mw * (1 + anneal->tolerance);
}

void anneal_on_move(struct anneal *anneal, uint8_t from)
{
    anneal->moves++;
    anneal->left = from;
}

/* The anneal policy, a form of threshold accepting: for its first scans a cluster also takes bands that are slightly
 * worse than its own, which lets a site slip out of a poor local minimum. Each move narrows what counts as slightly. */
#include "common/allocator/state.h"

/* A cluster descends for this long before it explores, and may join its exploring neighbours until the second. */
#define PROBATION_SCANS 10
#define JOINING_SCANS 24
/* It explores once it has seen so many signs that its site is starting too. */
#define SIGNS 3
/* The least change that is a sign. Each decibel of noise adds 1 to that. */
#define SIGN_MIN 0.002
/* A first scan with this share of all cost on the cluster's own band shows a common start. */
#define CROWDED_SHARE 0.9
#define TOLERANCE_MAX 0.2
/* The tolerance is used up after one move for each so many of anneal_scans. */
#define SCANS_PER_MOVE 8.0
/* A band this close to the lowest figure ever seen is probably empty. */
#define EMPTY_RATIO 1.05

struct __attribute__((may_alias)) anneal {
    uint32_t scans, moves;
    float signs[SIGNS]; /* the largest changes seen while watching, in falling order */
    float lowest;       /* of all figures so far, and so a bound on the noise floor */
    float tolerance;    /* how much worse a band may be, as a share of the own band's cost */
    uint32_t watching;  /* to see whether the site is still sorting itself out */
    uint32_t band;      /* at the last scan */
    uint32_t barred;    /* the band that this scan and its confirmation may not choose, or NO_BAND */
};
_Static_assert(sizeof(struct anneal) <= POLICY_WORDS * sizeof(uint32_t), "raise POLICY_WORDS");

static void note_sign(struct anneal *anneal, double change)
{
    float sign = (float)change;
    for (unsigned i = 0; i < SIGNS; i++) {
        const float smaller = fminf(sign, anneal->signs[i]);
        anneal->signs[i] = fmaxf(sign, anneal->signs[i]);
        sign = smaller;
    }
}

/* The sizes of the signs are kept because the noise, which may explain them away, is known only later. */
static void watch(struct allocator *allocator, struct anneal *anneal, const struct findings *findings, double total)
{
    if (anneal->scans == 1 && findings->figure[allocator->band] > CROWDED_SHARE * total)
        note_sign(anneal, 1);
    note_sign(anneal, findings->band_change);
    note_sign(anneal, findings->total_change);
    allocator->exploring =
        anneal->scans >= PROBATION_SCANS && anneal->signs[SIGNS - 1] > SIGN_MIN + noise_db(allocator);
    anneal->watching = !allocator->exploring && anneal->scans < JOINING_SCANS;
}

static struct choice explore(struct allocator *allocator, const struct anneal *anneal, const double *figure)
{
    rejuvenate(allocator);
    if (allocator->evidence >= 1 && allocator->favoured != anneal->barred)
        return (struct choice){.band = allocator->favoured};
    const uint64_t others = ~(band_bit(allocator->band) | band_bit(anneal->barred));
    const uint8_t band = lowest_band(allocator, figure, others, NO_BAND);
    const double own = figure[allocator->band], other = band == NO_BAND ? INFINITY : figure[band];
    /* Wandering among empty bands gains nothing, and unsettles those who hear this cluster without being heard. */
    const bool both_empty = fmax(own, other) <= EMPTY_RATIO * anneal->lowest;
    const bool tolerable = !both_empty && anneal->tolerance > 0 && other < own * (1 + anneal->tolerance);
    return (struct choice){tolerable ? band : NO_BAND, REASON_EXPLORING, false};
}

struct choice anneal_choose(struct allocator *allocator, const struct findings *findings)
{
    struct anneal *const anneal = (struct anneal *)allocator->policy_memory;
    /* The way back stays barred for one scan, so that the neighbours can answer a move before it is undone. */
    const bool moved = allocator->exploring && anneal->band != allocator->band;
    if (anneal->scans++ == 0) {
        anneal->lowest = INFINITY;
        anneal->watching = allocator->start == POLICY_FRESH;
        allocator->exploring = allocator->start == POLICY_RELOADED;
    }
    if (!allocator->confirming)
        anneal->barred = moved ? anneal->band : NO_BAND;
    anneal->moves += moved;
    anneal->band = allocator->band;

    double total = 0;
    for (uint8_t band = 0; band < allocator->band_count; band++) {
        total += isnan(findings->figure[band]) ? 0 : findings->figure[band];
        anneal->lowest = fminf(anneal->lowest, (float)findings->figure[band]);
    }
    if (anneal->watching)
        watch(allocator, anneal, findings, total);

    /* With fewer than four bands the ways out are fewer, and each is steeper. A wider tolerance cools sooner, or a
     * dense site, where it is not needed, would pay for it in moves. */
    const double steepness = allocator->band_count < 4 ? 3 / fmax(allocator->band_count - 1, 1) : 1;
    const double cooling = anneal->moves * SCANS_PER_MOVE * steepness / (double)allocator->config->anneal_scans;
    if (anneal->scans >= allocator->config->anneal_scans || cooling >= 1)
        anneal->watching = allocator->exploring = false;
    if (!allocator->exploring) {
        struct choice choice = argmin_choose(allocator, findings);
        choice.content &= !anneal->watching || anneal->scans > PROBATION_SCANS - SETTLED_SCANS;
        return choice;
    }
    if (!allocator->confirming)
        anneal->tolerance = (float)(TOLERANCE_MAX * steepness * (rng_uniform(&allocator->rng) - cooling));
    return explore(allocator, anneal, findings->figure);
}

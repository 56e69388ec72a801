/* Evidence: what the scans so far say of each band, and whether that justifies a move. This is Page's CUSUM test, with
 * a threshold that rises with the noise and falls to nothing once readings prove exact. A run of very loud readings
 * passes it outright, as in a Shewhart chart. */
#pragma once

#include "common/allocator.h"

/* Noise is taken as a fact once it has been seen for so many scans. It is also the window of its running mean. */
#define NOISE_SCANS 32

struct band_evidence {
    double mean_mw; /* the estimate; 0 before the first reading */
    float last_mw;
    float account_db; /* what staying has cost, summed over the scans, against moving to this band */
};

struct evidence {
    float variance_db2;  /* of one reading */
    float former_sum_mw; /* over all bands, before the last scan that changed it */
    float surge_base_mw; /* the own band's mean before the surge */
    uint8_t surge_scans; /* in a row that read far above that */
    uint8_t still_scans; /* exact ones in a row that showed no change */
    int8_t doubt_scans;  /* steady scans still needed to show that readings are exact; below 0, in hand */
};

/* What a scan showed that the one before did not. */
struct change {
    double band;  /* of the band that changed most, as a share of the mean band's power */
    double total; /* of the power on all bands, as a share of it */
};

static inline bool measured(double power_mw)
{
    return power_mw > 0 && power_mw < INFINITY;
}

void evidence_init(struct evidence *evidence, struct band_evidence *bands, uint8_t band_count);

/* Takes a scan into the estimates and the noise. Without calm, readings are taken as exact. */
struct change evidence_observe(struct evidence *evidence, struct band_evidence *bands, uint8_t band_count, uint8_t own,
                               const double *power_mw, bool calm);

/* Books one scan on another band's account. That band counts as handicap times louder, for the margin and the bias.
 * Returns the share of the threshold that is reached: 0 unless its estimate is the lower one, and 1 at most. */
double evidence_book(const struct evidence *evidence, const struct band_evidence *own, struct band_evidence *other,
                     double handicap);

/* The standard deviation of one reading; 0 while readings are exact. */
double evidence_noise_db(const struct evidence *evidence);

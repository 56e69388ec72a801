#include "daemon/radio/exec/own_signal.h"

#include <math.h>
#include <string.h>

#define MEAN_SCANS 32
/* A shift counts if it is above both of these. */
#define SHIFT_MIN_DB 1.0
#define SHIFT_MIN_ERRORS 2.0
/* Once may be chance, or a neighbour that chose the same band. */
#define FOLLOWED_MOVES 2
/* The share of the new band's rise below which it has faded. */
#define FADED_SHARE 0.25
/* A reading is someone else's if it exceeds the network's own by both of these. */
#define EXCESS_MIN_DB 5.0
#define EXCESS_MIN_DEVIATIONS 4.0

static void level_add(struct level *level, double reading_db)
{
    if (isnan(reading_db))
        return;
    if (level->scans < MEAN_SCANS)
        level->scans++;
    const double weight = 1.0 / level->scans, step_db = reading_db - level->mean_db;
    level->mean_db += weight * step_db;
    level->variance_db2 = (1 - weight) * (level->variance_db2 + weight * step_db * step_db);
}

static bool clearly_above(const struct level *high, const struct level *low)
{
    if (!high->scans || !low->scans)
        return false;
    /* A mean of few scans understates its own scatter, so the larger one stands for both. */
    const double variance_db2 = fmax(high->variance_db2, low->variance_db2);
    const double error_db = sqrt(variance_db2 / high->scans + variance_db2 / low->scans);
    return high->mean_db - low->mean_db >= fmax(SHIFT_MIN_DB, SHIFT_MIN_ERRORS * error_db);
}

static void note_move(struct own_signal *own, uint8_t band)
{
    own->followed_moves = own->followed ? own->followed_moves + 1 : 0;
    own->left = own->band;
    own->band = band;
    own->left_before = own->levels[own->left];
    own->band_before = own->levels[band];
    own->scans_after = 0;
    memset(own->levels, 0, sizeof own->levels);
}

void own_signal_add(struct own_signal *own, uint8_t band, const double level_db[BAND_NUMBERS])
{
    if (band != own->band)
        note_move(own, band);
    for (size_t i = 1; i < BAND_NUMBERS; i++)
        level_add(&own->levels[i], level_db[i]);
    /* Other transmitters come and go at any time. The network's own signal moves when it does. */
    if (own->scans_after == MEAN_SCANS)
        return;
    own->scans_after++;
    own->band_after = own->levels[band];
    own->followed =
        clearly_above(&own->left_before, &own->levels[own->left]) && clearly_above(&own->band_after, &own->band_before);
}

unsigned own_signal_moves(const struct own_signal *own)
{
    const double before_db = own->band_before.mean_db;
    const bool faded = own->levels[own->band].mean_db - before_db < FADED_SHARE * (own->band_after.mean_db - before_db);
    const unsigned moves = own->followed && !faded ? own->followed_moves + 1 : 0;
    return moves >= FOLLOWED_MOVES ? moves : 0;
}

bool own_signal_explains(const struct own_signal *own, double level_db)
{
    const double excess_db = fmax(EXCESS_MIN_DB, EXCESS_MIN_DEVIATIONS * sqrt(own->band_after.variance_db2));
    return !(level_db > own->band_after.mean_db + excess_db);
}

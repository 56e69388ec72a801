#include "common/wifi/airtime.h"

#include "common/units.h"

/* A neighbour that seems idle still counts for so much: it may wake up, and its beacon may lie. */
#define IDLE_WEIGHT 0.15
/* On its secondary channels, a radio heeds only what is 10 dB louder. A neighbour that loud on another primary channel
 * counts twice. Beside a fainter one both send at once, which in ns-3 gives more than taking turns, so it counts once.
 */
#define SECONDARY_SENSITIVITY 0.1
/* Power only breaks ties: 10 dB more above the floor adds a twentieth of a contender. */
#define TIE_PER_DB 0.005
#define TIE_FLOOR_DBM (-95.0)
/* Noise takes no time but lowers the rate: each step above the limit costs as much again. */
#define NOISE_LIMIT_DBM (-85.0)
#define NOISE_STEP_DB 10.0

/* As fmin where only a may be NAN, but without a call: the simulator spends its time here. */
static double capped(double a, double limit)
{
    return a < limit ? a : limit;
}

double airtime_without(double busy, double own)
{
    if (isnan(busy) || !(own < 1))
        return NAN;
    /* Those who take as much as we do would take more in our absence; those who take much less have all they want. */
    const double others = busy > own ? busy - own : 0;
    return others / (1 - capped(own, others));
}

bool airtime_unmatched(const struct span *ours, const struct span *theirs)
{
    return ours->width_mhz > SUBCHANNEL_MHZ && ours->primary != theirs->primary;
}

void airtime_add(struct contention *contention, double received_mw, double load, bool unmatched)
{
    /* A neighbour sends for no longer than either of us hears the channel busy. */
    const double at_most = capped(load, capped(contention->busy, 1));
    /* One with much to send fills the channel, so a half-full one is mostly others' doing, and they are counted too. */
    const double demand = at_most * at_most;
    const double deferral = airtime_deferral(received_mw);
    const double collision = unmatched ? airtime_deferral(SECONDARY_SENSITIVITY * received_mw) : 0;
    const double weight = IDLE_WEIGHT + (1 - IDLE_WEIGHT) * demand;
    contention->contenders += deferral * weight;
    contention->colliders += collision * weight;
    contention->power_mw += received_mw;
    contention->neighbours += deferral >= 0.5 ? 1U : 0U;
    contention->unmatched += collision >= 0.5 ? 1U : 0U;
}

struct airtime airtime_total(const struct contention *contention, double noise_mw)
{
    /* Busy time that the neighbours do not account for comes from one who sends no beacon. */
    const double turns = 1 + fmax(contention->contenders, contention->busy);
    const double tie = TIE_PER_DB * fmax(to_db(contention->power_mw + noise_mw) - TIE_FLOOR_DBM, 0);
    const double slowdown = 1 + fmax(to_db(noise_mw) - NOISE_LIMIT_DBM, 0) / NOISE_STEP_DB;
    return (struct airtime){.cost = (turns + contention->colliders + tie) * slowdown,
                            .share = 1 / turns,
                            .busy = contention->busy,
                            .neighbours = contention->neighbours,
                            .unmatched = contention->unmatched};
}

/* Flap damping: a cluster that keeps being pushed from band to band waits twice as long before each further move. */
#include "common/allocator/state.h"

/* An ordinary descent seldom moves one cluster more often. */
#define FREE_MOVES 5
#define DOUBLINGS_MAX 12
/* A move is forgiven after this many idle scans, and four times the wait, which outlasts a turn of a cycle. */
#define FORGIVE_SCANS 64
/* A scan that gets so far towards a move is not idle: an interferer that hops may still be about. */
#define IDLE_EVIDENCE 0.25

uint32_t damping_scans(const struct damping *damping)
{
    return damping->moves > FREE_MOVES ? 1U << (damping->moves - FREE_MOVES) : 0;
}

bool damping_on_scan(struct damping *damping, double evidence, double own_cost)
{
    if (evidence >= IDLE_EVIDENCE)
        damping->idle_scans = 0;
    if (evidence >= 1) {
        if (damping->due_scans < UINT16_MAX)
            damping->due_scans++;
        /* Twice as bad as anything before is new trouble, not another turn of the same cycle. */
        return damping->due_scans < damping_scans(damping) && own_cost <= 2 * damping->worst_cost;
    }
    damping->due_scans = 0;
    if (damping->moves > 0 && ++damping->idle_scans >= FORGIVE_SCANS + 4 * damping_scans(damping)) {
        damping->idle_scans = 0;
        damping->moves--;
    }
    return false;
}

void damping_on_move(struct damping *damping, double own_cost)
{
    damping->due_scans = 0;
    if (damping->moves < FREE_MOVES + DOUBLINGS_MAX)
        damping->moves++;
    /* The first moves leave the crowd of a common start, which says nothing of a later cycle. */
    if (damping->moves < FREE_MOVES || own_cost > damping->worst_cost)
        damping->worst_cost = (float)own_cost;
}

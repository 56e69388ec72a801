/* Flap damping: a cluster that keeps being pushed from band to band waits twice as long before each further move. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* All zero is a cluster that has never moved. */
struct damping {
    float worst_cost;    /* the highest cost that it has left while flapping */
    uint16_t due_scans;  /* in a row that called for a move */
    uint16_t idle_scans; /* in a row that did not */
    uint8_t moves;       /* not yet forgiven */
};

/* For how many scans a band must stay better; 0 unless the cluster flaps. */
uint32_t damping_scans(const struct damping *damping);

/* Counts a scan, which calls for a move if its evidence is 1. Returns whether that move must wait. */
bool damping_on_scan(struct damping *damping, double evidence, double own_cost);

/* The cluster has left a band at own_cost for a better one. */
void damping_on_move(struct damping *damping, double own_cost);

/* A moment whose age can still be told after a restart or a reboot. Where the clocks leave doubt, the age comes out too
 * small, so that a hold lasts too long and never too short. */
#pragma once

#include <stdbool.h>

#define BOOT_ID_SIZE 33

/* Many hosts boot with a wrong wall clock, so it counts only after the network has had this long to set it. */
#define WALL_CLOCK_DOUBTED_S 600.0

/* Zero it for "never". */
struct timestamp {
    bool set;
    char boot_id[BOOT_ID_SIZE]; /* empty: unknown */
    double uptime_s;            /* of the host in that boot, suspends included */
    double wall_s;              /* since 1970; 0: unknown */
};

struct timestamp timestamp_now(void);

/* INFINITY for "never". */
double timestamp_age_s(const struct timestamp *then, const struct timestamp *now);

/* Mends a wall time that was unknown, or that the clock's being set has since shown wrong. */
void timestamp_correct(struct timestamp *then, const struct timestamp *now);

bool timestamp_equal(const struct timestamp *a, const struct timestamp *b);

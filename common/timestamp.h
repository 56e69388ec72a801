/* The host's clocks, and moments whose age can still be told after a restart or a reboot. Where the clocks leave it
 * open, the age comes out too small, so that a hold lasts too long and never too short. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define BOOT_ID_SIZE 33

/* Many hosts boot with a wrong wall clock, so it counts only after the network has had this long to set it. */
#define WALL_CLOCK_TRUSTED_S 600.0

/* One reading of all the clocks. Each is a whole number of microseconds, so six decimals keep it exactly. */
struct moment {
    double clock_s;       /* as clock_now_s */
    double uptime_s;      /* of the host, suspends included */
    double wall_s;        /* since 1970, right or wrong */
    int32_t utc_offset_s; /* of local time */
};

struct moment moment_now(void);

/* In this host's time zone. */
int32_t utc_offset_at_s(double wall_s);

/* In local time, such as "2026-12-24 18:05:09". */
struct date_text {
    char text[32];
};
struct date_text format_date(double wall_s);

/* Empty if it cannot be learnt. */
const char *host_boot_id(void);

/* Zero it for "never". */
struct timestamp {
    bool set;
    char boot_id[BOOT_ID_SIZE]; /* empty: unknown */
    double uptime_s;            /* of the host in that boot, suspends included */
    double wall_s;              /* since 1970; 0: unknown */
};

struct timestamp timestamp_at(const struct moment *moment, const char *boot_id);

/* INFINITY for "never". */
double timestamp_age_s(const struct timestamp *then, const struct timestamp *now);

/* Mends a wall time that was unknown, or that the clock's being set has since shown wrong. One from an
 * earlier boot that is dated after this boot began becomes the start of this boot, and the second time "never". */
void timestamp_correct(struct timestamp *then, const struct timestamp *now);

bool timestamp_equal(const struct timestamp *a, const struct timestamp *b);

/* A window: the part of each day, in local time, in which moves may be made. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Zero it for "at any time". */
struct window {
    uint16_t opens_min; /* after midnight */
    uint16_t length_min;
};

/* Such as "02:00-05:00" or "23:30-01:00". */
bool window_parse(const char *text, struct window *window);

/* In the form that window_parse reads. */
struct window_text {
    char text[16];
};
struct window_text window_format(const struct window *window);

/* The time until the window has been open for late_s, or 0 if it has and is open yet. local_s counts from a local
 * midnight, and the answer holds while the clocks are not changed. */
double window_wait_s(const struct window *window, double local_s, double late_s);

/* The first moment from wall_s on at which the window is open in this host's time zone, summer time included. Both are
 * in seconds since 1970. */
double window_next_s(const struct window *window, double wall_s);

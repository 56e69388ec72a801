#include "common/window.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/timestamp.h"

#define DAY_MIN 1440
/* Every time zone changes its clocks on a quarter of an hour. */
#define ZONE_STEP_S 900.0

static bool skip(const char **text, const char *mark)
{
    *text += strspn(*text, " \t");
    const bool found = strncmp(*text, mark, strlen(mark)) == 0;
    *text += found ? strlen(mark) : 0;
    *text += strspn(*text, " \t");
    return found;
}

/* The value of up to two digits, or -1 if there are fewer than least. */
static int read_digits(const char **text, int least)
{
    int value = 0, count = 0;
    for (; count < 2 && isdigit((unsigned char)**text); count++)
        value = 10 * value + *(*text)++ - '0';
    return count < least ? -1 : value;
}

/* Minutes after midnight, or -1. */
static int read_time(const char **text)
{
    const int hours = read_digits(text, 1);
    const int minutes = hours >= 0 && skip(text, ":") ? read_digits(text, 2) : -1;
    return minutes < 0 || minutes > 59 || 60 * hours + minutes > DAY_MIN ? -1 : 60 * hours + minutes;
}

bool window_parse(const char *text, struct window *window)
{
    skip(&text, "");
    const int opens_min = read_time(&text);
    const int closes_min = opens_min >= 0 && (skip(&text, "-") || skip(&text, "–")) ? read_time(&text) : -1;
    skip(&text, "");
    const int length_min = closes_min > opens_min ? closes_min - opens_min : closes_min + DAY_MIN - opens_min;
    if (closes_min < 0 || *text || closes_min == opens_min || length_min == 0)
        return false;
    *window = (struct window){(uint16_t)(opens_min % DAY_MIN), (uint16_t)(length_min % DAY_MIN)};
    return true;
}

struct window_text window_format(const struct window *window)
{
    const int closes_min = (window->opens_min + window->length_min) % DAY_MIN;
    struct window_text out = {"any"};
    if (window->length_min)
        snprintf(out.text, sizeof out.text, "%02d:%02d-%02d:%02d", window->opens_min / 60, window->opens_min % 60,
                 closes_min / 60, closes_min % 60);
    return out;
}

double window_wait_s(const struct window *window, double local_s, double late_s)
{
    const double day_s = 60.0 * DAY_MIN, since_s = local_s - 60.0 * window->opens_min - late_s;
    const double open_for_s = since_s - day_s * floor(since_s / day_s);
    return !window->length_min || open_for_s < 60.0 * window->length_min - late_s ? 0 : day_s - open_for_s;
}

double window_next_s(const struct window *window, double wall_s)
{
    for (wall_s = ceil(wall_s);;) {
        const double wait_s = window_wait_s(window, wall_s + utc_offset_at_s(wall_s), 0);
        if (wait_s == 0)
            return wall_s;
        wall_s += fmin(wait_s, ZONE_STEP_S - fmod(wall_s, ZONE_STEP_S));
    }
}

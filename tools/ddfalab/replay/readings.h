/* What the bands cost over a recording: means, and a heat map of bounded size. A scan stands for the time since the
 * one before it, and is credited to the band that a radio was on before it acted on that scan. So no move gains from
 * the very reading that caused it.
 *
 * On Wi-Fi, a cost here is the inverse of the share of airtime. The node's own cost holds more than that. */
#pragma once

#include "tools/ddfalab/replay/line.h"

#define HEAT_COLUMNS_MAX 512

/* Weighted by time. Zero it to start. */
struct mean {
    double sum, span_s;
};

/* The ways through the bands that are compared. */
enum course {
    COURSE_REPLAYED,
    COURSE_RECORDED,
    COURSE_STAYING,
    COURSES,
};

struct heat_column {
    struct mean bands[BAND_NUMBERS];
};

/* Zero it to start, and again to start over in another unit. */
struct readings {
    enum cost_unit unit;
    uint8_t bands[BAND_NUMBERS]; /* the candidates, and any other that a course has been on, in rising order */
    size_t band_count;
    bool known[BAND_NUMBERS], candidate[BAND_NUMBERS];
    double latest[BAND_NUMBERS]; /* a cost, which stands in while its band goes unmeasured; 0 for none */

    struct mean of_course[COURSES], of_band[BAND_NUMBERS];
    double time_on_s[COURSES][BAND_NUMBERS];
    double column_s;
    struct heat_column columns[HEAT_COLUMNS_MAX];
};

void readings_list_band(struct readings *readings, uint8_t band, bool candidate);

/* The line of a valid scan that ended at at_s on the timeline. on gives the band of each course, or 0. */
void readings_add(struct readings *readings, const struct record_line *line, double at_s, double span_s,
                  const uint8_t *on);

/* NAN for a mean of nothing. */
double readings_cost(const struct readings *readings, const struct mean *mean);

/* The candidate with the lowest mean, of those that were measured nearly all the time; 0 if there is none. */
uint8_t readings_best_band(const struct readings *readings);

/* Such as "-71.2 dBm", "12.0 % busy" or "45 % airtime". */
struct cost_text {
    char text[64];
};
struct cost_text format_cost(enum cost_unit unit, double cost);

/* The number in that text, and what follows it. */
double cost_figure(enum cost_unit unit, double cost);
extern const char *const cost_suffixes[COST_UNITS];

#include "tools/ddfalab/replay/readings.h"

#include <stdio.h>
#include <string.h>

#include "common/units.h"

#define FIRST_COLUMN_S 1e-3
#define BEST_COVERAGE 0.9

/* Airtime is averaged as the share that a radio gets, and not as its cost. This is its own inverse. */
static double averaged(enum cost_unit unit, double cost)
{
    return unit == COST_AIRTIME ? 1 / cost : cost;
}

static void mean_add(struct mean *mean, double figure, double span_s)
{
    mean->sum += figure * span_s;
    mean->span_s += span_s;
}

void readings_list_band(struct readings *readings, uint8_t band, bool candidate)
{
    readings->candidate[band] |= candidate;
    if (!band || readings->known[band])
        return;
    readings->known[band] = true;
    readings->band_count = 0;
    for (unsigned number = 1; number < BAND_NUMBERS; number++)
        if (readings->known[number])
            readings->bands[readings->band_count++] = (uint8_t)number;
}

static void widen_columns(struct readings *readings)
{
    struct heat_column *const columns = readings->columns;
    for (size_t column = 0; column < HEAT_COLUMNS_MAX; column++) {
        for (size_t i = 0; i < readings->band_count; i++) {
            const struct mean old = columns[column].bands[readings->bands[i]];
            columns[column].bands[readings->bands[i]] = (struct mean){0};
            columns[column / 2].bands[readings->bands[i]].sum += old.sum;
            columns[column / 2].bands[readings->bands[i]].span_s += old.span_s;
        }
    }
    readings->column_s *= 2;
}

/* 0 or NAN if the band was not measured. */
static double cost_in(const struct record_line *line, uint8_t band)
{
    const double percent = line->airtime_percent[band];
    return line->scan.unit != COST_AIRTIME ? line->scan.cost[band] : percent > 0 ? 100 / percent : 0;
}

static void paint(struct readings *readings, const struct record_line *line, double from_s, double to_s)
{
    readings->column_s = fmax(readings->column_s, FIRST_COLUMN_S);
    while (to_s >= HEAT_COLUMNS_MAX * readings->column_s)
        widen_columns(readings);
    const double width_s = readings->column_s;
    for (size_t column = (size_t)(fmax(from_s, 0) / width_s); (double)column * width_s < to_s; column++) {
        const double overlap_s = fmin(to_s, (double)(column + 1) * width_s) - fmax(from_s, (double)column * width_s);
        for (size_t i = 0; i < readings->band_count; i++) {
            const uint8_t band = readings->bands[i];
            if (cost_in(line, band) > 0)
                mean_add(&readings->columns[column].bands[band], averaged(readings->unit, cost_in(line, band)),
                         overlap_s);
        }
    }
}

void readings_add(struct readings *readings, const struct record_line *line, double at_s, double span_s,
                  const uint8_t *on)
{
    const struct scan *const scan = &line->scan;
    double *const latest = readings->latest;
    for (enum course course = 0; course < COURSES; course++)
        readings_list_band(readings, on[course], false);
    for (size_t i = 0; i < readings->band_count; i++)
        if (cost_in(line, readings->bands[i]) > 0)
            latest[readings->bands[i]] = cost_in(line, readings->bands[i]);
    paint(readings, line, at_s - span_s, at_s);

    /* All means cover the same scans, or their differences would say more about the time of day than the band. */
    if (scan->caveat || latest[on[COURSE_REPLAYED]] == 0 || latest[on[COURSE_STAYING]] == 0)
        return;
    for (enum course course = 0; course < COURSES; course++) {
        readings->time_on_s[course][on[course]] += span_s;
        if (latest[on[course]] > 0)
            mean_add(&readings->of_course[course], averaged(scan->unit, latest[on[course]]), span_s);
    }
    for (size_t i = 0; i < readings->band_count; i++)
        if (latest[readings->bands[i]] > 0)
            mean_add(&readings->of_band[readings->bands[i]], averaged(scan->unit, latest[readings->bands[i]]), span_s);
}

double readings_cost(const struct readings *readings, const struct mean *mean)
{
    return mean->span_s > 0 && mean->sum > 0 ? averaged(readings->unit, mean->sum / mean->span_s) : NAN;
}

uint8_t readings_best_band(const struct readings *readings)
{
    uint8_t best = 0;
    double lowest = INFINITY;
    for (size_t i = 0; i < readings->band_count; i++) {
        const uint8_t band = readings->bands[i];
        const struct mean *const mean = &readings->of_band[band];
        if (readings->candidate[band] && mean->span_s >= BEST_COVERAGE * readings->of_course[COURSE_REPLAYED].span_s &&
            readings_cost(readings, mean) < lowest) {
            lowest = readings_cost(readings, mean);
            best = band;
        }
    }
    return best;
}

double cost_figure(enum cost_unit unit, double cost)
{
    return unit == COST_POWER ? to_db(cost) : unit == COST_BUSY ? busy_percent(cost) : 100 / cost;
}

const char *const cost_suffixes[COST_UNITS] = {
    [COST_POWER] = "dBm", [COST_AIRTIME] = "% airtime", [COST_BUSY] = "% busy"};

struct cost_text format_cost(enum cost_unit unit, double cost)
{
    struct cost_text out = {"not measured"};
    if (cost > 0)
        snprintf(out.text, sizeof out.text, "%.1f %s", without_minus_zero(cost_figure(unit, cost), 1),
                 cost_suffixes[unit]);
    return out;
}

/* Line charts as SVG, sized to stay legible on a phone. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define CHART_WIDTH 420
#define CHART_LINES_MAX 8

enum pen {
    PEN_RESULT,
    PEN_BEST,
    PEN_WORST,
    PEN_UPPER_BOUND,
    PEN_LOWER_BOUND,
    PEN_FIRST_RIVAL,
    PEN_SECOND_RIVAL,
    PEN_THIRD_RIVAL,
};

struct chart_line {
    const char *label;
    enum pen pen;
    const double *y; /* one for each x, with a gap where it is not finite; NULL for a level */
    double level;
    const double *error; /* of each y, or NULL; it is not drawn */
};

struct chart {
    const char *title, *x_label, *y_label;
    bool logarithmic; /* both axes */
    bool dotted;      /* mark each point of the result */
    size_t length;
    const double *x;
    size_t line_count;
    struct chart_line lines[CHART_LINES_MAX];
};

/* Both leave out a line that has nothing finite to draw. y must outlive the chart. */
void chart_add_curve(struct chart *chart, const char *label, enum pen pen, const double *y);
void chart_add_level(struct chart *chart, const char *label, enum pen pen, double level);

/* One <svg> element, for a page or as a file, with the charts side by side in rows of that many columns. */
void charts_draw(const struct chart *charts, size_t count, size_t columns, FILE *out);

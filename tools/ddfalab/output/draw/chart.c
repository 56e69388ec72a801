#include "tools/ddfalab/output/draw/chart.h"

#include <assert.h>
#include <math.h>

#include "tools/ddfalab/output/draw/markup.h"
#include "tools/ddfalab/output/draw/palette.h"

#define PLOT_LEFT 62
#define PLOT_RIGHT (CHART_WIDTH - 18)
#define PLOT_TOP 32
#define PLOT_BOTTOM 242
#define LEGEND_TOP (PLOT_BOTTOM + 58)
#define LEGEND_ROW 19
#define TICKS 6

static const struct {
    const char *colour, *dashes;
    double width;
} pens[] = {
    [PEN_RESULT] = {COLOUR_BLUE, "none", 3},
    [PEN_BEST] = {COLOUR_BLACK, "none", 1.2},
    [PEN_WORST] = {COLOUR_VERMILION, "12 4", 1.8},
    [PEN_UPPER_BOUND] = {COLOUR_GREY, "5 4", 1.8},
    [PEN_LOWER_BOUND] = {COLOUR_SKY, "9 3 2 3 2 3", 1.8},
    [PEN_FIRST_RIVAL] = {COLOUR_ORANGE, "2 3", 2.4},
    [PEN_SECOND_RIVAL] = {COLOUR_GREEN, "9 3 2 3", 1.8},
    [PEN_THIRD_RIVAL] = {COLOUR_PURPLE, "3 7", 3},
};

/* On a logarithmic axis, low, high and step are in decades. */
struct axis {
    bool logarithmic;
    double low, high, step;
    double from_px, to_px;
};

void chart_add_curve(struct chart *chart, const char *label, enum pen pen, const double *y)
{
    assert(chart->line_count < CHART_LINES_MAX);
    for (size_t i = 0; i < chart->length; i++) {
        if (isfinite(y[i])) {
            chart->lines[chart->line_count++] = (struct chart_line){label, pen, y, NAN, NULL};
            return;
        }
    }
}

void chart_add_level(struct chart *chart, const char *label, enum pen pen, double level)
{
    assert(chart->line_count < CHART_LINES_MAX);
    if (isfinite(level))
        chart->lines[chart->line_count++] = (struct chart_line){label, pen, NULL, level, NULL};
}

static double line_value(const struct chart_line *line, size_t index)
{
    return line->y ? line->y[index] : line->level;
}

static double along(const struct axis *axis, double value)
{
    return axis->logarithmic ? log10(value) : value;
}

static void cover(struct axis *axis, double value)
{
    if (isfinite(along(axis, value))) {
        axis->low = fmin(axis->low, along(axis, value));
        axis->high = fmax(axis->high, along(axis, value));
    }
}

/* Chooses a round step, and leaves that share of the range free at each end. */
static void finish_axis(struct axis *axis, double margin)
{
    if (axis->low > axis->high)
        axis->low = axis->high = 0;
    if (axis->high - axis->low <= 1e-4 * fabs(axis->high)) {
        axis->high += 1;
        axis->low -= margin > 0;
    }
    const double range = axis->high - axis->low, decade = pow(10, floor(log10(range / TICKS)));
    const double rough = range / TICKS / decade;
    axis->step = decade * (rough <= 1 ? 1 : rough <= 2 ? 2 : rough <= 5 ? 5 : 10);
    if (axis->logarithmic)
        axis->step = ceil(axis->step);
    axis->low -= margin * range;
    axis->high += margin * range;
}

static double pixel(const struct axis *axis, double place)
{
    return axis->from_px + (axis->to_px - axis->from_px) * (place - axis->low) / (axis->high - axis->low);
}

static void draw_ticks(const struct axis *axis, bool upright, FILE *out)
{
    const long last = lround(floor(axis->high / axis->step + 1e-9));
    for (long tick = lround(ceil(axis->low / axis->step - 1e-9)); tick <= last; tick++) {
        const double place = (double)tick * axis->step, at_px = pixel(axis, place);
        if (upright)
            fprintf(out, "<path d='M%d %.1fH%d' stroke='#e4e4e4'/><text x='%d' y='%.1f' text-anchor='end'>", PLOT_LEFT,
                    at_px, PLOT_RIGHT, PLOT_LEFT - 5, at_px + 4);
        else
            fprintf(out, "<path d='M%.1f %dV%d' stroke='#e4e4e4'/><text x='%.1f' y='%d' text-anchor='middle'>", at_px,
                    PLOT_TOP, PLOT_BOTTOM, at_px, PLOT_BOTTOM + 17);
        fprintf(out, "%g</text>\n", axis->logarithmic ? pow(10, place) : place);
    }
}

/* The caller goes on with the path's points. */
static void begin_stroke(enum pen pen, FILE *out)
{
    fprintf(out, "<path fill='none' stroke='%s' stroke-width='%g' stroke-dasharray='%s' stroke-linejoin='round' d='",
            pens[pen].colour, pens[pen].width, pens[pen].dashes);
}

static void draw_line(const struct chart *chart, const struct chart_line *line, const struct axis *x,
                      const struct axis *y, FILE *out)
{
    begin_stroke(line->pen, out);
    bool joined = false;
    for (size_t i = 0; line->y && i < chart->length; i++) {
        const double y_px = pixel(y, along(y, line->y[i]));
        if (isfinite(y_px))
            fprintf(out, "%c%.1f %.1f", joined ? 'L' : 'M', pixel(x, along(x, chart->x[i])), y_px);
        joined = isfinite(y_px);
    }
    if (!line->y)
        fprintf(out, "M%d %.1fH%d", PLOT_LEFT, pixel(y, along(y, line->level)), PLOT_RIGHT);
    fputs("'/>\n", out);
    for (size_t i = 0; chart->dotted && line->pen == PEN_RESULT && i < chart->length; i++)
        if (isfinite(along(y, line_value(line, i))))
            fprintf(out, "<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'/>", pixel(x, along(x, chart->x[i])),
                    pixel(y, along(y, line_value(line, i))), pens[line->pen].colour);
}

static void draw_label(const char *attributes, int x_px, int y_px, const char *text, FILE *out)
{
    fprintf(out, "<text x='%d' y='%d' %s>", x_px, y_px, attributes);
    markup_text(text, out);
    fputs("</text>\n", out);
}

static void draw_chart(const struct chart *chart, FILE *out)
{
    struct axis x = {chart->logarithmic, INFINITY, -INFINITY, 0, PLOT_LEFT, PLOT_RIGHT};
    struct axis y = {chart->logarithmic, INFINITY, -INFINITY, 0, PLOT_BOTTOM, PLOT_TOP};
    for (size_t i = 0; i < chart->length; i++) {
        cover(&x, chart->x[i]);
        for (size_t line = 0; line < chart->line_count; line++)
            cover(&y, line_value(&chart->lines[line], i));
    }
    finish_axis(&x, 0);
    finish_axis(&y, 0.05);
    draw_ticks(&x, false, out);
    draw_ticks(&y, true, out);
    fprintf(out, "<path d='M%d %dV%dH%d' fill='none' stroke='#555'/>\n", PLOT_LEFT, PLOT_TOP, PLOT_BOTTOM, PLOT_RIGHT);
    draw_label("font-size='15' font-weight='bold'", 4, 18, chart->title, out);
    draw_label("text-anchor='middle'", (PLOT_LEFT + PLOT_RIGHT) / 2, PLOT_BOTTOM + 35, chart->x_label, out);
    draw_label("text-anchor='middle' transform='rotate(-90)'", -(PLOT_TOP + PLOT_BOTTOM) / 2, 14, chart->y_label, out);

    /* Backwards, so that the first line lies on top. */
    for (size_t line = chart->line_count; line-- > 0;)
        draw_line(chart, &chart->lines[line], &x, &y, out);
    for (size_t line = 0; line < chart->line_count; line++) {
        const int y_px = LEGEND_TOP + (int)line * LEGEND_ROW;
        begin_stroke(chart->lines[line].pen, out);
        fprintf(out, "M%d %dh44'/>", PLOT_LEFT, y_px - 4);
        draw_label("", PLOT_LEFT + 52, y_px, chart->lines[line].label, out);
    }
}

void charts_draw(const struct chart *charts, size_t count, size_t columns, FILE *out)
{
    size_t most_lines = 0;
    for (size_t i = 0; i < count; i++)
        most_lines = charts[i].line_count > most_lines ? charts[i].line_count : most_lines;
    const size_t row_px = LEGEND_TOP + most_lines * LEGEND_ROW;
    const size_t width_px = columns * CHART_WIDTH, height_px = (count + columns - 1) / columns * row_px;
    fprintf(out,
            "<svg xmlns='http://www.w3.org/2000/svg' class='chart' role='img' width='%zu' height='%zu' "
            "viewBox='0 0 %zu %zu' font-family='sans-serif' font-size='13' fill='#222'><title>",
            width_px, height_px, width_px, height_px);
    markup_text(charts[0].title, out);
    fputs("</title><rect width='100%' height='100%' fill='#fff'/>\n", out);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "<g transform='translate(%zu %zu)'>\n", i % columns * CHART_WIDTH, i / columns * row_px);
        draw_chart(&charts[i], out);
        fputs("</g>\n", out);
    }
    fputs("</svg>\n", out);
}

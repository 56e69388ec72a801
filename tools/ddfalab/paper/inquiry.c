#include "tools/ddfalab/paper/inquiry.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/output/draw/markup.h"

const char *premise_obstacle(enum premise premise, const struct channel *channel)
{
    if (channel->fading_db > 0)
        return "the paper assumes exact measurements, and channel.fading is set";
    if (premise >= PREMISE_ORTHOGONAL && channel->leakage.steps > 0)
        return "the paper assumes that bands do not overlap, and channel.leakage is set";
    if (premise >= PREMISE_PATH_LOSS && channel->shadowing_db > 0)
        return "the paper assumes that only distance weakens a signal, and channel.shadowing is set";
    if (premise >= PREMISE_PATH_LOSS && channel->range_m > 0)
        return "the paper assumes that everyone hears everyone, and channel.range is set";
    if (premise >= PREMISE_SIMULATED && channel->path_loss_exponent != PAPER_EXPONENT)
        return "the paper's figures are for a channel.path_loss_exponent of 2";
    if (premise >= PREMISE_PATH_LOSS && channel->path_loss_exponent < PAPER_EXPONENT)
        return "the results for lines need a channel.path_loss_exponent of at least 2";
    return NULL;
}

bool inquiry_meets(const struct inquiry *inquiry, enum premise premise)
{
    return !premise_obstacle(premise, &inquiry->request->channel);
}

bool inquiry_has_exponent(const struct inquiry *inquiry)
{
    return inquiry->request->channel.path_loss_exponent != PAPER_EXPONENT;
}

void inquiry_open_bench(const struct inquiry *inquiry, struct bench *bench, const char *spec, uint8_t band_count,
                        double usual_exponent)
{
    struct channel channel = inquiry->request->channel;
    if (!inquiry_has_exponent(inquiry))
        channel.path_loss_exponent = usual_exponent;
    bench_open(bench, spec, band_count, &channel, inquiry->request->seed);
}

void curve_add(struct chart *chart, const char *label, enum pen pen, const struct curve *curve)
{
    const size_t line = chart->line_count;
    chart_add_curve(chart, label, pen, curve->value);
    if (chart->line_count > line)
        chart->lines[line].error = curve->error;
}

void inquiry_find(struct inquiry *inquiry, enum claim claim, bool holds, struct estimate value, const char *format, ...)
{
    struct finding *const finding = &inquiry->findings[claim];
    *finding = (struct finding){.holds = holds, .value = value};
    va_list values;
    va_start(values, format);
    vsnprintf(finding->measured, sizeof finding->measured, format, values);
    va_end(values);
}

void inquiry_explain(struct inquiry *inquiry, enum claim claim, const char *format, ...)
{
    struct finding *const finding = &inquiry->findings[claim];
    if (finding->holds)
        return;
    const size_t used = strlen(finding->condition);
    va_list values;
    va_start(values, format);
    vsnprintf(finding->condition + used, sizeof finding->condition - used, format, values);
    va_end(values);
}

static void write_points(const struct chart *chart, FILE *out)
{
    for (const struct chart_line *line = chart->lines; line < chart->lines + chart->line_count; line++) {
        for (size_t i = 0; i < chart->length; i++) {
            const double y = line->y ? line->y[i] : line->level;
            if (!isfinite(y))
                continue;
            fprintf(out, "\"%s\",\"%s\",\"%s\",%.6g,\"%s\",%.6g,", chart->title, line->label, chart->x_label,
                    chart->x[i], chart->y_label, y);
            if (line->error && isfinite(line->error[i]))
                fprintf(out, "%.3g", line->error[i]);
            fputc('\n', out);
        }
    }
}

/* NULL after any failure, so that the first one is what the user reads. */
static FILE *begin_file(struct inquiry *inquiry, const char *path)
{
    FILE *const out = inquiry->unwritten ? NULL : markup_open(path, inquiry->error);
    inquiry->unwritten = !out;
    return out;
}

void inquiry_draw(struct inquiry *inquiry, int number, const struct chart *charts, size_t count, size_t columns)
{
    char *const picture_path = xasprintf("%s/figure%d.svg", inquiry->request->folder, number);
    FILE *const picture = begin_file(inquiry, picture_path);
    if (picture) {
        charts_draw(charts, count, columns, picture);
        inquiry->unwritten = !markup_close(picture, picture_path, inquiry->error);
    }
    free(picture_path);

    char *const table_path = xasprintf("%s/figure%d.csv", inquiry->request->folder, number);
    FILE *const table = begin_file(inquiry, table_path);
    if (table) {
        fputs("panel,series,x_label,x,y_label,y,standard_error\n", table);
        for (size_t i = 0; i < count; i++)
            write_points(&charts[i], table);
        inquiry->unwritten = !markup_close(table, table_path, inquiry->error);
    }
    free(table_path);
}

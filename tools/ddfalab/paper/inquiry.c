#include "tools/ddfalab/paper/inquiry.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "tools/ddfalab/output/draw/markup.h"

void inquiry_find(struct inquiry *inquiry, enum claim claim, bool holds, double value, const char *format, ...)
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
            if (isfinite(y))
                fprintf(out, "\"%s\",\"%s\",\"%s\",%.6g,\"%s\",%.6g\n", chart->title, line->label, chart->x_label,
                        chart->x[i], chart->y_label, y);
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
        fputs("panel,series,x_label,x,y_label,y\n", table);
        for (size_t i = 0; i < count; i++)
            write_points(&charts[i], table);
        inquiry->unwritten = !markup_close(table, table_path, inquiry->error);
    }
    free(table_path);
}

#include "tools/ddfalab/live/view.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/log.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/live/map.h"
#include "tools/ddfalab/output/meter.h"

#define FRAME_S 0.1
#define FRAME_S_PER_CLUSTER 0.0005 /* a large site needs the processor more than its picture does */
#define LINE_S 1.0
#define LINE_GROWTH 1.2
#define LINE_MAX_S 60.0
#define COLUMNS_MIN 24
#define ROWS_MIN 10
#define ROWS_BESIDE_MAP 7
#define MAP_ROWS_MAX 32
#define CHART_LEVELS 8

static bool locale_is_unicode(void)
{
    locale_t locale = newlocale(LC_CTYPE_MASK, "", (locale_t)0);
    if (!locale)
        return false;
    const bool unicode = strcmp(nl_langinfo_l(CODESET, locale), "UTF-8") == 0;
    freelocale(locale);
    return unicode;
}

struct view view_start(const struct model *model)
{
    return (struct view){.model = model,
                         .on_terminal = meter_start().on_terminal,
                         .unicode = locale_is_unicode(),
                         .history_step_s = FRAME_S};
}

static void remember(struct view *view, const struct trace_point *point)
{
    while (view->history_length * view->history_step_s <= point->time_s) {
        if (view->history_length == VIEW_HISTORY) {
            view->history_length /= 2;
            view->history_step_s *= 2;
            for (size_t i = 0; i < view->history_length; i++)
                view->history_mw[i] = view->history_mw[2 * i];
        }
        view->history_mw[view->history_length++] = point->score.interference_mw;
    }
}

/* In decibels, from the lowest figure so far to the highest. */
static void draw_chart(const struct view *view, unsigned columns, FILE *out)
{
    static const char *const bars[2][CHART_LEVELS] = {{"_", "_", ".", ".", "-", "-", "'", "'"},
                                                      {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"}};
    double low_mw = INFINITY, high_mw = 0;
    for (unsigned i = 0; i < view->history_length; i++) {
        low_mw = view->history_mw[i] > 0 ? fmin(low_mw, view->history_mw[i]) : low_mw;
        high_mw = fmax(high_mw, view->history_mw[i]);
    }
    const unsigned shown = view->history_length < columns ? view->history_length : columns;
    for (unsigned i = 0; i < shown; i++) {
        const double power_mw = view->history_mw[i * view->history_length / shown];
        const double share = power_mw == high_mw ? high_mw > 0
                             : power_mw > low_mw ? log(power_mw / low_mw) / log(high_mw / low_mw)
                                                 : 0;
        fputs(bars[view->unicode][lround(share * (CHART_LEVELS - 1))], out);
    }
    fputc('\n', out);
}

static void draw_legend(const struct model *model, const uint8_t *assignment, const struct map_style *style, FILE *out)
{
    uint32_t counts[BAND_NUMBERS] = {0};
    for (uint32_t i = 0; i < model->cluster_count; i++)
        counts[assignment[i]]++;
    unsigned used = 0;
    for (unsigned band = 0; band <= NO_BAND; band++) {
        if (band >= model->bands.count && counts[band] == 0)
            continue;
        char text[24];
        used += map_mark_width(model) +
                (unsigned)snprintf(text, sizeof text, band == NO_BAND ? ": %u silent" : ": %-5u", counts[band]);
        if (used > style->columns)
            break;
        map_draw_mark(model, (uint8_t)band, style, out);
        fputs(text, out);
    }
    fputc('\n', out);
}

struct caption {
    char progress[96], interference[96];
};

static struct caption describe(const struct trace_point *point)
{
    struct caption caption = {"", "no interference"};
    text_append(caption.progress, sizeof caption.progress, "%.1f s: %u of %u settled, %llu move%s", point->time_s,
                point->settled, point->score.active, (unsigned long long)point->switches,
                point->switches == 1 ? "" : "s");
    if (point->score.interference_mw > 0)
        snprintf(caption.interference, sizeof caption.interference,
                 "interference %.2f dBm, %.2f dB below all on one band", to_db(point->score.interference_mw),
                 fmax(0, to_db(point->score.worst_case_mw / point->score.interference_mw)));
    return caption;
}

/* The frame goes out in one piece and each line wipes only its own rest, so that nothing flickers. */
static void replace_frame(struct view *view, char *frame)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return;
    fputc('\r', out);
    if (view->lines_shown)
        fprintf(out, "\033[%uA", view->lines_shown);
    view->lines_shown = 0;
    for (const char *line; (line = strsep(&frame, "\n")) && frame; view->lines_shown++)
        fprintf(out, "%s\033[K\n", line);
    fputs("\033[J", out);
    if (fclose(out) == 0)
        fwrite(text, 1, size, stderr);
    free(text);
}

static void draw_frame(struct view *view, const struct trace_point *point, const uint8_t *assignment,
                       const struct winsize *window)
{
    const unsigned rows = window->ws_row - ROWS_BESIDE_MAP;
    const struct map_style style = {.colour = text_wants_colour(stderr),
                                    .unicode = view->unicode,
                                    .columns = window->ws_col - 1U,
                                    .rows = rows < MAP_ROWS_MAX ? rows : MAP_ROWS_MAX};
    char *frame = NULL;
    size_t size = 0;
    FILE *const out = open_memstream(&frame, &size);
    if (!out)
        return;
    const struct caption caption = describe(point);
    map_draw(view->model, assignment, &style, out);
    fputc('\n', out);
    draw_legend(view->model, assignment, &style, out);
    fprintf(out, "%.*s\n%.*s\n", (int)style.columns, caption.progress, (int)style.columns, caption.interference);
    draw_chart(view, style.columns, out);
    fputc('\n', out);
    if (fclose(out) == 0)
        replace_frame(view, frame);
    free(frame);
}

void view_show(struct view *view, const struct trace_point *point, const uint8_t *assignment)
{
    struct winsize window = {0};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0)
        window = (struct winsize){.ws_row = 24, .ws_col = 80};
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    remember(view, point);
    if (view->on_terminal && window.ws_col >= COLUMNS_MIN && window.ws_row >= ROWS_MIN &&
        (foreground < 0 || foreground == getpgrp())) {
        draw_frame(view, point, assignment, &window);
        view->due_s = point->time_s + fmax(FRAME_S, FRAME_S_PER_CLUSTER * view->model->cluster_count);
    } else {
        const struct caption caption = describe(point);
        log_info("%s; %s", caption.progress, caption.interference);
        view->lines_shown = 0;
        view->due_s = point->time_s + fmin(LINE_MAX_S, fmax(LINE_S, point->time_s * (LINE_GROWTH - 1)));
    }
}

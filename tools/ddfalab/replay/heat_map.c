/* The bands over time. Places are per cent of the width, so that the map fits any screen and its text keeps its size.
 */
#include "common/memory.h"
#include "tools/ddfalab/output/draw/palette.h"
#include "tools/ddfalab/replay/output.h"

#define SHADES 24
#define TICKS_MAX 6
#define DAY_S 86400.0
/* Where the readings are all alike, the shades must not make much of their noise. In dB or percentage points. */
#define LEAST_RANGE 6.0

struct map {
    const struct replay *replay;
    FILE *out;
    double end_s;
    size_t columns;
    int row_px, height_px;
    size_t row_of[BAND_NUMBERS];
    double best, worst; /* as cost_figure gives them */
};

static double figure_at(const struct map *map, size_t column, size_t row)
{
    const struct readings *const readings = &map->replay->readings;
    return cost_figure(readings->unit, readings_cost(readings, &readings->columns[column].bands[readings->bands[row]]));
}

static void find_range(struct map *map)
{
    const struct readings *const readings = &map->replay->readings;
    double low = INFINITY, high = -INFINITY;
    for (size_t column = 0; column < map->columns; column++) {
        for (size_t row = 0; row < readings->band_count; row++) {
            low = fmin(low, figure_at(map, column, row));
            high = fmax(high, figure_at(map, column, row));
        }
    }
    const bool more_is_better = readings->unit == COST_AIRTIME;
    map->best = more_is_better ? high : low;
    map->worst = more_is_better ? fmin(low, high - LEAST_RANGE) : fmax(high, low + LEAST_RANGE);
}

/* -1 where nothing was measured. */
static int shade_at(const struct map *map, size_t column, size_t row)
{
    const double share = (figure_at(map, column, row) - map->best) / (map->worst - map->best);
    return isnan(share) ? -1 : (int)lround(share * (SHADES - 1));
}

/* From pale yellow to dark red. It darkens all the way, so it needs no colour vision. */
static void write_colour(int shade, FILE *out)
{
    const double share = (double)shade / (SHADES - 1);
    fprintf(out, "hsl(%.0f,90%%,%.0f%%)", 55 - 55 * share, 93 - 65 * share);
}

static void draw_cells(const struct map *map)
{
    const struct readings *const readings = &map->replay->readings;
    fputs("<g class='cells' shape-rendering='crispEdges'>\n", map->out);
    for (size_t row = 0; row < readings->band_count; row++) {
        for (size_t from = 0, to = 0; from < map->columns; from = to) {
            const int shade = shade_at(map, from, row);
            while (to < map->columns && shade_at(map, to, row) == shade)
                to++;
            if (shade < 0)
                continue;
            fprintf(map->out, "<rect x='%zu' y='%zu' width='%zu' height='1' fill='", from, row, to - from);
            write_colour(shade, map->out);
            fputs("'/>", map->out);
        }
        fprintf(map->out, "<path d='M0 %zuH%zu' stroke='#fff'/>\n", row, map->columns);
    }
    fputs("</g>\n", map->out);
}

/* Of many moves within one column, only the first is drawn, and the band on which they ended. */
static void trace_path(const struct map *map, const struct path *path, double offset)
{
    const struct readings *const readings = &map->replay->readings;
    bool begun = false;
    for (size_t i = 0; i < path->count; i++) {
        const struct step *const step = &path->steps[i];
        const double x = step->at_s / readings->column_s;
        const bool crowded = i > 0 && i + 1 < path->count &&
                             floor(step[-1].at_s / readings->column_s) == floor(step[1].at_s / readings->column_s);
        if (crowded || !readings->known[step->to])
            continue;
        fprintf(map->out, begun ? "H%.2fV%.2f" : "M%.2f %.2f", x, (double)map->row_of[step->to] + offset);
        begun = true;
    }
    if (begun)
        fprintf(map->out, "H%.2f", map->end_s / readings->column_s);
}

static const struct {
    const char *name, *title, *stroke;
    double offset; /* within a row, so that the two can share one */
} pens[] = {
    [COURSE_REPLAYED] = {"replayed", "the replay", "stroke='" COLOUR_BLUE "' stroke-width='2.5'", 0.34},
    [COURSE_RECORDED] = {"recorded", "the real radio",
                         "stroke='" COLOUR_BLACK "' stroke-width='2' stroke-dasharray='5 3'", 0.68},
};

static void draw_path(const struct map *map, const struct path *path, enum course course)
{
    fputs("<path fill='none' stroke='#fff' stroke-width='4.5' d='", map->out);
    trace_path(map, path, pens[course].offset);
    fprintf(map->out, "'/>\n<path id='%s' fill='none' %s d='", pens[course].name, pens[course].stroke);
    trace_path(map, path, pens[course].offset);
    fputs("'/>\n", map->out);
}

/* A week still gets a tick for each day. */
static double tick_step_s(double length_s)
{
    static const double steps_s[] = {1,   2,   5,    10,   20,   30,    60,    120,  300,
                                     600, 900, 1800, 3600, 7200, 10800, 21600, 43200};
    for (size_t i = 0; i < ARRAY_LENGTH(steps_s); i++)
        if (length_s <= TICKS_MAX * steps_s[i])
            return steps_s[i];
    return DAY_S * ceil(length_s / DAY_S / TICKS_MAX - 0.2);
}

/* Each tick has its time of day, and below that its date if that is new. */
static void draw_ticks(const struct map *map)
{
    const struct timeline *const timeline = &map->replay->timeline;
    const double step_s = tick_step_s(map->end_s);
    double last_s = -INFINITY, last_day = NAN;
    for (size_t i = 0; i < timeline->count; i++) {
        const double from_s = timeline->spans[i].from_s, from_local_s = timeline_local_s(timeline, from_s);
        const double to_s = i + 1 < timeline->count ? timeline->spans[i + 1].from_s : map->end_s;
        for (int tick = 0; tick <= TICKS_MAX + 1; tick++) {
            const double local_s = step_s * (ceil(from_local_s / step_s) + tick),
                         at_s = from_s + local_s - from_local_s;
            if (at_s >= to_s || at_s < last_s + 0.9 * step_s)
                continue;
            const struct tm local = split_local(local_s);
            char clock[16] = "", date[16] = "";
            strftime(clock, sizeof clock, step_s < 60 ? "%H:%M:%S" : "%H:%M", &local);
            strftime(date, sizeof date, "%e %b", &local);
            const double x = 100 * at_s / map->end_s, day = floor(local_s / DAY_S);
            const int y = map->height_px;
            fprintf(map->out, "<line x1='%.2f%%' x2='%.2f%%' y1='%d' y2='%d' stroke='#222'/>", x, x, y, y + 5);
            if (step_s < DAY_S)
                fprintf(map->out, "<text x='%.2f%%' y='%d'>%s</text>", x, y + 18, clock);
            if (day != last_day)
                fprintf(map->out, "<text x='%.2f%%' y='%d'>%s</text>", x, y + (step_s < DAY_S ? 33 : 18), date);
            last_s = at_s;
            last_day = day;
        }
    }
}

static void draw_legend(const struct map *map)
{
    FILE *const out = map->out;
    fputs("<p class='legend'>", out);
    for (size_t course = 0; course < ARRAY_LENGTH(pens); course++)
        fprintf(out, "<span><svg width='30' height='10'><path d='M0 5H30' %s/></svg> %s</span>", pens[course].stroke,
                pens[course].title);
    const char *const suffix = cost_suffixes[map->replay->readings.unit];
    fprintf(out, "<span>%.0f %s <svg width='%d' height='12' shape-rendering='crispEdges'>", map->best, suffix,
            4 * SHADES);
    for (int shade = 0; shade < SHADES; shade++) {
        fprintf(out, "<rect x='%d' width='4' height='12' fill='", 4 * shade);
        write_colour(shade, out);
        fputs("'/>", out);
    }
    fprintf(
        out,
        "</svg> %.0f %s</span><span><svg width='12' height='12'><rect width='12' height='12' fill='#ccc'/></svg> not "
        "measured</span></p>\n",
        map->worst, suffix);
}

void replay_draw_heat_map(const struct replay *replay, FILE *out)
{
    const struct readings *const readings = &replay->readings;
    const size_t rows = readings->band_count;
    struct map map = {.replay = replay, .out = out, .end_s = fmax(replay->timeline.now_s, readings->column_s)};
    map.columns = (size_t)fmin(ceil(map.end_s / readings->column_s), HEAT_COLUMNS_MAX);
    map.row_px = rows <= 6 ? 48 : rows <= 16 ? 28 : 18;
    map.height_px = (int)rows * map.row_px;
    for (size_t row = 0; row < rows; row++)
        map.row_of[readings->bands[row]] = row;
    find_range(&map);
    if (!isfinite(map.best))
        return;

    fputs("<h2>The bands over time</h2>\n", out);
    draw_legend(&map);
    fprintf(out,
            "<svg id='heat' height='%d' font-size='12' text-anchor='middle' role='img' "
            "aria-label='Each band over time, with the paths of the real radio and of the replay'>\n"
            "<rect width='100%%' height='%d' fill='#ccc'/>\n"
            "<svg height='%d' viewBox='0 0 %.3f %zu' preserveAspectRatio='none'>\n",
            map.height_px + 38, map.height_px, map.height_px, map.end_s / readings->column_s, rows);
    draw_cells(&map);
    draw_path(&map, &replay->recorded, COURSE_RECORDED);
    draw_path(&map, &replay->replayed, COURSE_REPLAYED);
    fputs("</svg>\n", out);
    for (size_t row = 0; row < rows; row++)
        fprintf(out, "<text class='band' x='-6' y='%d' text-anchor='end'>%u</text>",
                (int)row * map.row_px + map.row_px / 2 + 4, readings->bands[row]);
    draw_ticks(&map);
    fputs("</svg>\n<p class='note'>Each row is a band, and darker is worse. Times are those of the host that made the "
          "recording. Long pauses in it are drawn shorter.</p>\n",
          out);
}

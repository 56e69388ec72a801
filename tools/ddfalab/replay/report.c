#include <stdlib.h>
#include <string.h>

#include "tools/ddfalab/output/draw/html.h"
#include "tools/ddfalab/output/draw/markup.h"
#include "tools/ddfalab/replay/output.h"

#define MOVES_LISTED 50

static const char style[] = "#heat { display: block; width: calc(100% - 48px); margin-left: 32px; overflow: visible }\n"
                            "#heat path { vector-effect: non-scaling-stroke } #bands { max-width: 40em }\n"
                            ".move { margin: 0 0 0 2em; text-indent: -1em } td { white-space: nowrap }\n";

/* The list of moves may be long, so the map comes ahead of all sentences but the first. */
static void write_sentences(const struct replay *replay, FILE *out)
{
    char *const summary = replay_summary(replay, MOVES_LISTED);
    for (char *rest = summary, *line; *(line = strsep(&rest, "\n"));) {
        fputs(*line == ' ' ? "<p class='note move'>" : "<p>", out);
        markup_text(line, out);
        fputs("</p>\n", out);
        if (line == summary && replay->readings.band_count)
            replay_draw_heat_map(replay, out);
        if (line == summary)
            fputs("<h2>Moves and gain</h2>\n", out);
    }
    free(summary);
}

static void write_bands(const struct replay *replay, FILE *out)
{
    const struct readings *const readings = &replay->readings;
    const double span_s = readings->of_course[COURSE_REPLAYED].span_s;
    if (span_s == 0)
        return;
    fputs("<h2>Each band</h2>\n<table id='bands'><thead><tr><th>Band</th><th>On average</th>"
          "<th>Time that the replay spent there</th><th>Time that the real radio spent there</th></tr></thead>\n",
          out);
    for (size_t i = 0; i < readings->band_count; i++) {
        const uint8_t band = readings->bands[i];
        fprintf(out, "<tr><td>%u</td><td>%s</td><td>%.0f %%</td><td>%.0f %%</td></tr>\n", band,
                format_cost(readings->unit, replay_band_cost(replay, band)).text,
                100 * readings->time_on_s[COURSE_REPLAYED][band] / span_s,
                100 * readings->time_on_s[COURSE_RECORDED][band] / span_s);
    }
    fputs("</table>\n", out);
}

bool replay_write_report(const struct replay *replay, const char *name, const char *path, struct error *error)
{
    FILE *const out = markup_open(path, error);
    if (!out)
        return false;
    html_begin("A replay of", name, style, out);
    write_sentences(replay, out);
    write_bands(replay, out);
    fputs("<p class='note'>Made by ddfalab " PACKAGE_VERSION ".</p>\n", out);
    html_end(out);
    return markup_close(out, path, error);
}

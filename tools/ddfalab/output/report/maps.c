#include <math.h>

#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/output/draw/markup.h"
#include "tools/ddfalab/output/draw/palette.h"
#include "tools/ddfalab/output/report/sections.h"

/* What must be found at a glance is never smaller than this. */
#define LANDMARK_RADIUS 16.0
/* Beyond this many clusters, the maps get more of the page's width. */
#define CROWD 500
/* Up to this many, names need no zoom, and each map gets half of the page. */
#define FEW 40
/* In the layout's units. The script keeps both the same on the screen. */
#define NAME_HEIGHT 28.0
#define SCALE_LENGTH_MAX 300.0
#define NAME_BYTES_SHOWN 24

/* Each fills about the same share of a circle of radius 1. */
static const char *const shapes[] = {
    "M-.9 0a.9.9 0 1 0 1.8 0a.9.9 0 1 0-1.8 0",
    "M-.8-.8h1.6v1.6h-1.6z",
    "M0-1.05L1.05.8H-1.05z",
    "M0-1.05L1.05 0L0 1.05L-1.05 0z",
    "M0 1.05L1.05-.8H-1.05z",
    "M-.35-1h.7v.65h.65v.7h-.65v.65h-.7v-.65h-.65v-.7h.65z",
    "M-.9-.9h1.8L.25 0L.9.9h-1.8L-.25 0z",
    "M-1-.45h2v.9h-2z",
};
static const char *const colours[] = {COLOUR_BLUE,   COLOUR_ORANGE, COLOUR_GREEN,     COLOUR_BLACK,
                                      COLOUR_PURPLE, COLOUR_SKY,    COLOUR_VERMILION, COLOUR_GREY};
_Static_assert(ARRAY_LENGTH(shapes) * ARRAY_LENGTH(colours) >= BANDS_MAX, "every band needs a look of its own");

/* Each look is defined twice: "look-ID" at unit size for legends, and "ID" at the size that the zoom decides. */
static void define_marker(const char *id, const char *shape, const char *paint, double radius, double least_radius,
                          FILE *out)
{
    fprintf(out,
            "<path id='look-%s' d='%s' %s/><use id='%s' class='marker' href='#look-%s' data-least='%g' "
            "transform='scale(%.3g)'/>\n",
            id, shape, paint, id, id, least_radius, fmax(least_radius, radius));
}

static void define_markers(const struct model *model, double radius, FILE *out)
{
    fputs("<svg width='0' height='0' class='definitions' aria-hidden='true'><defs>\n", out);
    for (size_t band = 0; band < model->all_bands.count; band++) {
        char id[24], paint[64];
        snprintf(id, sizeof id, "b%zu", band);
        snprintf(paint, sizeof paint, "fill='%s' stroke='#fff' stroke-width='.1'",
                 colours[band % ARRAY_LENGTH(colours)]);
        define_marker(id, shapes[(band + band / ARRAY_LENGTH(colours)) % ARRAY_LENGTH(shapes)], paint, radius, 0, out);
    }
    define_marker("silent", shapes[0], "fill='#fff' stroke='#888' stroke-width='.2'", radius, 0, out);
    define_marker("worst", "M-1.3 0a1.3 1.3 0 1 0 2.6 0a1.3 1.3 0 1 0-2.6 0",
                  "fill='none' stroke='#b00020' stroke-width='2' vector-effect='non-scaling-stroke'", radius,
                  LANDMARK_RADIUS, out);
    define_marker("outsider", "M0-1.3L.3-.4H1.25L.5.15L.8 1.05L0 .5L-.8 1.05L-.5.15L-1.25-.4H-.3z",
                  "fill='#f0e442' stroke='#222' stroke-width='.12'", radius, LANDMARK_RADIUS, out);
    fputs("</defs></svg>\n", out);
}

static void badge(const char *id, const char *text, FILE *out)
{
    fprintf(out,
            "<span class='badge'><svg viewBox='-1.5 -1.5 3 3' aria-hidden='true'><use href='#look-%s'/></svg>%s</span>",
            id, text);
}

void band_badge(const struct model *model, uint8_t band, FILE *out)
{
    char id[8], number[8];
    snprintf(id, sizeof id, "b%u", band);
    snprintf(number, sizeof number, "%u", model->all_bands.numbers[band]);
    badge(id, number, out);
}

static void write_legend(const struct report *report, const struct layout *layout, FILE *out)
{
    const struct model *const model = report->model;
    bool any_silent = false;
    for (uint32_t i = 0; i < model->cluster_count; i++)
        any_silent |= report->outcome->start_assignment[i] == NO_BAND || report->outcome->assignment[i] == NO_BAND;
    fputs("<p class='legend'><span>Band</span>", out);
    for (uint8_t band = 0; band < model->all_bands.count; band++)
        band_badge(model, band, out);
    if (any_silent)
        badge("silent", "asleep or listening", out);
    if (model->emitter_count > model->cluster_count && !layout->in_rows)
        badge("outsider", "interferer", out);
    badge("worst", "worst off", out);
    fputs("</p>\n", out);
}

static void write_cluster(const struct model *model, const struct spot *spot, uint8_t band, FILE *out)
{
    if (band == NO_BAND)
        fputs("<use href='#silent'", out);
    else
        fprintf(out, "<use href='#b%u'", band);
    fprintf(out, " x='%.3f' y='%.3f'><title>", spot->x, spot->y);
    markup_text(model->site->clusters[spot->cluster].name, out);
    if (band != NO_BAND)
        fprintf(out, ": band %u", model->all_bands.numbers[band]);
    fputs("</title></use>\n", out);
}

/* Without the script, which chooses among them at each zoom, only a small site shows its names. */
static void write_names(const struct site *site, const struct layout *layout, FILE *out)
{
    fprintf(out, "<g class='names' font-size='%g'>", NAME_HEIGHT);
    for (uint32_t i = 0; i < layout->count && layout->count <= FEW; i++) {
        const struct spot *const spot = &layout->spots[i];
        char name[NAME_BYTES_SHOWN];
        fprintf(out, "<text x='%.3f' y='%.3f'>", spot->x, spot->y + layout->radius + NAME_HEIGHT);
        markup_text(text_printable(name, sizeof name, site->clusters[spot->cluster].name), out);
        fputs("</text>", out);
    }
    fputs("</g>", out);
}

/* The longest bar of 1, 2 or 5 times a power of ten that fits. */
static void write_scale(const struct layout *layout, FILE *out)
{
    const double most_m = SCALE_LENGTH_MAX * layout->metres_per_unit, decade_m = pow(10, floor(log10(most_m)));
    const double length_m = decade_m * (most_m >= 5 * decade_m ? 5 : most_m >= 2 * decade_m ? 2 : 1);
    fprintf(out, "<div class='scale' style='width: %.2f%%'>%g %s</div>",
            100 * length_m / layout->metres_per_unit / LAYOUT_WIDTH, length_m < 1000 ? length_m : length_m / 1000,
            length_m < 1000 ? "m" : "km");
}

/* worst may be NULL. */
static void write_map(const struct model *model, const struct layout *layout, const char *id, const char *caption,
                      const uint8_t *assignment, const struct worst_off *worst, FILE *out)
{
    fprintf(out,
            "<figure id='%s'><figcaption>%s</figcaption>"
            "<svg class='map' role='img' aria-label='%s' viewBox='0 0 %.0f %.0f'><g class='clusters'>\n",
            id, caption, caption, LAYOUT_WIDTH, layout->height);
    for (uint32_t i = 0; i < layout->count; i++)
        write_cluster(model, &layout->spots[i], assignment[layout->spots[i].cluster], out);
    fputs("</g><g pointer-events='none'>", out);
    for (uint32_t i = model->cluster_count; i < model->emitter_count && !layout->in_rows; i++) {
        const struct spot spot = layout_project(layout, model->emitters[i].position);
        fprintf(out, "<use href='#outsider' x='%.3f' y='%.3f'/>", spot.x, spot.y);
    }
    for (size_t i = 0; worst && i < worst->count; i++) {
        const struct spot *const spot = layout_find(layout, worst->clusters[i]);
        if (spot)
            fprintf(out, "<use href='#worst' x='%.3f' y='%.3f'/>", spot->x, spot->y);
    }
    write_names(model->site, layout, out);
    fputs("</g></svg>", out);
    if (!layout->in_rows)
        write_scale(layout, out);
    fputs("</figure>\n", out);
}

static void write_notes(const struct site *site, const struct layout *layout, FILE *out)
{
    const double width_m = LAYOUT_WIDTH * layout->metres_per_unit;
    fputs("<p class='note'>", out);
    if (layout->in_rows)
        fprintf(out, "%s: its clusters are set in rows, in their order. ",
                site_has_positions(site) ? "The line is folded" : "The site has no positions");
    else
        fprintf(out, "Each map is <span id='width' data-metres='%g'>%.3g %s</span> wide. ", width_m,
                width_m < 999.5 ? width_m : width_m / 1000, width_m < 999.5 ? "m" : "km");
    if (layout->count < site->count)
        fprintf(out, "Only the %u clusters around the worst-off one are drawn. ", layout->count);
    if (layout->fanned)
        fputs("Clusters that share a place are drawn around it.", out);
    fputs("</p>\n", out);
}

void section_maps(const struct report *report, const struct layout *layout, const struct worst_off *worst, FILE *out)
{
    const struct model *const model = report->model;
    fputs("<h2>Bands</h2>\n", out);
    define_markers(model, layout->radius, out);
    write_legend(report, layout, out);
    fputs("<section><p id='controls' hidden><button id='zoom-in'>Zoom in</button> "
          "<button id='zoom-out'>Zoom out</button> <button id='zoom-reset'>Whole site</button> "
          "<span id='picked' aria-live='polite'>Drag to pan; zoom in for more names.</span></p>\n",
          out);
    fprintf(out, "<div id='maps' class='panels%s' data-radius='%g' data-snug='%g' data-largest='%g'>\n",
            layout->count > CROWD || layout->count <= FEW ? " crowded" : "", layout->radius,
            LAYOUT_RADIUS_SHARE * layout->spacing, LAYOUT_RADIUS_MAX);
    write_map(model, layout, "before", report->today ? "Today" : "Before", report->outcome->start_assignment, NULL,
              out);
    write_map(model, layout, "after", report->today ? "The plan" : "After", report->outcome->assignment, worst, out);
    if (report->reference)
        write_map(model, layout, "planned", report->today ? score_best_title(model) : "The reference",
                  report->reference->assignment, NULL, out);
    fputs("</div></section>\n", out);
    write_notes(model->site, layout, out);
}

#include <limits.h>
#include <math.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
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
    define_marker("ring", "M-1.3 0a1.3 1.3 0 1 0 2.6 0a1.3 1.3 0 1 0-2.6 0",
                  "fill='none' stroke='#b00020' stroke-width='2' vector-effect='non-scaling-stroke'", radius,
                  LANDMARK_RADIUS, out);
    define_marker("outsider", "M0-1.3L.3-.4H1.25L.5.15L.8 1.05L0 .5L-.8 1.05L-.5.15L-1.25-.4H-.3z",
                  "fill='#f0e442' stroke='#222' stroke-width='.12'", radius, LANDMARK_RADIUS, out);
    fputs("</defs></svg>\n", out);
}

/* One map: an assignment on one floor. */
struct view {
    const char *kind, *caption;
    const uint8_t *assignment;
    int floor;
};

static void write_legend(const struct page *page)
{
    const struct model *const model = page->model;
    bool any_silent = false, any_radar = false, drawn[BANDS_MAX] = {false};
    for (uint32_t i = 0; i < 2 * page->layout.count; i++) {
        const uint32_t cluster = page->layout.spots[i / 2].cluster;
        const uint8_t band = (i % 2 ? page->before : page->after)[cluster];
        any_silent |= band == NO_BAND;
        if (band == NO_BAND)
            continue;
        drawn[band] = true;
        any_radar |= strchr(page_band_text(page, cluster, band).number, '*') != NULL;
    }
    fprintf(page->out, "<p class='legend'><span>%s</span>", page->band_heading);
    for (uint8_t band = 0; band < model->all_bands.count; band++) {
        if (band >= model->bands.count && !drawn[band])
            continue;
        char marker[8], number[8];
        snprintf(marker, sizeof marker, "b%u", band);
        snprintf(number, sizeof number, "%u%s", model->all_bands.numbers[band],
                 page_is_radar_band(page, band) ? "*" : "");
        page_write_badge(page, marker, number);
        any_radar |= page_is_radar_band(page, band);
    }
    if (any_radar)
        fputs("<span>* radar channel</span>", page->out);
    if (any_silent)
        page_write_badge(page, "silent", "asleep or listening");
    if (model->emitter_count > model->cluster_count && !page->layout.in_rows)
        page_write_badge(page, "outsider", "interferer");
    page_write_badge(page, "ring", page->report->today ? "changed by the plan" : "worst off");
    fputs("</p>\n", page->out);
}

/* Wi-Fi has too many channels to tell by their markers alone, so the script adds data-tag to the name. */
static void write_cluster(const struct page *page, const struct spot *spot, uint8_t band)
{
    FILE *const out = page->out;
    const struct cluster *const cluster = &page->model->site->clusters[spot->cluster];
    const struct band_text text =
        band == NO_BAND ? (struct band_text){"", ""} : page_band_text(page, spot->cluster, band);
    if (band == NO_BAND)
        fputs("<use href='#silent'", out);
    else
        fprintf(out, "<use href='#b%u'", band);
    if (band != NO_BAND && page->model->air)
        fprintf(out, " data-tag='%s'", text.number);
    fprintf(out, " x='%.3f' y='%.3f'><title>", spot->x, spot->y);
    markup_text(cluster->name, out);
    if (band != NO_BAND)
        fprintf(out, ": %s %s%s%s%s", page->band, text.number, *text.width ? ", " : "", text.width,
                cluster->fixed ? ", fixed" : "");
    fputs("</title></use>\n", out);
}

/* Without the script, which chooses among them at each zoom, only a small site shows its names. */
static void write_names(const struct page *page, int floor)
{
    const struct layout *const layout = &page->layout;
    fprintf(page->out, "<g class='names' font-size='%g'>", NAME_HEIGHT);
    for (const struct spot *spot = layout->spots; spot < layout->spots + layout->count && layout->count <= FEW;
         spot++) {
        char name[NAME_BYTES_SHOWN];
        if (spot->floor != floor)
            continue;
        fprintf(page->out, "<text x='%.3f' y='%.3f'>", spot->x, spot->y + layout->radius + NAME_HEIGHT);
        markup_text(text_printable(name, sizeof name, page->model->site->clusters[spot->cluster].name), page->out);
        fputs("</text>", page->out);
    }
    fputs("</g>", page->out);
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

static bool is_ringed(const struct page *page, uint32_t cluster)
{
    for (size_t i = 0; !page->report->today && i < page->worst_count; i++)
        if (page->worst[i] == cluster)
            return true;
    return page->report->today && page->before[cluster] != page->after[cluster];
}

static void write_map(const struct page *page, struct view view)
{
    const struct model *const model = page->model;
    const struct layout *const layout = &page->layout;
    const struct spot *const end = layout->spots + layout->count;
    FILE *const out = page->out;
    char caption[64] = "";
    if (model->site->has_floors)
        text_append(caption, sizeof caption, "Floor %d: ", view.floor);
    text_append(caption, sizeof caption, "%s", view.caption);
    fprintf(out,
            "<figure class='%s' data-floor='%d'><figcaption>%s</figcaption>"
            "<svg class='map' role='img' aria-label='%s' viewBox='0 0 %.0f %.0f'><g class='clusters'>\n",
            view.kind, view.floor, caption, caption, LAYOUT_WIDTH, layout->height);
    for (const struct spot *spot = layout->spots; spot < end; spot++)
        if (spot->floor == view.floor)
            write_cluster(page, spot, view.assignment[spot->cluster]);
    fputs("</g><g pointer-events='none'>", out);
    for (uint32_t i = model->cluster_count; i < model->emitter_count && !layout->in_rows; i++) {
        const struct spot spot = layout_project(layout, model->emitters[i].position);
        if (!model->floors || model->floors[i] == view.floor)
            fprintf(out, "<use href='#outsider' x='%.3f' y='%.3f'/>", spot.x, spot.y);
    }
    for (const struct spot *spot = layout->spots; view.assignment == page->after && spot < end; spot++)
        if (spot->floor == view.floor && is_ringed(page, spot->cluster))
            fprintf(out, "<use href='#ring' x='%.3f' y='%.3f'/>", spot->x, spot->y);
    write_names(page, view.floor);
    fputs("</g></svg>", out);
    if (!layout->in_rows)
        write_scale(layout, out);
    fputs("</figure>\n", out);
}

static void write_notes(const struct page *page)
{
    const struct site *const site = page->model->site;
    const struct layout *const layout = &page->layout;
    const double width_m = LAYOUT_WIDTH * layout->metres_per_unit;
    FILE *const out = page->out;
    fputs("<p class='note'>", out);
    if (layout->in_rows)
        fprintf(out, "%s: its %ss are set in rows, in their order. ",
                site_has_positions(site) ? "The line is folded" : "The site has no positions", page->radio);
    else
        fprintf(out, "Each map is <span id='width' data-metres='%g'>%.3g %s</span> wide. ", width_m,
                width_m < 999.5 ? width_m : width_m / 1000, width_m < 999.5 ? "m" : "km");
    if (layout->count + layout->elsewhere < site->count)
        fprintf(out, "Only the %u %ss around the worst-off one are drawn. ", layout->count, page->radio);
    if (layout->fanned)
        fputs("Those that share a place are drawn around it.", out);
    fputs("</p>\n", out);
}

/* INT_MAX if there is none. */
static int floor_above(const struct layout *layout, int floor)
{
    int next = INT_MAX;
    for (const struct spot *spot = layout->spots; spot < layout->spots + layout->count; spot++)
        next = spot->floor > floor && spot->floor < next ? spot->floor : next;
    return next;
}

void section_maps(const struct page *page)
{
    const struct report *const report = page->report;
    const struct layout *const layout = &page->layout;
    FILE *const out = page->out;
    fprintf(out, "<h2>%ss</h2>\n", page->band_heading);
    define_markers(page->model, layout->radius, out);
    write_legend(page);
    fputs("<section><p id='controls' hidden><button id='zoom-in'>Zoom in</button> "
          "<button id='zoom-out'>Zoom out</button> <button id='zoom-reset'>Whole site</button> "
          "<span id='picked' aria-live='polite'>Drag to pan; zoom in for more names.</span></p>\n",
          out);
    fprintf(out, "<div id='maps' data-radius='%g' data-snug='%g' data-largest='%g'>\n", layout->radius,
            LAYOUT_RADIUS_SHARE * layout->spacing, LAYOUT_RADIUS_MAX);
    for (int floor = floor_above(layout, INT_MIN); floor != INT_MAX; floor = floor_above(layout, floor)) {
        fprintf(out, "<div class='panels%s'>\n", layout->count > CROWD || layout->count <= FEW ? " crowded" : "");
        write_map(page, (struct view){"before", report->today ? "Today" : "Before", page->before, floor});
        write_map(page, (struct view){"after", report->today ? "The plan" : "After", page->after, floor});
        if (report->reference && !report->today)
            write_map(page, (struct view){"planned", "The reference", report->reference->assignment, floor});
        fputs("</div>\n", out);
    }
    fputs("</div></section>\n", out);
    write_notes(page);
}

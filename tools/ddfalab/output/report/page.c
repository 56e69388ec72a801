#include "tools/ddfalab/output/report/page.h"

#include <math.h>

/* The 5 GHz channels on which most countries require dynamic frequency selection. */
#define FIRST_RADAR_CHANNEL 52
#define LAST_RADAR_CHANNEL 144

/* Equal airtime is common, so interference decides then. */
static bool is_worse_off(const struct page *page, uint32_t cluster, uint32_t other)
{
    if (page->by_airtime && page->airtime[cluster] != page->airtime[other])
        return page->airtime[cluster] < page->airtime[other];
    return page->interference_mw[cluster] > page->interference_mw[other];
}

static void find_worst_off(struct page *page)
{
    for (uint32_t cluster = 0; cluster < page->model->cluster_count; cluster++) {
        if (page->after[cluster] == NO_BAND || isnan(page->interference_mw[cluster]) ||
            model_is_fixed(page->model, cluster))
            continue;
        size_t slot = page->worst_count < WORST_OFF_MAX ? page->worst_count++ : WORST_OFF_MAX;
        for (; slot > 0 && is_worse_off(page, cluster, page->worst[slot - 1]); slot--)
            if (slot < WORST_OFF_MAX)
                page->worst[slot] = page->worst[slot - 1];
        if (slot < WORST_OFF_MAX)
            page->worst[slot] = cluster;
    }
}

struct page page_create(const struct report *report, FILE *out)
{
    const struct today *const today = report->today;
    const struct outcome *const outcome = report->outcome;
    const bool wifi = report->model->air;
    struct page page = {.report = report,
                        .model = report->model,
                        .out = out,
                        .by_airtime = report->model->unit == COST_AIRTIME,
                        .radio = wifi ? "access point" : "cluster",
                        .band = wifi ? "channel" : "band",
                        .band_heading = wifi ? "Channel" : "Band",
                        .before = today ? today->assignment : outcome->start_assignment,
                        .after = today ? today->plan : outcome->assignment,
                        .interference_mw = today ? today->interference_mw : outcome->interference_mw,
                        .airtime = today ? today->airtime : outcome->airtime};
    find_worst_off(&page);
    page.layout = layout_create(report->model, page.worst[0]);
    return page;
}

void page_free(struct page *page)
{
    layout_free(&page->layout);
}

static bool is_radar_channel(uint8_t ghz, uint8_t number)
{
    return ghz == 5 && number >= FIRST_RADAR_CHANNEL && number <= LAST_RADAR_CHANNEL;
}

bool page_is_radar_band(const struct page *page, uint8_t band)
{
    return page->model->air && is_radar_channel(page->model->spread.ghz[band], page->model->all_bands.numbers[band]);
}

struct band_text page_band_text(const struct page *page, uint32_t cluster, uint8_t band)
{
    struct band_text text = {"", ""};
    const struct span *const span = page->model->air ? model_span(page->model, cluster, band) : NULL;
    bool radar = false;
    for (int i = 0; span && span->centre_mhz && i < span_subchannel_count(span); i++)
        radar |= is_radar_channel(span_ghz(span), span_subchannel(span, i));
    snprintf(text.number, sizeof text.number, "%u%s", page->model->all_bands.numbers[band], radar ? "*" : "");
    if (span && span->centre_mhz && page->model->site->has_widths)
        snprintf(text.width, sizeof text.width, "%d MHz", span->width_mhz);
    return text;
}

void page_write_name(const struct page *page, uint32_t cluster)
{
    html_name(page->model->site->clusters[cluster].name, page->out);
}

const char *page_floor_heading(const struct page *page)
{
    return page->model->site->has_floors ? "<th class='wide'>Floor</th>" : "";
}

void page_write_floor(const struct page *page, uint32_t cluster)
{
    if (page->model->site->has_floors)
        fprintf(page->out, "<td class='wide'>%d</td>", page->model->site->clusters[cluster].floor);
}

void page_write_badge(const struct page *page, const char *marker, const char *text)
{
    fprintf(page->out,
            "<span class='badge'><svg viewBox='-1.5 -1.5 3 3' aria-hidden='true'><use href='#look-%s'/></svg>%s</span>",
            marker, text);
}

void page_write_band(const struct page *page, uint32_t cluster, uint8_t band)
{
    fputs("<td>", page->out);
    if (band != NO_BAND) {
        const struct band_text text = page_band_text(page, cluster, band);
        char marker[8];
        snprintf(marker, sizeof marker, "b%u", band);
        page_write_badge(page, marker, text.number);
        if (*text.width)
            fprintf(page->out, " <small>%s</small>", text.width);
    }
    fputs("</td>", page->out);
}

void page_end_row_with_button(const struct page *page, uint32_t cluster)
{
    const struct spot *const spot = layout_find(&page->layout, cluster);
    fputs("<td>", page->out);
    if (spot)
        fprintf(page->out, "<button hidden data-x='%.3f' data-y='%.3f' data-floor='%d'>Show</button>", spot->x, spot->y,
                spot->floor);
    fputs("</td></tr>\n", page->out);
}

const char *page_baseline_title(const struct page *page, enum baseline_kind kind)
{
    if (page->model->air && kind == BASELINE_ONE_BAND)
        return "all on one channel";
    return page->model->air && kind == BASELINE_RANDOM ? "a random channel" : page->report->baselines[kind].title;
}

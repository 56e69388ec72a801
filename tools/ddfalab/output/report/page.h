/* What the sections of the report share: the plan that it shows, and the words that it uses. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/output/draw/html.h"
#include "tools/ddfalab/output/report/layout.h"
#include "tools/ddfalab/output/report/report.h"

#define WORST_OFF_MAX 10

struct page {
    const struct report *report;
    const struct model *model;
    FILE *out;
    bool by_airtime;          /* which the page then leads with, charts and ranks by; else by interference */
    const char *radio, *band; /* "access point" and "channel" under Wi-Fi */
    const char *band_heading; /* the same with a capital */

    /* Today and the advised plan, or else the trial's start and end. The figures are those of after, by cluster. */
    const uint8_t *before, *after;
    const double *interference_mw, *airtime;

    size_t worst_count;
    uint32_t worst[WORST_OFF_MAX]; /* the worst first */
    struct layout layout;
};

struct page page_create(const struct report *report, FILE *out);
void page_free(struct page *page);

/* A band's number as one radio uses it, with a star if that needs radar detection. */
struct band_text {
    char number[8];
    char width[16]; /* such as "80 MHz"; empty unless the site gives widths */
};
struct band_text page_band_text(const struct page *page, uint32_t cluster, uint8_t band);

/* Whether a 20 MHz channel needs radar detection. */
bool page_is_radar_band(const struct page *page, uint8_t band);

void page_write_name(const struct page *page, uint32_t cluster);

/* These write whole cells of a table. The first is left out on a site without floors. The last ends the row. */
void page_write_floor(const struct page *page, uint32_t cluster);
void page_write_band(const struct page *page, uint32_t cluster, uint8_t band);
void page_end_row_with_button(const struct page *page, uint32_t cluster);

/* The heading for page_write_floor. */
const char *page_floor_heading(const struct page *page);

/* One of the maps' markers with a word beside it, for running text. */
void page_write_badge(const struct page *page, const char *marker, const char *text);

/* A baseline's title in the page's words. */
const char *page_baseline_title(const struct page *page, enum baseline_kind kind);

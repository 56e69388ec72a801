/* The parts of the report's page, each of which writes its own heading. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/output/report/layout.h"
#include "tools/ddfalab/output/report/report.h"

#define WORST_OFF_MAX 10

/* The active clusters with the least capacity, the worst first. */
struct worst_off {
    size_t count;
    uint32_t clusters[WORST_OFF_MAX];
};

struct worst_off worst_off_find(const struct report *report);

void section_maps(const struct report *report, const struct layout *layout, const struct worst_off *worst, FILE *out);
void section_changes(const struct report *report, const struct layout *layout, FILE *out);
void section_history(const struct report *report, FILE *out);
void section_comparison(const struct report *report, FILE *out);
void section_worst_off(const struct report *report, const struct layout *layout, const struct worst_off *worst,
                       FILE *out);

/* A band's marker and number, for running text. It needs the maps on the same page. */
void band_badge(const struct model *model, uint8_t band, FILE *out);

extern const char report_style[], report_script[], report_zoom_script[];

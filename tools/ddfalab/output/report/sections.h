/* The parts of the report's page, each of which writes its own heading. */
#pragma once

#include "tools/ddfalab/output/report/page.h"

void section_changes(const struct page *page);
void section_maps(const struct page *page);
void section_charts(const struct page *page);
void section_comparison(const struct page *page);
void section_worst_off(const struct page *page);

extern const char report_style[], report_script[], report_zoom_script[];

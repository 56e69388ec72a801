/* The survey's noise figures from one scan. A figure that is missing or unreliable never argues for a move. The
 * survey's times serve only to judge the figure beside them, so counters that fall or clear do no harm. */
#pragma once

#include "daemon/radio/wifi/plan.h"

/* Zero it before each scan. */
struct noise {
    double figure_mw[BAND_NUMBERS]; /* 0: none */
    bool unreliable[BAND_NUMBERS];
};

void noise_note(struct noise *noise, const struct survey *survey);

/* The noise over the whole width of one of the plan's spans. floor_mw stands in, for each 20 MHz, where the driver
 * has no figure to go by. */
double noise_power_mw(const struct noise *noise, const struct plan *plan, const struct span *span, double floor_mw);

/* The closed formulas of Babadi and Tarokh. */
#pragma once

/* The least mean interference on an endless line with 1 m between neighbours, as a share of the power at 1 m:
 * 2 zeta(eta) / r^eta. Infinite for an exponent of 1. */
double theory_line_bound(double exponent, unsigned band_count);

/* The steady-state variance over the squared mean, where each cluster sleeps or wakes with probability switching
 * (the paper's 1 - alpha) at each update of any cluster. Infinite where the stability condition does not hold. */
double theory_variance(double switching, double rho);

/* The switching probability at which that condition ends. */
double theory_switching_limit(double rho);

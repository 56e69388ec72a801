#include "tools/ddfalab/paper/theory.h"

#include <math.h>

#define ZETA_TERMS 100

/* A partial sum, and the rest by Euler and Maclaurin. */
static double zeta(double s)
{
    double sum = 0;
    for (int n = 1; n < ZETA_TERMS; n++)
        sum += pow(n, -s);
    return sum + pow(ZETA_TERMS, -s) * (ZETA_TERMS / (s - 1) + 0.5 + s / (12 * ZETA_TERMS));
}

double theory_line_bound(double exponent, unsigned band_count)
{
    return exponent > 1 ? 2 * zeta(exponent) / pow(band_count, exponent) : INFINITY;
}

double theory_switching_limit(double rho)
{
    return rho / 8;
}

double theory_variance(double switching, double rho)
{
    const double limit = theory_switching_limit(rho);
    return switching < limit ? switching / (limit - switching) : INFINITY;
}

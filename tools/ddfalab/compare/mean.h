/* Means over independent runs, with their standard errors. */
#pragma once

#include <math.h>
#include <stdint.h>

/* Zero it to start. */
struct mean {
    uint32_t runs;
    double x, y;       /* the means of the numerator and of the denominator */
    double xx, xy, yy; /* the sums of products of their deviations */
};

/* The value is NAN without a run, and its standard error is NAN without two. */
struct estimate {
    double value, error;
};

/* For the mean of x over the mean of y, where each run gives both. */
void mean_add_ratio(struct mean *mean, double x, double y);

static inline void mean_add(struct mean *mean, double x)
{
    mean_add_ratio(mean, x, 1);
}

/* The error of a ratio is taken to first order (the delta method). */
struct estimate mean_estimate(const struct mean *mean);

/* The same for the mean of x over the square of the mean of y. */
struct estimate mean_over_square(const struct mean *mean);

/* A figure that is no mean, such as the worst of all runs. */
static inline struct estimate without_error(double value)
{
    return (struct estimate){value, NAN};
}

struct estimate estimate_times(struct estimate estimate, double factor);
struct estimate estimate_plus(struct estimate estimate, double offset);
struct estimate estimate_db(struct estimate ratio);

struct estimate_text {
    char text[64];
    int width; /* in columns */
};

/* Such as "97.7 ± 0.3 %" for the unit " %". An error that is zero or unknown is left out. Without a finite value, "-".
 */
struct estimate_text estimate_format(struct estimate estimate, int decimals, const char *unit);

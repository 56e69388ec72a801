#include "tools/ddfalab/compare/mean.h"

#include <stdbool.h>
#include <string.h>

#include "common/text.h"
#include "common/units.h"

/* Runs that agree this closely differ by rounding alone. */
#define ROUNDING 1e-12
/* So that a small error does not read as zero. */
#define EXTRA_DECIMALS_MAX 2

/* Welford's update, which loses no digits where the runs nearly agree. */
void mean_add_ratio(struct mean *mean, double x, double y)
{
    const double dx = x - mean->x, dy = y - mean->y;
    mean->runs++;
    mean->x += dx / mean->runs;
    mean->y += dy / mean->runs;
    mean->xx += dx * (x - mean->x);
    mean->xy += dx * (y - mean->y);
    mean->yy += dy * (y - mean->y);
}

static struct estimate over_power(const struct mean *mean, int power)
{
    const double divisor = pow(mean->y, power), value = mean->x / divisor;
    if (mean->runs < 2 || !isfinite(value))
        return without_error(value);
    const double slope = power * mean->x / mean->y;
    const double squares = mean->xx - 2 * slope * mean->xy + slope * slope * mean->yy;
    const double error = sqrt(fmax(squares, 0) / (mean->runs - 1) / mean->runs) / fabs(divisor);
    return (struct estimate){value, error > ROUNDING * fabs(value) ? error : 0};
}

struct estimate mean_estimate(const struct mean *mean)
{
    return over_power(mean, 1);
}

struct estimate mean_over_square(const struct mean *mean)
{
    return over_power(mean, 2);
}

struct estimate estimate_times(struct estimate estimate, double factor)
{
    return (struct estimate){estimate.value * factor, estimate.error * fabs(factor)};
}

struct estimate estimate_plus(struct estimate estimate, double offset)
{
    return (struct estimate){estimate.value + offset, estimate.error};
}

struct estimate estimate_db(struct estimate ratio)
{
    return (struct estimate){to_db(ratio.value), 10 / M_LN10 * ratio.error / ratio.value};
}

struct estimate_text estimate_format(struct estimate estimate, int decimals, const char *unit)
{
    if (!isfinite(estimate.value))
        return (struct estimate_text){"-", 1};
    struct estimate_text out = {"", 0};
    const bool with_error = estimate.error > 0;
    for (int extra = 0; with_error && extra < EXTRA_DECIMALS_MAX && without_minus_zero(estimate.error, decimals) == 0;
         extra++)
        decimals++;
    text_append(out.text, sizeof out.text, "%.*f", decimals, without_minus_zero(estimate.value, decimals));
    if (with_error)
        text_append(out.text, sizeof out.text, " ± %.*f", decimals, estimate.error);
    text_append(out.text, sizeof out.text, "%s", unit);
    out.width = (int)strlen(out.text) - with_error;
    return out;
}

#include "daemon/radio/wifi/noise.h"

#include "common/units.h"

/* Drivers write 0, -127 or -128 for "unknown". Uncalibrated ones read a little below thermal noise. */
#define LEAST_NOISE_DBM (-120.0)
#define MOST_NOISE_DBM (-10.0)

void noise_note(struct noise *noise, const struct survey *survey)
{
    if (!(survey->noise_dbm >= LEAST_NOISE_DBM && survey->noise_dbm <= MOST_NOISE_DBM))
        return;
    noise->figure_mw[survey->channel] = from_db(survey->noise_dbm);
    noise->unreliable[survey->channel] = survey->active_ms <= 0 || survey->busy_ms > survey->active_ms;
}

struct extremes {
    double quietest_mw, loudest_mw;
    double loudest_trusted_mw;
};

/* Over the channels of the plan's spans; each is NAN if there is no such figure. */
static struct extremes find_extremes(const struct noise *noise, const struct plan *plan)
{
    struct extremes found = {NAN, NAN, NAN};
    for (size_t band = 1; band < BAND_NUMBERS; band++) {
        for (int i = 0; i < span_subchannel_count(&plan->spans[band]); i++) {
            const uint8_t channel = span_subchannel(&plan->spans[band], i);
            const double figure_mw = noise->figure_mw[channel];
            if (figure_mw <= 0)
                continue;
            found.quietest_mw = fmin(found.quietest_mw, figure_mw);
            found.loudest_mw = fmax(found.loudest_mw, figure_mw);
            if (!noise->unreliable[channel])
                found.loudest_trusted_mw = fmax(found.loudest_trusted_mw, figure_mw);
        }
    }
    return found;
}

double noise_power_mw(const struct noise *noise, const struct plan *plan, const struct span *span, double floor_mw)
{
    const struct extremes extremes = find_extremes(noise, plan);
    double total_mw = 0;
    for (int i = 0; i < span_subchannel_count(span); i++) {
        const uint8_t channel = span_subchannel(span, i);
        const bool home = span_holds(&plan->home, channel);
        double power_mw = noise->figure_mw[channel];
        if (power_mw <= 0)
            power_mw = home ? extremes.quietest_mw : extremes.loudest_mw;
        else if (noise->unreliable[channel] && !home)
            power_mw = fmax(power_mw, extremes.loudest_trusted_mw);
        total_mw += isnan(power_mw) ? floor_mw : power_mw;
    }
    return total_mw;
}

#include "common/allocator/pace.h"

/* The interval doubles after each such run of uneventful scans. */
#define IDLE_STEP_SCANS 30
#define DEFAULT_STRETCH 4
#define OVERLOADS_MAX 6
#define LOST_CHANCES_MAX 3

static double idle_interval_s(const struct pace *pace, const struct allocator_config *config)
{
    if (!config->calm || pace->idle_scans < IDLE_STEP_SCANS)
        return config->scan_interval_s;
    const double limit_s =
        config->max_scan_interval_s > 0 ? config->max_scan_interval_s : DEFAULT_STRETCH * config->scan_interval_s;
    if (pace->idle_scans == UINT8_MAX)
        return limit_s;
    return fmin(limit_s, config->scan_interval_s * (1 << (pace->idle_scans / IDLE_STEP_SCANS)));
}

double pace_interval_s(const struct pace *pace, const struct allocator_config *config)
{
    const double interval_s = idle_interval_s(pace, config);
    if (pace->overloads < 3)
        return interval_s;
    return fmax(interval_s, config->scan_interval_s * (1 << (pace->overloads - 2)));
}

double pace_regular_wait_s(const struct pace *pace, const struct allocator_config *config, double scan_time_s,
                           struct rng *rng)
{
    const double interval_s = pace_interval_s(pace, config);
    if (config->timing == TIMING_POISSON)
        return interval_s * rng_exponential(rng);

    /* Intervals run from start to start, but a slow radio still gets a rest, and one of random length. */
    const double period_s = interval_s * (0.5 + rng_uniform(rng));
    return scan_time_s < period_s / 2 ? period_s - scan_time_s : period_s / 2;
}

double pace_first_wait_s(const struct allocator_config *config, struct rng *rng)
{
    /* A Poisson process has no memory, so a fresh draw continues it undisturbed. */
    return config->scan_interval_s * (config->timing == TIMING_POISSON ? rng_exponential(rng) : rng_uniform(rng));
}

double pace_backoff_s(const struct pace *pace, const struct allocator_config *config, struct rng *rng)
{
    return config->backoff_s * (1 << pace->lost_chances) * rng_uniform(rng);
}

void pace_on_valid_scan(struct pace *pace, bool uneventful)
{
    if (pace->overloads > 0)
        pace->overloads--;
    if (!uneventful)
        pace->idle_scans = 0;
    else if (pace->idle_scans < UINT8_MAX)
        pace->idle_scans++;
}

void pace_on_overload(struct pace *pace)
{
    if (pace->overloads < OVERLOADS_MAX)
        pace->overloads++;
}

void pace_on_lost_chance(struct pace *pace)
{
    if (pace->lost_chances < LOST_CHANCES_MAX)
        pace->lost_chances++;
}

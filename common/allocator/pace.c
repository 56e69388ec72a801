/* Pace: how long to wait for the next scan. */
#include "common/allocator/state.h"

/* The interval doubles after each such run of uneventful scans. */
#define IDLE_STEP_SCANS 30
#define DEFAULT_STRETCH 4
#define OVERLOADS_MAX 6

double pace_interval_s(const struct allocator *allocator)
{
    const struct allocator_config *const config = allocator->config;
    const double base_s = config->scan_interval_s;
    const double limit_s = config->max_scan_interval_s > 0 ? config->max_scan_interval_s : DEFAULT_STRETCH * base_s;
    const double idle_s =
        allocator->idle_scans == UINT8_MAX ? limit_s : base_s * (1 << (allocator->idle_scans / IDLE_STEP_SCANS));
    const double overloaded_s = base_s * (1 << MAX(allocator->overloads - 2, 0));
    return config->calm ? MAX(MIN(idle_s, limit_s), overloaded_s) : overloaded_s;
}

void pace_regular(struct allocator *allocator, double scan_time_s, double now_s)
{
    if (allocator->config->timing == TIMING_POISSON) {
        allocator->next_scan_s = now_s + pace_interval_s(allocator) * rng_exponential(&allocator->rng);
        return;
    }
    /* Intervals run from start to start, but a slow radio still gets a rest, and one of random length. */
    const double period_s = pace_interval_s(allocator) * (0.5 + rng_uniform(&allocator->rng));
    allocator->next_scan_s = now_s + MAX(period_s - scan_time_s, period_s / 2);
}

void pace_soon(struct allocator *allocator, double now_s)
{
    /* A Poisson process has no memory, so a fresh draw continues it undisturbed. */
    const bool poisson = allocator->config->timing == TIMING_POISSON;
    const double intervals = poisson ? rng_exponential(&allocator->rng) : rng_uniform(&allocator->rng);
    allocator->next_scan_s = now_s + allocator->config->scan_interval_s * intervals;
}

double allocator_next_scan_s(const struct allocator *allocator)
{
    return allocator->next_scan_s;
}

void allocator_on_failed_scan(struct allocator *allocator, bool overloaded, double now_s)
{
    allocator->overloads = (uint8_t)MIN(allocator->overloads + overloaded, OVERLOADS_MAX);
    allocator->idle_scans = 0;
    if (overloaded && allocator->overloads == 1) /* one is a hiccup, and is repeated early */
        pace_soon(allocator, now_s);
    else
        pace_regular(allocator, 0, now_s);
}

#include "common/clock.h"

#include <math.h>
#include <time.h>

double clock_now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

struct timeval clock_timeval(double span_s)
{
    const double bounded_s = fmin(fmax(span_s, 0), 1e9);
    const double whole_s = floor(bounded_s);
    return (struct timeval){.tv_sec = (time_t)whole_s, .tv_usec = (suseconds_t)((bounded_s - whole_s) * 1e6)};
}

void clock_sleep(double span_s)
{
    const struct timeval span = clock_timeval(span_s);
    nanosleep(&(struct timespec){.tv_sec = span.tv_sec, .tv_nsec = span.tv_usec * 1000}, NULL);
}

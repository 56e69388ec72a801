#include "tools/ddfalab/model/path_loss.h"

/* Each loop below must be compiled with its choices fixed, or it is not vectorized. */
#define SPECIALIZED __attribute__((always_inline)) static inline

bool path_loss_is_plain(const struct channel *channel)
{
    const double exponent = channel->path_loss_exponent;
    return channel->shadowing_db == 0 && (exponent == 2 || exponent == 3 || exponent == 4);
}

SPECIALIZED void fill(int exponent, bool level, double limit_m2, struct position from, struct spots spots, double *gain)
{
#pragma omp simd
    for (uint32_t i = 0; i < spots.count; i++) {
        const double dx_m = from.x_m - spots.x_m[i], dy_m = from.y_m - spots.y_m[i];
        double squared_m2 = dx_m * dx_m + dy_m * dy_m;
        if (!level)
            squared_m2 += (from.z_m - spots.z_m[i]) * (from.z_m - spots.z_m[i]);
        /* An infinite distance stands for out of range. */
        const double least_m2 = squared_m2 > limit_m2 ? INFINITY : 1;
        squared_m2 = squared_m2 > least_m2 ? squared_m2 : least_m2;
        gain[i] = 1 / (exponent == 2 ? squared_m2 : squared_m2 * (exponent == 3 ? sqrt(squared_m2) : squared_m2));
    }
}

SPECIALIZED void fill_by_exponent(const struct channel *channel, bool level, struct position from, struct spots spots,
                                  double *gain)
{
    const double limit_m2 = channel->range_m > 0 ? channel->range_m * channel->range_m : INFINITY;
    if (channel->path_loss_exponent == 3)
        fill(3, level, limit_m2, from, spots, gain);
    else if (channel->path_loss_exponent == 4)
        fill(4, level, limit_m2, from, spots, gain);
    else
        fill(2, level, limit_m2, from, spots, gain);
}

SPECIALIZED void fill_any(const struct channel *channel, struct position from, struct spots spots, double *gain)
{
    if (spots.z_m)
        fill_by_exponent(channel, false, from, spots, gain);
    else
        fill_by_exponent(channel, true, from, spots, gain);
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void fill_with_avx2(const struct channel *channel, const struct position *from,
                                                           const struct spots *spots, double *gain)
{
    fill_any(channel, *from, *spots, gain);
}
#endif

void path_loss_gains(const struct channel *channel, const struct position *from, const struct spots *spots,
                     double *gain)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        fill_with_avx2(channel, from, spots, gain);
        return;
    }
#endif
    fill_any(channel, *from, *spots, gain);
}

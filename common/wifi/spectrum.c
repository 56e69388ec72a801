#include "common/wifi/spectrum.h"

#include <math.h>
#include <stddef.h>

#include "common/memory.h"

#define STEP_MHZ 5
#define NUMBERS_PER_SUBCHANNEL (SUBCHANNEL_MHZ / STEP_MHZ)
#define WIDEST_MHZ 320

/* Channel 14 lies off the grid, and is never part of a wider channel. */
#define LAST_2GHZ 14
#define LAST_2GHZ_MHZ 2484

/* The unbroken runs of 20 MHz channels at 5 and 6 GHz. Wider channels tile each run from its start. */
static const struct run {
    uint8_t ghz;
    int first, last;
} runs[] = {{5, 36, 64}, {5, 100, 144}, {5, 149, 177}, {6, 1, 233}};

static const struct run *find_run(uint8_t ghz, uint8_t number)
{
    for (const struct run *run = runs; run < runs + ARRAY_LENGTH(runs); run++)
        if (ghz == run->ghz && number >= run->first && number <= run->last &&
            (number - run->first) % NUMBERS_PER_SUBCHANNEL == 0)
            return run;
    return NULL;
}

static int origin_mhz(uint8_t ghz)
{
    return ghz == 2 ? 2407 : ghz == 5 ? 5000 : 5950;
}

uint8_t wifi_ghz(int64_t frequency_mhz)
{
    return frequency_mhz < 4000 ? 2 : frequency_mhz < 5925 ? 5 : 6;
}

int wifi_frequency_mhz(uint8_t ghz, uint8_t number)
{
    if (ghz == 2 && number == LAST_2GHZ)
        return LAST_2GHZ_MHZ;
    const bool exists = ghz == 2 ? number >= 1 && number < LAST_2GHZ : find_run(ghz, number) != NULL;
    return exists ? origin_mhz(ghz) + STEP_MHZ * number : 0;
}

uint8_t wifi_number(uint8_t ghz, int64_t frequency_mhz)
{
    if (frequency_mhz <= origin_mhz(ghz))
        return 0;
    const int64_t steps = frequency_mhz == LAST_2GHZ_MHZ ? LAST_2GHZ : (frequency_mhz - origin_mhz(ghz)) / STEP_MHZ;
    return steps <= UINT8_MAX && wifi_frequency_mhz(ghz, (uint8_t)steps) == frequency_mhz ? (uint8_t)steps : 0;
}

uint8_t wifi_usual_ghz(uint8_t number)
{
    return wifi_frequency_mhz(2, number) ? 2 : find_run(5, number) ? 5 : find_run(6, number) ? 6 : 0;
}

bool span_at(uint8_t ghz, uint8_t primary, int width_mhz, int side, struct span *span)
{
    *span = (struct span){.primary = primary, .centre_mhz = wifi_frequency_mhz(ghz, primary), .width_mhz = width_mhz};
    if (!span->centre_mhz || width_mhz == SUBCHANNEL_MHZ)
        return span->centre_mhz != 0;

    const struct run *const run = find_run(ghz, primary);
    if (!run) {
        const int other = primary + side * NUMBERS_PER_SUBCHANNEL;
        span->centre_mhz += side * SUBCHANNEL_MHZ / 2;
        return width_mhz == 40 && side != 0 && primary < LAST_2GHZ && other >= 1 && other < LAST_2GHZ;
    }
    if (width_mhz != 40 && width_mhz != 80 && width_mhz != 160 && width_mhz != WIDEST_MHZ)
        return false;
    const int numbers = width_mhz / STEP_MHZ;
    const int start = run->first + (width_mhz == WIDEST_MHZ && side < 0 ? numbers / 2 : 0);
    const int first = primary - (primary - start) % numbers;
    const int last = first + numbers - NUMBERS_PER_SUBCHANNEL;
    span->centre_mhz = origin_mhz(ghz) + STEP_MHZ * (first + last) / 2;
    return primary >= start && last <= run->last;
}

bool span_around(uint8_t ghz, uint8_t primary, int width_mhz, long centre, struct span *span)
{
    struct span found;
    for (int side = 1; side >= -1; side -= 2) {
        if (span_at(ghz, primary, width_mhz, side, &found) &&
            (found.centre_mhz - origin_mhz(ghz)) / STEP_MHZ == centre) {
            *span = found;
            return true;
        }
    }
    return false;
}

uint8_t span_ghz(const struct span *span)
{
    return wifi_ghz(span->centre_mhz);
}

static int lowest_subchannel_mhz(const struct span *span)
{
    return span->centre_mhz - (span->width_mhz - SUBCHANNEL_MHZ) / 2;
}

int span_secondary(const struct span *span)
{
    if (span->width_mhz == SUBCHANNEL_MHZ)
        return 0;
    const int index =
        (wifi_frequency_mhz(span_ghz(span), span->primary) - lowest_subchannel_mhz(span)) / SUBCHANNEL_MHZ;
    return index % 2 == 0 ? 1 : -1;
}

int span_subchannel_count(const struct span *span)
{
    return span->width_mhz / SUBCHANNEL_MHZ;
}

uint8_t span_subchannel(const struct span *span, int index)
{
    return wifi_number(span_ghz(span), lowest_subchannel_mhz(span) + index * SUBCHANNEL_MHZ);
}

bool span_holds(const struct span *span, uint8_t channel)
{
    for (int i = 0; i < span_subchannel_count(span); i++)
        if (span_subchannel(span, i) == channel)
            return true;
    return false;
}

static double shared_mhz(int centre_mhz, int width_mhz, const struct span *receiver)
{
    const double low_mhz = fmax(centre_mhz - width_mhz / 2.0, receiver->centre_mhz - receiver->width_mhz / 2.0);
    const double high_mhz = fmin(centre_mhz + width_mhz / 2.0, receiver->centre_mhz + receiver->width_mhz / 2.0);
    return fmax(0, high_mhz - low_mhz);
}

double span_overlap(const struct span *sender, const struct span *receiver)
{
    const double share = shared_mhz(sender->centre_mhz, sender->width_mhz, receiver) / sender->width_mhz;
    if (!sender->second_centre_mhz)
        return share;
    return (share + shared_mhz(sender->second_centre_mhz, sender->width_mhz, receiver) / sender->width_mhz) / 2;
}

bool span_equal(const struct span *a, const struct span *b)
{
    return a->primary == b->primary && a->centre_mhz == b->centre_mhz && a->width_mhz == b->width_mhz &&
           a->second_centre_mhz == b->second_centre_mhz;
}

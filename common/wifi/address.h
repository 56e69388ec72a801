/* Which Wi-Fi networks come from one radio. The daemon and the planner must count radios alike. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define WIFI_ADDRESS_BYTES 6
#define SAME_RADIO_ADDRESSES 16
#define SAME_RADIO_DB 6.0

/* For two networks on one primary channel, whose signals differ by apart_db. A radio makes addresses for its further
 * networks by changing the first byte of its own, or by counting up. */
static inline bool wifi_same_radio(const uint8_t a[WIFI_ADDRESS_BYTES], const uint8_t b[WIFI_ADDRESS_BYTES],
                                   double apart_db)
{
    const size_t last = WIFI_ADDRESS_BYTES - 1;
    return memcmp(a + 1, b + 1, last - 1) == 0 && abs(a[last] - b[last]) < SAME_RADIO_ADDRESSES &&
           fabs(apart_db) <= SAME_RADIO_DB;
}

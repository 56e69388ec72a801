/* What a Wi-Fi channel costs in airtime. The Wi-Fi radio and ddfalab share it. */
#pragma once

#include <stdint.h>

/* What an access point can expect on one channel. */
struct airtime {
    double cost;         /* the allocator's figure: above 0, and 3 dB more halves the share; NAN when unmeasured */
    double share;        /* of the time that it would get if it always had something to send, 0 to 1 */
    double busy;         /* the share of time that others were heard to use, 0 to 1; NAN when unknown */
    uint32_t neighbours; /* access points that it would defer to */
};

/* How good a band is for a cluster's own traffic, as the lab scores it. */
#pragma once

#include "common/units.h"

struct link_quality {
    double sinr_db;
    double capacity; /* Shannon's, in bit/s/Hz */
};

/* interference_mw includes the noise. Both figures are NAN unless both powers are known and above 0. */
static inline struct link_quality link_quality(double signal_mw, double interference_mw)
{
    const double sinr = signal_mw > 0 && interference_mw > 0 ? signal_mw / interference_mw : NAN;
    return (struct link_quality){to_db(sinr), log2(1 + sinr)};
}

/* The choice of a primary channel within a wide one. It changes neither airtime nor interference, but neighbours that
 * differ in it collide. */
#pragma once

#include "tools/ddfalab/model/model.h"

enum match_whom {
    MATCH_ALL,
    MATCH_MOVING,  /* those that the plan takes off today's band */
    MATCH_STAYING, /* the others that the site gives a band */
};

/* Moves Wi-Fi radios within their stretches to the primary channels of their neighbours, by the daemon's own cost.
 * today may be NULL under MATCH_ALL. */
void primaries_match(const struct model *model, const uint8_t *today, enum match_whom whom, uint8_t *plan);

/* channel_gain without shadowing, for many receivers at once. It gives the same bits on every processor. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/channel.h"

struct spots {
    const double *x_m, *y_m;
    const double *z_m; /* NULL: all at the sender's height */
    uint32_t count;
};

/* Whether path_loss_gains is all there is to this channel: no shadowing, and an exponent of 2, 3 or 4. */
bool path_loss_is_plain(const struct channel *channel);

/* On any other channel, only this holds: a gain is 0 exactly where the spot is out of range. */
void path_loss_gains(const struct channel *channel, const struct position *from, const struct spots *spots,
                     double *gain);

/* Where a radio sends, as people and controllers write it: a channel, its width, and its part of the spectrum. */
#pragma once

#include "common/bands.h"
#include "tools/ddfalab/sites/site.h"

/* Each sets only what the cell says, and fails on a cell that is something else. */

/* "6", "2437", "Auto (6)", or with a width: "36 (80 MHz)", "36/80", "36-40", "149+153", "36E", "6+", "36 HE80". */
bool tuning_read_channel(const char *cell, bool wifi, struct cluster *radio);

/* "80", "80 MHz", "20/40", or a mode such as "HE80" or "HT40-". */
bool tuning_read_width(const char *cell, struct cluster *radio);

/* "2.4", "5 GHz", "6G", or a frequency in MHz. */
bool tuning_read_part(const char *cell, struct cluster *radio);

/* Widens the radio to the channel whose centre has that number. If its band is itself the centre, the lowest channel
 * becomes the primary. Returns whether the standard has such a channel in that part of the spectrum. */
bool tuning_centre_on(struct cluster *radio, uint8_t ghz, uint8_t centre);

/* Whether a number is a channel, or the centre of a wide one, in that part of the spectrum. */
bool tuning_exists(uint8_t ghz, uint8_t number);

/* The parts of the spectrum that bands lie in, with bit 1 << ghz for each. bands may be NULL. */
unsigned tuning_parts(const struct band_list *bands);

/* The radio's part: what its file says, else one of parts that has its channel, else the lowest that has. */
uint8_t tuning_part_of(const struct cluster *radio, unsigned parts);

/* The rule of 802.11n for 40 MHz at 2.4 GHz. hostapd applies it when it starts, and falls back to 20 MHz, but it does
 * not apply it to a channel switch. */
#pragma once

#include "daemon/radio/wifi/neighbours.h"

/* The loudest network that forbids the span, however faint it is; NULL if none does, as for every other width. */
const struct network *coexistence_objector(const struct neighbours *neighbours, const struct span *span);

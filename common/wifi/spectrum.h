/* Where Wi-Fi channels lie. 6 GHz reuses the numbers of 2.4 and 5 GHz, so a number names a frequency only together
 * with its part of the spectrum, which is given as ghz: 2, 5 or 6. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SUBCHANNEL_MHZ 20

/* The spectrum that one access point occupies. */
struct span {
    uint8_t primary;
    int centre_mhz;
    int width_mhz;
    int second_centre_mhz; /* of the other half of an 80+80 MHz channel, whose width_mhz is 80; else 0 */
};

/* The part of the spectrum that a frequency is nearest to. */
uint8_t wifi_ghz(int64_t frequency_mhz);

/* Both yield 0 for what is no 20 MHz channel in that part. */
uint8_t wifi_number(uint8_t ghz, int64_t frequency_mhz);
int wifi_frequency_mhz(uint8_t ghz, uint8_t number);

/* The lowest part that has a channel of this number, or 0. */
uint8_t wifi_usual_ghz(uint8_t number);

/* Fails where the standard has no such channel. side, 1 or -1, counts only where there are two ways: for the secondary
 * channel of 40 MHz at 2.4 GHz, and for the first or second set of 320 MHz channels. */
bool span_at(uint8_t ghz, uint8_t primary, int width_mhz, int side, struct span *span);

/* The span of that width around the primary channel whose centre has that number, if the standard has one. */
bool span_around(uint8_t ghz, uint8_t primary, int width_mhz, long centre, struct span *span);

uint8_t span_ghz(const struct span *span);

/* 1 or -1 for a secondary channel above or below the primary, and 0 at 20 MHz. */
int span_secondary(const struct span *span);

/* The numbers of the 20 MHz channels around centre_mhz, from the lowest. */
int span_subchannel_count(const struct span *span);
uint8_t span_subchannel(const struct span *span, int index);
bool span_holds(const struct span *span, uint8_t channel);

/* The share of the sender's power, spread evenly over its width, that falls within the receiver's. */
double span_overlap(const struct span *sender, const struct span *receiver);

bool span_equal(const struct span *a, const struct span *b);

/* An outside interferer: an emitter that follows a timetable instead of the rule. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/bands.h"
#include "common/channel.h"
#include "common/error.h"

struct interferer {
    struct position position;
    double power_dbm;
    uint8_t band;       /* an index; a hopper starts here */
    double from_s;      /* silent before this */
    double on_s, off_s; /* both 0: steady */
    double hop_s;       /* 0: it stays on its band; else it takes the next one this often */
};

/* Reads "x=4.5,y=4.5[,z=0][,band=2][,power=10dBm][,from=30s][,on=5s,off=5s][,hop=3s]". */
bool interferer_parse(const char *spec, const struct band_list *bands, struct interferer *interferer,
                      struct error *error);

/* Its band at a time, or NO_BAND while silent. *until_s is when that next may change, or INFINITY. */
uint8_t interferer_band_at(const struct interferer *interferer, uint8_t band_count, double time_s, double *until_s);

/* When it has appeared and been through one round of its timetable. */
double interferer_first_round_end_s(const struct interferer *interferer, uint8_t band_count);

/* Whether it is on one band from start to end. */
bool interferer_is_steady(const struct interferer *interferer);

/* The name that keys the shadowing of the interferer with this index, from 0. */
struct interferer_name {
    char text[32];
};
struct interferer_name interferer_name(uint32_t index);

/* A wrong key, a firewall or a switch that forgot us looks just like clean spectrum. This tells the kinds of silence
 * apart, whole or partial, and warns of each with its likely cure. At most one of these warnings stands. */
#pragma once

#include <stdint.h>

#include "daemon/radio/multicast/rejects.h"

/* Zero it to start. */
struct silence {
    uint32_t last_heard;  /* in the last scan that heard anyone */
    uint32_t usual_heard; /* the most in two such scans in a row; zero it to accept a smaller site */
};

/* After a valid scan that heard that many emitters. */
void silence_end_scan(struct silence *silence, const struct rejects *rejects, uint32_t heard,
                      const struct multicast_config *config, struct warnings *warnings);

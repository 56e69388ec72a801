/* The reply to "heard": whom the radio hears, loudest first, and whose datagrams it refuses, the busiest first. */
#pragma once

#include "daemon/radio/radio.h"

json_t *heard_reply(const struct radio *radio);

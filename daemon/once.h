/* "ddfad --once": some scans, and advice. It opens no socket, keeps no state, sends nothing and never moves the radio.
 */
#pragma once

#include "daemon/radio/radio.h"

#define ONCE_SCANS_MAX 100000

struct once;

/* config must have radio.listen_only set, and outlive it. It ends the event loop after that many scans, or a failure.
 */
struct once *once_create(struct event_base *base, const struct config *config, uint32_t scans, struct error *error);
void once_destroy(struct once *once);

/* The mean of the scans so far, with its advice, as ddfad(8) describes it; NULL if there was none. */
json_t *once_advice(const struct once *once, struct error *error);

/* Keeps the recording of daemon.record_file. No call waits for the disk: what it cannot take is dropped, with the
 * warning "record", and the gap is marked in the file. */
#pragma once

#include <event2/event.h>

#include "common/node.h"
#include "daemon/warnings.h"

struct recorder;

/* For a node that has just been created with that seed. It follows the node's configuration through reloads. */
struct recorder *recorder_create(struct event_base *base, const struct node *node, uint64_t seed,
                                 struct warnings *warnings);

/* Gives the disk a moment to take the last lines. */
void recorder_destroy(struct recorder *recorder);

/* Call these after each node_tell and each node_next. */
void recorder_on_input(struct recorder *recorder, const struct node_input *input);
void recorder_on_order(struct recorder *recorder, const struct node_order *order);

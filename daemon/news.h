/* What a head tells others of its node's doings: the log, the warnings and the hook. */
#pragma once

#include "daemon/head.h"

/* After each call to the node. Returns whether there was anything to tell. */
bool news_of_node(struct head *head);

/* Once the node has been told of it. */
void news_of_scan(struct head *head, enum scan_result result);

/* For the band, from the last valid scan. */
struct hook_figures news_figures(const struct head *head, uint8_t band);

/* The replies to "status" and "history", as docs/control.md describes them. */
#pragma once

#include "daemon/head.h"

json_t *status_json(const struct head *head);
json_t *history_reply(const struct head *head);

/* What a node says of itself. docs/control.md lists the fields. */
#pragma once

#include "daemon/node.h"

json_t *status_json(const struct node *node, double now_s);

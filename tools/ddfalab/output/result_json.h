/* A result as one line of JSON. docs/lab.md lists the fields. */
#pragma once

#include <stdio.h>

#include "tools/ddfalab/commands/result.h"

/* Needs no more memory for a million clusters than for one. */
void result_print_json(const struct result *result, FILE *out);

/* What a JSON result must say, besides its site and its seed, for someone to get it again. */
#pragma once

#include <jansson.h>

#include "tools/ddfalab/commands/arguments.h"

/* A new object of three members: "version"; "settings", with each key of config that differs from its default, as text
 * for --set; and "options", with the other flags that shape the result, each as "--flag=value". */
json_t *provenance_describe(const struct arguments *arguments, const struct config *config);

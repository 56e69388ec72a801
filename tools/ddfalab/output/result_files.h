/* The files that --csv, --trace and --report ask for. Both calls say on standard error what went wrong. */
#pragma once

#include "tools/ddfalab/commands/result.h"

/* Call before long work. Changes no file, and leaves none behind. */
bool result_files_check(const struct arguments *arguments);

/* A failure of one file does not keep the other from being written. */
bool result_files_write(const struct result *result);

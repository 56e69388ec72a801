/* The folder that --out names. */
#pragma once

#include "common/error.h"

/* Makes it and its parents, where they are missing. */
bool folder_make(const char *folder, struct error *error);

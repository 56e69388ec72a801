/* Turns an option's field back into text. */
#pragma once

#include "common/options.h"

struct option_text {
    char text[4 * CONFIG_TEXT_SIZE];
};

/* In a form from which option_parse makes the very same field, with no more digits than that takes. */
struct option_text option_format(const struct option_spec *option, const struct config *config);

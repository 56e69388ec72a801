/* What a Wi-Fi plan rests on that the site's file does not say, in sentences for its owner. */
#pragma once

#include "tools/ddfalab/model/model.h"

#define ASSUMPTIONS_MAX 6

struct assumptions {
    uint32_t count; /* 0 unless the radios are Wi-Fi */
    char sentences[ASSUMPTIONS_MAX][200];
};

struct assumptions assumptions_list(const struct model *model, const struct config *config);

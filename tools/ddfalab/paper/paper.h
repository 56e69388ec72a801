/* `ddfalab paper`: redraws the figures of Babadi and Tarokh (arXiv:0711.3247) and checks the paper's claims. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "common/channel.h"
#include "common/error.h"
#include "tools/ddfalab/output/progress.h"

#define PAPER_DEFAULT_RUNS 500

struct paper_request {
    const char *folder; /* made if missing */
    struct channel channel;
    uint64_t seed;
    uint32_t runs; /* behind each mean; 0: the default, which is the paper's */
    json_t *json;  /* what each claim's line of JSON begins with; NULL for the table */
    const struct progress *progress;
};

/* Claims that the paper does not make for this channel are left out, with a note.
 * Fails only if the folder cannot be written: a claim that does not hold is a result. */
bool paper_check(const struct paper_request *request, FILE *out, struct error *error);

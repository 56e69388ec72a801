/* `ddfalab paper`: redraws the figures of Babadi and Tarokh (arXiv:0711.3247) and checks the paper's claims. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "common/error.h"
#include "tools/ddfalab/output/progress.h"

#define PAPER_DEFAULT_RUNS 500

struct paper_request {
    const char *folder; /* made if missing */
    uint64_t seed;
    uint32_t runs; /* behind each mean; 0: the default, which is the paper's */
    bool json;     /* one line for each claim instead of the table */
    const struct progress *progress;
};

/* Fails only if the folder cannot be written: a claim that does not hold is a result. */
bool paper_check(const struct paper_request *request, FILE *out, struct error *error);

/* The rows of `ddfalab compare`. docs/allocator.md and docs/reference.md define them. */
#pragma once

#include <jansson.h>

#include "tools/ddfalab/compare/compare.h"

#define ROWS_MAX 16

struct row {
    const char *key, *title;
    uint32_t runs, settled_runs;
    bool restless;                           /* it is disturbed until the end, so settling says nothing */
    double interference_mw, capacity, moves; /* sums over the runs; NAN where they would mislead */
    double settle_time_s;                    /* a sum over the settled runs */
    char remark[200];
    json_t *details; /* the remark's figures, or NULL */
};

struct rows {
    size_t count;
    struct row rows[ROWS_MAX];
};

struct row *rows_add(struct rows *rows, const char *key, const char *title);
void row_count_run(struct row *row, const struct score *score, uint64_t switches, bool settled, double settle_time_s);
void row_count_outcome(struct row *row, const struct outcome *outcome);
void row_detail(struct row *row, const char *key, double value);

/* argmin under fading, after a power cut and under churn. */
void rows_add_stresses(struct rows *rows, const struct compare_request *request, uint32_t runs);

/* argmin beside a steady, a blinking and a hopping interferer; nothing on a site without positions. */
void rows_add_interferers(struct rows *rows, const struct compare_request *request, uint32_t runs);

/* The rows of `ddfalab compare`. docs/lab.md defines them. */
#pragma once

#include <jansson.h>

#include "tools/ddfalab/compare/compare.h"
#include "tools/ddfalab/compare/score_means.h"

#define ROWS_MAX 16

struct row {
    const char *key, *title;
    bool restless;             /* it is disturbed until the end, so settling says nothing */
    struct score_means scores; /* without runs where they would mislead */
    struct mean moves;         /* over all runs */
    struct mean settle_time_s; /* over the runs that settled */
    char remark[256];
    json_t *details, *detail_errors; /* the remark's figures and their standard errors, or NULL */
};

struct rows {
    size_t count;
    struct row rows[ROWS_MAX];
};

struct row *rows_add(struct rows *rows, const char *key, const char *title);
void row_count_run(struct row *row, const struct score *score, uint64_t switches, bool settled, double settle_time_s);
void row_count_outcome(struct row *row, const struct outcome *outcome);
void row_detail(struct row *row, const char *key, struct estimate figure);

/* argmin under fading, after a power cut and under churn. */
void rows_add_stresses(struct rows *rows, const struct compare_request *request, uint32_t runs);

/* argmin beside a steady, a blinking and a hopping interferer; nothing on a site without positions. */
void rows_add_interferers(struct rows *rows, const struct compare_request *request, uint32_t runs);

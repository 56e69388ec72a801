#include "tools/ddfalab/compare/rows.h"

#include <assert.h>

#include "common/json.h"

struct row *rows_add(struct rows *rows, const char *key, const char *title)
{
    assert(rows->count < ROWS_MAX);
    rows->rows[rows->count] = (struct row){.key = key, .title = title};
    return &rows->rows[rows->count++];
}

void row_count_run(struct row *row, const struct score *score, uint64_t switches, bool settled, double settle_time_s)
{
    score_means_add(&row->scores, score);
    mean_add(&row->moves, (double)switches);
    if (settled)
        mean_add(&row->settle_time_s, settle_time_s);
}

void row_count_outcome(struct row *row, const struct outcome *outcome)
{
    row_count_run(row, &outcome->score, outcome->switches, outcome->settled, outcome->settle_time_s);
}

void row_detail(struct row *row, const char *key, struct estimate figure)
{
    if (!row->details) {
        row->details = json_object();
        row->detail_errors = json_object();
    }
    json_object_set_new(row->details, key, json_figure(figure.value));
    json_object_set_new(row->detail_errors, key, json_figure(figure.error));
}

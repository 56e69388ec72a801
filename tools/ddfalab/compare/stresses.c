#include "common/units.h"
#include "tools/ddfalab/compare/lag.h"
#include "tools/ddfalab/compare/rows.h"
#include "tools/ddfalab/compare/variant.h"

#define FADING_DB 2
/* In scan intervals. Moves are counted in the last three of the four parts. */
#define FADING_PART 500
#define FADING_PARTS 4

#define CHURN_PER_SCAN 0.01
#define CHURN_SAMPLES 8

static void add_fading(struct row *row, const struct compare_request *request, uint32_t runs)
{
    struct channel channel = request->trial->config->channel;
    channel.fading_db = FADING_DB;
    struct variant variant;
    variant_open(&variant, request->model, request->trial, (struct variant_changes){.channel = &channel});
    variant.trial.sample_s = FADING_PART * variant.config.allocator.scan_interval_s;
    variant.trial.duration_s = FADING_PARTS * variant.trial.sample_s;
    struct mean moves_per_scan = {0};
    for (uint32_t run = 0; run < runs; run++, variant.trial.seed++) {
        struct outcome outcome;
        trial_simulate(variant.model, &variant.trial, &outcome);
        row_count_outcome(row, &outcome);
        mean_add_ratio(&moves_per_scan, (double)(outcome.switches - outcome.trace[1].switches),
                       (double)(outcome.total_scans - outcome.trace[1].scans));
        outcome_free(&outcome);
        progress_tell(request->progress, row->title, (run + 1.0) / runs);
    }
    row->restless = true;
    const struct estimate rate = estimate_times(mean_estimate(&moves_per_scan), 1000);
    row_detail(row, "moves_per_1000_scans", rate);
    snprintf(row->remark, sizeof row->remark, "%s moves per 1,000 scans after the first %s",
             estimate_format(rate, 2, "").text, format_duration(variant.trial.sample_s).text);
    variant_close(&variant);
}

static void add_power_cut(struct row *row, const struct compare_request *request, uint32_t runs, enum start start)
{
    struct variant variant;
    variant_open(&variant, request->model, request->trial, (struct variant_changes){0});
    variant.trial.start = start;
    variant.trial.scan_time_s = variant.config.allocator.scan_interval_s / 2;
    double slowest_s = 0;
    for (uint32_t run = 0; run < runs; run++, variant.trial.seed++) {
        struct outcome outcome;
        trial_simulate(variant.model, &variant.trial, &outcome);
        row_count_outcome(row, &outcome);
        slowest_s = fmax(slowest_s, outcome.settle_time_s);
        outcome_free(&outcome);
        progress_tell(request->progress, row->title, (run + 1.0) / runs);
    }
    row_detail(row, "slowest_settle_time_s", without_error(slowest_s));
    snprintf(row->remark, sizeof row->remark, "each scan takes %s; the slowest run settled after %s",
             format_duration(variant.trial.scan_time_s).text, format_duration(slowest_s).text);
    variant_close(&variant);
}

static void add_churn(struct row *row, const struct compare_request *request, uint32_t runs)
{
    struct variant variant;
    variant_open(&variant, request->model, request->trial, (struct variant_changes){0});
    variant.trial.churn_per_s = CHURN_PER_SCAN / variant.config.allocator.scan_interval_s;
    struct lag lag = {0};
    double duration_s = 0;
    for (uint32_t run = 0; run < runs; run++, variant.trial.seed++) {
        struct outcome outcome;
        lag_measure(variant.model, &variant.trial, CHURN_SAMPLES, &lag, &outcome);
        row_count_outcome(row, &outcome);
        duration_s = outcome.end_time_s;
        outcome_free(&outcome);
        progress_tell(request->progress, row->title, (run + 1.0) / runs);
    }
    /* With half of the clusters asleep, the reference is no yardstick. */
    row->scores = (struct score_means){0};
    row->restless = true;
    row_detail(row, "churn_per_s", without_error(variant.trial.churn_per_s));
    row_detail(row, "above_settled_db", lag_db(&lag));
    snprintf(row->remark, sizeof row->remark, "%s more interference than if left to settle, with --churn %.3g for %s",
             estimate_format(lag_db(&lag), 2, " dB").text, variant.trial.churn_per_s, format_duration(duration_s).text);
    variant_close(&variant);
}

void rows_add_stresses(struct rows *rows, const struct compare_request *request, uint32_t runs)
{
    add_fading(rows_add(rows, "fading", "argmin, 2 dB of fading"), request, runs);
    add_power_cut(rows_add(rows, "power_cut", "argmin, power cut, all on one band"), request, runs, START_SAME);
    add_power_cut(rows_add(rows, "power_cut_listen", "argmin, power cut, all listening"), request, runs, START_LISTEN);
    add_churn(rows_add(rows, "churn", "argmin, churn"), request, runs);
}

#include "tools/ddfalab/paper/advise.h"

#include <stdlib.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/compare/lag.h"
#include "tools/ddfalab/compare/variant.h"
#include "tools/ddfalab/compare/workload.h"
#include "tools/ddfalab/paper/decay.h"
#include "tools/ddfalab/paper/theory.h"

#define LAG_LIMIT_DB 1.0
#define CLUSTERS_MAX 20000
#define PASS_WORK_MAX 2.5e7
#define CHURN_MIN_PER_S (1 / (365 * 86400.0))
/* Small sites vary more, and cost less to sample. */
#define SAMPLES_MIN 8
#define SAMPLES_MAX 128
#define SAMPLED_CLUSTERS 5000.0
#define DECAY_RUNS_PER_RUN 5
/* The intervals tried lie between these multiples of the mean time from one sleep or wake to the next. */
#define SLOWEST_SHARE 2.0
#define FASTEST_SHARE 1e-3

/* Round intervals, from the longest to the shortest that allocator.scan_interval takes. */
static const double ladder_s[] = {86400, 43200, 21600, 10800, 7200, 3600, 1800,  1200,  600,   300,  180,
                                  120,   60,    30,    20,    10,   5,    3,     2,     1,     0.5,  0.3,
                                  0.2,   0.1,   0.05,  0.03,  0.02, 0.01, 0.005, 0.003, 0.002, 0.001};

struct rung {
    double interval_s;
    struct estimate lag_db, moves_per_change;
};

struct advice {
    uint32_t runs;
    struct estimate rho;
    double paper_limit_s;
    struct rung configured;
    size_t rung_count;
    struct rung rungs[ARRAY_LENGTH(ladder_s)];
    double advised_s; /* NAN: no interval is short enough */
};

static struct estimate fit_rho(const struct advise_request *request, uint32_t runs)
{
    struct variant variant;
    variant_open(&variant, request->model, request->trial, (struct variant_changes){0});
    variant_use_paper_rule(&variant.config, &variant.trial);
    decay_prepare(&variant.trial);
    /* A fixed end, because fading or one-way links never settle under the paper's rule. */
    variant.trial.duration_s = 2 * DECAY_SCANS;
    struct decay decay = {0};
    for (uint32_t run = 0; run < runs; run++, variant.trial.seed++) {
        struct outcome outcome;
        trial_simulate(variant.model, &variant.trial, &outcome);
        decay_add(&decay, &variant.trial, &outcome);
        outcome_free(&outcome);
        progress_tell(request->progress, "fitting the decay rate", (run + 1.0) / runs);
    }
    variant_close(&variant);
    return decay_rho(&decay);
}

static struct rung try_interval(const struct advise_request *request, uint32_t runs, double interval_s)
{
    struct variant variant;
    variant_open(&variant, request->model, request->trial, (struct variant_changes){0});
    struct allocator_config *const allocator = &variant.config.allocator;
    allocator->scan_interval_s = interval_s;
    if (allocator->max_scan_interval_s > 0)
        allocator->max_scan_interval_s = fmax(allocator->max_scan_interval_s, interval_s);
    variant.trial.churn_per_s = request->trial->churn_per_s;
    variant.trial.start = START_RANDOM;
    const unsigned samples = (unsigned)fmax(SAMPLES_MIN, fmin(SAMPLES_MAX, SAMPLED_CLUSTERS / variant.site.count));

    char task[64];
    snprintf(task, sizeof task, "trying a scan every %s", format_duration(interval_s).text);
    struct lag lag = {0};
    struct mean moves_per_change = {0};
    for (uint32_t run = 0; run < runs; run++, variant.trial.seed++) {
        struct outcome outcome;
        lag_measure(variant.model, &variant.trial, samples, &lag, &outcome);
        const struct trace_point *const middle = &outcome.trace[outcome.trace_length / 2];
        mean_add_ratio(&moves_per_change, (double)(outcome.switches - middle->switches),
                       (outcome.end_time_s - middle->time_s) * variant.trial.churn_per_s * variant.site.count);
        outcome_free(&outcome);
        progress_tell(request->progress, task, (run + 1.0) / runs);
    }
    variant_close(&variant);
    return (struct rung){interval_s, lag_db(&lag), mean_estimate(&moves_per_change)};
}

/* Goes down the ladder until two rungs in a row hold, so that one lucky sample does not decide. */
static void climb_down(const struct advise_request *request, struct advice *advice)
{
    const double between_changes_s = 1 / request->trial->churn_per_s;
    advice->advised_s = NAN;
    for (size_t i = 0; i < ARRAY_LENGTH(ladder_s) && ladder_s[i] >= request->trial->scan_time_s; i++) {
        if (ladder_s[i] > SLOWEST_SHARE * between_changes_s)
            continue;
        if (advice->rung_count > 0 && ladder_s[i] < FASTEST_SHARE * between_changes_s)
            break;
        const struct rung rung = try_interval(request, advice->runs, ladder_s[i]);
        advice->rungs[advice->rung_count++] = rung;
        if (rung.lag_db.value > LAG_LIMIT_DB)
            advice->advised_s = NAN;
        else if (isnan(advice->advised_s))
            advice->advised_s = rung.interval_s;
        else
            break;
    }
}

static json_t *describe_rung(const struct rung *rung)
{
    return json_pack("{so so so s{so so}}", "scan_interval_s", json_figure(rung->interval_s), "above_settled_db",
                     json_figure(rung->lag_db.value), "moves_per_change", json_figure(rung->moves_per_change.value),
                     "standard_errors", "above_settled_db", json_figure(rung->lag_db.error), "moves_per_change",
                     json_figure(rung->moves_per_change.error));
}

static void print_json(const struct advise_request *request, const struct advice *advice, FILE *out)
{
    json_t *const tried = json_array();
    for (size_t i = 0; i < advice->rung_count; i++)
        json_array_append_new(tried, describe_rung(&advice->rungs[i]));
    json_t *const object = json_pack(
        "{so sI sI so so so so so so s{so}}", "site", json_text(request->model->site->label), "seed",
        (json_int_t)request->trial->seed, "runs", (json_int_t)advice->runs, "churn_per_s",
        json_figure(request->trial->churn_per_s), "rho", json_figure(advice->rho.value), "scan_interval_s",
        json_figure(advice->advised_s), "paper_limit_s", json_figure(advice->paper_limit_s), "configured",
        describe_rung(&advice->configured), "tried", tried, "standard_errors", "rho", json_figure(advice->rho.error));
    json_object_update_missing(object, request->json);
    json_print_line(object, out);
    json_decref(object);
}

static void print_rung(const struct rung *rung, const char *remark, FILE *out)
{
    const struct estimate_text lag = estimate_format(rung->lag_db, 2, " dB"),
                               moves = estimate_format(rung->moves_per_change, 2, "");
    fprintf(out, "%13s%*s%s%*s%s%s\n", format_duration(rung->interval_s).text, 23 - lag.width, "", lag.text,
            26 - moves.width, "", moves.text, remark);
}

static void print_text(const struct advise_request *request, const struct advice *advice, FILE *out)
{
    const struct model *const model = request->model;
    char label[512];
    fprintf(out, "%s: %u clusters on bands %s, each asleep or awake for %s on average\n",
            text_printable(label, sizeof label, model->site->label), model->cluster_count,
            band_list_format(&model->bands).text, format_duration(1 / request->trial->churn_per_s).text);
    if (isnan(advice->rho.value))
        fputs("No decay rate fits: the paper's rule does not lower the interference here.\n", out);
    else
        fprintf(out, "Excess interference halves every %.2f scan intervals (rho = %s).\n", M_LN2 / advice->rho.value,
                estimate_format(advice->rho, 2, "").text);
    if (advice->runs > 1)
        fprintf(out, "Figures are means ± standard errors over %u runs.\n", advice->runs);

    fputs("\nscan interval   above a settled site   moves per sleep or wake\n", out);
    for (size_t i = 0; i < advice->rung_count; i++)
        print_rung(&advice->rungs[i], advice->rungs[i].interval_s == advice->advised_s ? "  advised" : "", out);
    print_rung(&advice->configured, "  as configured", out);

    if (isnan(advice->advised_s))
        fprintf(out,
                "\nNo scan interval keeps interference within %g dB of a settled site's.\n"
                "Shorten allocator.hold, allocator.backoff or the scans themselves, or add bands.\n",
                LAG_LIMIT_DB);
    else
        fprintf(out,
                "\nAdvice: allocator.scan_interval = %gs\n"
                "Of those tried, it is the longest that stays within %g dB of a settled site.\n",
                advice->advised_s, LAG_LIMIT_DB);
    if (!isnan(advice->rho.value))
        fprintf(out, "The paper's stability condition alone would allow up to %s.\n",
                format_duration(advice->paper_limit_s).text);
}

static bool anyone_hears(const struct model *model)
{
    uint8_t *const assignment = model_steady_assignment(model);
    const bool heard = score_assignment(model, assignment).worst_case_mw > 0;
    free(assignment);
    return heard;
}

bool advise_print(const struct advise_request *request, FILE *out, struct error *error)
{
    const struct model *const model = request->model;
    const double pass_work = model->cluster_count > CLUSTERS_MAX ? INFINITY : workload_per_pass(model);
    if (pass_work > PASS_WORK_MAX)
        return fail(error,
                    "%u clusters are too many to advise on: the limit is about 5000, or %d with links or a short "
                    "channel.range; give a typical part of the site",
                    model->cluster_count, CLUSTERS_MAX);
    if (request->trial->churn_per_s < CHURN_MIN_PER_S)
        return fail(error,
                    "--churn %g is less than one change a year, so every scan interval will do; the unit is changes "
                    "per cluster per second",
                    request->trial->churn_per_s);
    if (!anyone_hears(model))
        return fail(error, "no cluster hears any other, so every scan interval will do; if that is a surprise, check "
                           "the positions and channel.range");

    struct advice advice = {.runs = request->runs ? request->runs
                                                  : (uint32_t)fmax(1, fmin(200, 3000.0 / model->cluster_count))};
    advice.rho = fit_rho(request, DECAY_RUNS_PER_RUN * advice.runs);
    /* The paper's 1 - alpha is the churn times the time between two updates of any cluster. */
    advice.paper_limit_s =
        theory_switching_limit(advice.rho.value) * model->cluster_count / request->trial->churn_per_s;
    climb_down(request, &advice);
    advice.configured = try_interval(request, advice.runs, request->trial->config->allocator.scan_interval_s);
    (request->json ? print_json : print_text)(request, &advice, out);
    return true;
}

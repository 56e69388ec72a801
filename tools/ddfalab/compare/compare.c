#include "tools/ddfalab/compare/compare.h"

#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/compare/ranking.h"
#include "tools/ddfalab/compare/rows.h"
#include "tools/ddfalab/planning/baseline.h"
#include "tools/ddfalab/planning/reference.h"

/* A disturbed run is a hundred times as long as a plain one, so a large site gets fewer of them, or none. */
#define DISTURBED_CLUSTER_RUNS_MAX 5000

enum figure {
    INTERFERENCE_MW,
    CAPACITY,
    HARMONIC_CAPACITY,
    AIRTIME,
    SHARE,
    HARMONIC_SHARE,
    ABOVE_DB,
    MOVES_PER_CLUSTER,
    SETTLE_TIME_S,
    FIGURES,
};

static const char *const figure_keys[FIGURES] = {
    [INTERFERENCE_MW] = "interference",
    [CAPACITY] = "capacity",
    [HARMONIC_CAPACITY] = "harmonic_capacity",
    [AIRTIME] = "airtime",
    [SHARE] = "capacity_share",
    [HARMONIC_SHARE] = "harmonic_capacity_share",
    [ABOVE_DB] = "above_reference_db",
    [MOVES_PER_CLUSTER] = "moves_per_cluster",
    [SETTLE_TIME_S] = "settle_time_s",
};

/* Means over a row's runs; NAN where there is none. */
struct figures {
    struct estimate of[FIGURES];
};

static void add_policy(struct row *row, const struct compare_request *request, uint32_t runs,
                       const struct allocator_config *rule, struct reference *reference)
{
    struct config config = *request->trial->config;
    config.allocator = *rule;
    struct trial trial = *request->trial;
    trial.config = &config;
    for (uint32_t run = 0; run < runs; run++, trial.seed++) {
        struct outcome outcome;
        trial_simulate(request->model, &trial, &outcome);
        row_count_outcome(row, &outcome);
        if (reference->assignment)
            reference_offer(reference, request->model, outcome.assignment);
        outcome_free(&outcome);
        progress_tell(request->progress, row->title, (run + 1.0) / runs);
    }
}

static void add_policies(struct rows *rows, const struct compare_request *request, uint32_t runs,
                         struct reference *reference)
{
    struct allocator_config rule = request->trial->config->allocator;
    rule.policy = POLICY_ARGMIN;
    add_policy(rows_add(rows, "argmin", "argmin"), request, runs, &rule, reference);
    struct allocator_config plain = rule;
    plain.calm = false;
    add_policy(rows_add(rows, "argmin_plain", "argmin, calm = no"), request, runs, &plain, reference);
    struct allocator_config cautious = rule;
    cautious.margin_db = 3;
    add_policy(rows_add(rows, "argmin_margin", "argmin, 3 dB margin"), request, runs, &cautious, reference);
    rule.policy = POLICY_ANNEAL;
    rule.anneal_scans = 200;
    add_policy(rows_add(rows, "anneal_200", "anneal, 200 scans"), request, runs, &rule, reference);
    rule.anneal_scans = 500;
    add_policy(rows_add(rows, "anneal_500", "anneal, 500 scans"), request, runs, &rule, reference);
}

static void add_baselines(struct rows *rows, const struct compare_request *request, uint32_t runs)
{
    const size_t first = rows->count;
    for (uint32_t run = 0; run < runs; run++) {
        struct baseline baselines[BASELINE_KINDS];
        baselines_measure(request->model, request->trial->config, NULL, request->trial->seed + run, baselines);
        for (size_t kind = 0; kind < BASELINE_KINDS; kind++) {
            const struct baseline *const baseline = &baselines[kind];
            struct row *const row = run ? &rows->rows[first + kind] : rows_add(rows, baseline->key, baseline->title);
            if (baseline->skipped)
                text_copy(row->remark, sizeof row->remark, "skipped: the site is too large");
            else
                row_count_run(row, &baseline->score, baseline->switches, baseline->settled, baseline->settle_time_s);
        }
        progress_tell(request->progress, "the baselines", (run + 1.0) / runs);
    }
}

static struct figures figures_of(const struct row *row, const struct model *model, const struct reference *reference)
{
    const struct score best = reference->assignment
                                  ? reference->score
                                  : (struct score){.interference_mw = NAN, .capacity = NAN, .harmonic_capacity = NAN};
    struct figures figures = {{
        [INTERFERENCE_MW] = mean_estimate(&row->scores.interference_mw),
        [CAPACITY] = mean_estimate(&row->scores.capacity),
        [HARMONIC_CAPACITY] = mean_estimate(&row->scores.harmonic_capacity),
        [AIRTIME] = mean_estimate(&row->scores.airtime),
        [MOVES_PER_CLUSTER] = estimate_times(mean_estimate(&row->moves), 1.0 / model->cluster_count),
        [SETTLE_TIME_S] = row->restless ? without_error(NAN) : mean_estimate(&row->settle_time_s),
    }};
    struct estimate *const of = figures.of;
    of[SHARE] = estimate_times(of[CAPACITY], 1 / best.capacity);
    of[HARMONIC_SHARE] = estimate_times(of[HARMONIC_CAPACITY], 1 / best.harmonic_capacity);
    of[ABOVE_DB] = of[INTERFERENCE_MW].value == 0 && best.interference_mw == 0
                       ? of[INTERFERENCE_MW]
                       : estimate_db(estimate_times(of[INTERFERENCE_MW], 1 / best.interference_mw));
    return figures;
}

static json_t *describe_row(const struct row *row, struct figures figures)
{
    json_t *const object =
        json_pack("{ss sI so}", "title", row->title, "runs", (json_int_t)row->moves.runs, "settled_runs",
                  row->restless ? json_null() : json_integer(row->settle_time_s.runs));
    json_t *const errors = json_object();
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        json_object_set_new(object, figure_keys[figure], json_figure(figures.of[figure].value));
        json_object_set_new(errors, figure_keys[figure], json_figure(figures.of[figure].error));
    }
    json_object_set_new(object, "details", row->details ? json_incref(row->details) : json_object());
    json_object_set_new(errors, "details", row->details ? json_incref(row->detail_errors) : json_object());
    json_object_set_new(object, "standard_errors", errors);
    return object;
}

static void print_json(const struct compare_request *request, const struct rows *rows,
                       const struct reference *reference, FILE *out)
{
    const struct model *const model = request->model;
    json_t *const bands = json_array(), *const described = json_object();
    for (uint8_t band = 0; band < model->bands.count; band++)
        json_array_append_new(bands, json_integer(model->bands.numbers[band]));
    for (const struct row *row = rows->rows; row < rows->rows + rows->count; row++)
        json_object_set_new(described, row->key, describe_row(row, figures_of(row, model, reference)));
    json_t *const object = json_pack(
        "{so sI so so so}", "site", json_text(model->site->label), "seed", (json_int_t)request->trial->seed, "bands",
        bands, "reference", reference->assignment ? reference_describe(reference) : json_null(), "rows", described);
    json_object_update_missing(object, request->json);
    json_print_line(object, out);
    json_decref(object);
}

static void print_cell(struct estimate figure, int decimals, const char *unit, FILE *out)
{
    fprintf(out, " %s |", estimate_format(figure, decimals, unit).text);
}

static void print_row(const struct row *row, struct figures figures, bool compared, bool wifi, FILE *out)
{
    const struct estimate *const of = figures.of;
    fprintf(out, "| %s |", row->title);
    if (wifi)
        print_cell(estimate_times(of[AIRTIME], 100), 1, " %", out);
    if (compared) {
        print_cell(of[ABOVE_DB], 2, " dB", out);
        print_cell(estimate_times(of[SHARE], 100), 1, " %", out);
        print_cell(estimate_times(of[HARMONIC_SHARE], 100), 1, " %", out);
    } else {
        print_cell(estimate_db(of[INTERFERENCE_MW]), 2, " dBm", out);
        print_cell(of[CAPACITY], 3, "", out);
        print_cell(of[HARMONIC_CAPACITY], 3, "", out);
    }
    print_cell(of[MOVES_PER_CLUSTER], 2, "", out);
    print_cell(of[SETTLE_TIME_S], 1, " s", out);
    if (row->restless || row->moves.runs == 0)
        fputs(" - |", out);
    else
        fprintf(out, " %u of %u |", row->settle_time_s.runs, row->moves.runs);
    fprintf(out, " %s%s|\n", row->remark, *row->remark ? " " : "");
}

static void print_ranking(const struct model *model, const struct rows *rows, const struct reference *reference,
                          FILE *out)
{
    struct ranked_plan plans[ROWS_MAX + 1];
    for (size_t i = 0; i < rows->count; i++)
        plans[i] = (struct ranked_plan){rows->rows[i].title, score_means_values(&rows->rows[i].scores)};
    plans[rows->count] = (struct ranked_plan){"the best plan", reference->score};
    const struct ranking_note note = ranking_explain(model, plans, rows->count + (reference->assignment != NULL));
    fprintf(out, "%s%s", *note.text ? "\n" : "", note.text);
}

/* With backslashes, so that a file's name stays text in Markdown. */
static void print_label(const char *label, FILE *out)
{
    char printable[512];
    for (const char *at = text_printable(printable, sizeof printable, label); *at; at++)
        fprintf(out, "%s%c", strchr("\\`*_[]<>|#&", *at) ? "\\" : "", *at);
}

static void print_table(const struct compare_request *request, const struct rows *rows,
                        const struct reference *reference, const char *notes, FILE *out)
{
    const struct model *const model = request->model;
    const bool compared = reference->assignment != NULL, wifi = model->air != NULL;
    const uint32_t runs = rows->rows[0].moves.runs;
    print_label(model->site->label, out);
    fprintf(out, ": %u cluster%s on bands %s, ", model->cluster_count, model->cluster_count == 1 ? "" : "s",
            band_list_format(&model->bands).text);
    if (runs == 1)
        fprintf(out, "seed %" PRIu64 ".\n", request->trial->seed);
    else
        fprintf(out, "means ± standard errors over seeds %" PRIu64 " to %" PRIu64 ".\n", request->trial->seed,
                request->trial->seed + runs - 1);
    if (compared)
        fprintf(out, "%s (%s) has interference %.5g mW and capacity %.4f.\n",
                reference->optimal ? "The proven optimum" : "The best plan found", reference->method,
                reference->score.interference_mw, reference->score.capacity);
    fprintf(out,
            "%s\n| method |%s %s | by harmonic mean | moves per cluster | time to settle | runs settled | remarks |\n",
            notes, wifi ? " airtime |" : "",
            compared ? "interference above best | share of best capacity" : "interference | capacity");
    fprintf(out, "| --- |%s ---: | ---: | ---: | ---: | ---: | ---: | --- |\n", wifi ? " ---: |" : "");
    for (const struct row *row = rows->rows; row < rows->rows + rows->count; row++)
        print_row(row, figures_of(row, model, reference), compared, wifi, out);
    print_ranking(model, rows, reference, out);
}

void compare_print(const struct compare_request *request, FILE *out)
{
    const uint32_t runs = request->runs ? request->runs : COMPARE_DEFAULT_RUNS;
    const uint32_t affordable_runs = DISTURBED_CLUSTER_RUNS_MAX / request->model->cluster_count;
    const uint32_t disturbed_runs = runs < affordable_runs ? runs : affordable_runs;
    char notes[512] = "";
    struct reference reference = {0};
    struct error why_not;
    if (!request->without_reference &&
        !reference_find(request->model, NULL, request->trial->seed, request->progress, &reference, &why_not))
        text_append(notes, sizeof notes, "No reference: %s.\n", why_not.text);
    if (disturbed_runs == 0)
        text_append(notes, sizeof notes, "The site is too large for the rows with disturbances.\n");
    else if (disturbed_runs < runs)
        text_append(notes, sizeof notes, "The rows with disturbances use the first %u of those seeds.\n",
                    disturbed_runs);

    struct rows rows = {0};
    add_policies(&rows, request, runs, &reference);
    add_baselines(&rows, request, runs);
    if (disturbed_runs > 0) {
        rows_add_interferers(&rows, request, disturbed_runs);
        rows_add_stresses(&rows, request, disturbed_runs);
    }

    if (disturbed_runs > 0 && site_has_positions(request->model->site))
        text_append(notes, sizeof notes, "The rows with an interferer score the clusters' final bands without it.\n");

    if (request->json)
        print_json(request, &rows, &reference, out);
    else
        print_table(request, &rows, &reference, notes, out);
    for (size_t i = 0; i < rows.count; i++) {
        json_decref(rows.rows[i].details);
        json_decref(rows.rows[i].detail_errors);
    }
    reference_free(&reference);
}

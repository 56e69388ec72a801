#include "tools/ddfalab/compare/compare.h"

#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/compare/rows.h"
#include "tools/ddfalab/planning/baseline.h"
#include "tools/ddfalab/planning/reference.h"

/* A disturbed run is a hundred times as long as a plain one, so a large site gets fewer of them, or none. */
#define DISTURBED_CLUSTER_RUNS_MAX 5000

/* Means over a row's runs; NAN where there is none. */
struct figures {
    double interference_mw, capacity, share, above_db, moves_per_cluster, settle_time_s;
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
    const double runs = row->runs ? (double)row->runs : NAN;
    struct figures figures = {row->interference_mw / runs,
                              row->capacity / runs,
                              NAN,
                              NAN,
                              row->moves / runs / model->cluster_count,
                              row->settled_runs && !row->restless ? row->settle_time_s / row->settled_runs : NAN};
    if (reference->assignment) {
        const double best_mw = reference->score.interference_mw;
        figures.share = figures.capacity / reference->score.capacity;
        figures.above_db = figures.interference_mw == best_mw ? 0 : to_db(figures.interference_mw / best_mw);
    }
    return figures;
}

static json_t *describe_row(const struct row *row, struct figures figures)
{
    return json_pack("{ss sI so so so so so so so so}", "title", row->title, "runs", (json_int_t)row->runs,
                     "settled_runs", row->restless ? json_null() : json_integer(row->settled_runs), "interference",
                     json_figure(figures.interference_mw), "capacity", json_figure(figures.capacity), "capacity_share",
                     json_figure(figures.share), "above_reference_db", json_figure(figures.above_db),
                     "moves_per_cluster", json_figure(figures.moves_per_cluster), "settle_time_s",
                     json_figure(figures.settle_time_s), "details",
                     row->details ? json_incref(row->details) : json_object());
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
    json_print_line(object, out);
    json_decref(object);
}

static void print_cell(double value, int decimals, const char *unit, FILE *out)
{
    if (isfinite(value))
        fprintf(out, " %.*f%s |", decimals, without_minus_zero(value, decimals), unit);
    else
        fputs(" - |", out);
}

static void print_row(const struct row *row, struct figures figures, bool compared, FILE *out)
{
    fprintf(out, "| %s |", row->title);
    if (compared) {
        print_cell(100 * figures.share, 1, " %", out);
        print_cell(figures.above_db, 2, " dB", out);
    } else {
        print_cell(figures.capacity, 3, "", out);
        print_cell(to_db(figures.interference_mw), 2, " dBm", out);
    }
    print_cell(figures.moves_per_cluster, 2, "", out);
    print_cell(figures.settle_time_s, 1, " s", out);
    if (row->restless || row->runs == 0)
        fputs(" - |", out);
    else
        fprintf(out, " %u of %u |", row->settled_runs, row->runs);
    fprintf(out, " %s%s|\n", row->remark, *row->remark ? " " : "");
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
    const bool compared = reference->assignment != NULL;
    print_label(model->site->label, out);
    fprintf(out, ": %u cluster%s on bands %s, means over seeds %" PRIu64 " to %" PRIu64 ".\n", model->cluster_count,
            model->cluster_count == 1 ? "" : "s", band_list_format(&model->bands).text, request->trial->seed,
            request->trial->seed + rows->rows[0].runs - 1);
    if (compared)
        fprintf(out, "%s (%s) has interference %.5g mW and capacity %.4f.\n",
                reference->optimal ? "The proven optimum" : "The best plan found", reference->method,
                reference->score.interference_mw, reference->score.capacity);
    fprintf(out, "%s\n| method | %s | moves per cluster | time to settle | runs settled | remarks |\n", notes,
            compared ? "share of best capacity | interference above best" : "capacity | interference");
    fputs("| --- | ---: | ---: | ---: | ---: | ---: | --- |\n", out);
    for (const struct row *row = rows->rows; row < rows->rows + rows->count; row++)
        print_row(row, figures_of(row, model, reference), compared, out);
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

    if (request->json)
        print_json(request, &rows, &reference, out);
    else
        print_table(request, &rows, &reference, notes, out);
    for (size_t i = 0; i < rows.count; i++)
        json_decref(rows.rows[i].details);
    reference_free(&reference);
}

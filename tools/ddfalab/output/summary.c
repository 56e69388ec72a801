#include "tools/ddfalab/output/summary.h"

#include <inttypes.h>
#include <string.h>

#include "common/memory.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/compare/ranking.h"
#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/planning/assumptions.h"

#define TITLE_WIDTH 28

static void add_row(struct summary_row *row, const struct score *score, double switches,
                    const struct reference *reference)
{
    score_means_add(&row->scores, score);
    mean_add(&row->switches, switches);
    if (!reference->assignment)
        return;
    mean_add_ratio(&row->over_reference, score->interference_mw, reference->score.interference_mw);
    mean_add_ratio(&row->capacity_share, score->capacity, reference->score.capacity);
}

static uint32_t runs_of(const struct summary_row *row)
{
    return row->switches.runs;
}

void summary_add(struct summary *summary, const struct result *result)
{
    const struct outcome *const outcome = &result->outcome;
    const struct reference *const reference = &result->reference;
    add_row(&summary->ddfa, &outcome->score, (double)outcome->switches, reference);
    if (outcome->settled) {
        summary->settled++;
        summary->local_minima += outcome->local_minimum;
        mean_add(&summary->settle_time_s, outcome->settle_time_s);
        mean_add(&summary->scans, (double)outcome->scans);
    }
    if (result->today.assignment)
        add_row(&summary->today, &result->today.score, 0, reference);
    if (result->averaged)
        add_row(&summary->average, &result->average, NAN, reference);
    for (size_t i = 0; i < BASELINE_KINDS; i++)
        if (!result->baselines[i].skipped)
            add_row(&summary->baselines[i], &result->baselines[i].score, (double)result->baselines[i].switches,
                    reference);
    if (!reference->assignment)
        return;
    const bool agrees =
        runs_of(&summary->reference) == 0 || (summary->method && strcmp(summary->method, reference->method) == 0);
    summary->method = agrees ? reference->method : NULL;
    summary->unproven |= !reference->optimal;
    add_row(&summary->reference, &reference->score, NAN, reference);
}

/* NAN without a reference, and infinite where only the reference is free of interference. */
static struct estimate above_reference_db(const struct summary_row *row)
{
    const struct mean *const ratio = &row->over_reference;
    return ratio->runs > 0 && ratio->x == 0 && ratio->y == 0 ? without_error(0) : estimate_db(mean_estimate(ratio));
}

static struct estimate percent(const struct mean *share)
{
    return estimate_times(mean_estimate(share), 100);
}

static void print_heading(const struct summary *summary, const struct result *last, FILE *out)
{
    const struct scenario *const scenario = last->scenario;
    const uint32_t count = scenario->site->count;
    const bool wifi = scenario->model->air;
    char label[512];
    fprintf(out, "%s: %u %s%s on %s %s, ", text_printable(label, sizeof label, scenario->site->label), count,
            scenario->arguments->command == COMMAND_RUN ? "real daemon"
            : wifi                                      ? "simulated access point"
                                                        : "simulated cluster",
            count == 1 ? "" : "s", wifi ? "channels" : "bands", band_list_format(&scenario->model->bands).text);
    if (runs_of(&summary->ddfa) == 1)
        fprintf(out, "seed %" PRIu64 "\n", last->trial.seed);
    else
        fprintf(out, "means over seeds %" PRIu64 " to %" PRIu64 "\n", scenario->arguments->seed, last->trial.seed);
}

static void print_assumptions(const struct scenario *scenario, FILE *out)
{
    const struct assumptions assumed = assumptions_list(scenario->model, &scenario->config);
    for (uint32_t i = 0; i < assumed.count; i++)
        fprintf(out, "%s  %s\n", i == 0 ? "\nAssumed:\n" : "", assumed.sentences[i]);
}

/* Where one hears another that does not hear it, the two can chase each other for ever. Names the loudest such link. */
static bool print_one_way_link(const struct model *model, const char *end, FILE *out)
{
    const struct site *const site = model->site;
    const struct link *loudest = NULL;
    for (size_t i = 0; i < site->link_count; i++) {
        const struct link *const link = &site->links[i];
        if (link->gain > (loudest ? loudest->gain : 0) && model_received_mw(model, link->receiver, link->sender) == 0 &&
            !model_is_fixed(model, link->sender) && !model_is_fixed(model, link->receiver))
            loudest = link;
    }
    if (!loudest)
        return false;
    char sender[CLUSTER_NAME_SIZE], receiver[CLUSTER_NAME_SIZE];
    text_printable(sender, sizeof sender, site->clusters[loudest->sender].name);
    text_printable(receiver, sizeof receiver, site->clusters[loudest->receiver].name);
    fprintf(out,
            "Not settled after %s. A link that is heard one way only can keep radios chasing each other:\n"
            "\"%s\" hears \"%s\", but not the other way round. Give the signal from \"%s\" to \"%s\" too.\n",
            end, receiver, sender, receiver, sender);
    return true;
}

static void print_unsettled(const struct result *last, const char *end, FILE *out)
{
    const struct model *const model = last->scenario->model;
    const bool cut_short = last->trial.duration_s > 0 || last->trial.timeout_s > 0;
    if (!cut_short && print_one_way_link(model, end, out))
        return;
    if (!cut_short && model->unit == COST_AIRTIME)
        fprintf(
            out,
            "Not settled after %s, as a few trade places for small gains; --set allocator.margin=0.5dB ends that.\n",
            end);
    else
        fprintf(out, "Not settled after %s; a longer %s gives it more time.\n", end,
                last->trial.duration_s > 0 ? "--duration" : "--timeout");
}

static void print_ending(const struct summary *summary, const struct result *last, FILE *out)
{
    const uint32_t runs = runs_of(&summary->ddfa);
    const struct duration_text end = format_duration(last->outcome.end_time_s);
    if (last->outcome.interrupted && !last->outcome.settled)
        fprintf(out, "Interrupted after %s, before it had settled.\n", end.text);
    else if (last->trial.churn_per_s > 0 && runs == 1)
        fprintf(out, "Ran for %s under churn, and was %ssettled at the end.\n", end.text,
                summary->settled ? "" : "not ");
    else if (last->trial.churn_per_s > 0)
        fprintf(out, "Ran for %s under churn, and was settled at the end in %u of %u runs.\n", end.text,
                summary->settled, runs);
    else if (summary->settled == 0)
        print_unsettled(last, end.text, out);
    else if (runs == 1)
        fprintf(out, "Settled after %s and %.0f scans, %s local minimum.\n",
                format_duration(summary->settle_time_s.x).text, summary->scans.x,
                summary->local_minima ? "in a" : "but not in a true");
    else
        fprintf(
            out, "%u of %u runs settled, after %s and %s scans; %u in a local minimum.\n", summary->settled, runs,
            estimate_format(mean_estimate(&summary->settle_time_s), summary->settle_time_s.x < 100 ? 1 : 0, " s").text,
            estimate_format(mean_estimate(&summary->scans), 0, "").text, summary->local_minima);
}

static void print_verdict(const struct summary *summary, const struct result *last, FILE *out)
{
    const struct estimate above_db = above_reference_db(&summary->ddfa);
    const struct estimate_text share = estimate_format(percent(&summary->ddfa.capacity_share), 1, " %");
    const char *const best = summary->unproven ? "the best plan found" : "the proven optimum";
    const struct estimate once = percent(&summary->baselines[BASELINE_POWER_ON].scores.airtime);
    if (last->scenario->model->unit == COST_AIRTIME && !isnan(once.value))
        fprintf(
            out, "With ddfad, airtime is %s. If each took the quietest channel once, at power-on, it would be %s.\n",
            estimate_format(percent(&summary->ddfa.scores.airtime), 1, " %").text, estimate_format(once, 1, " %").text);
    else if (runs_of(&summary->reference) == 0)
        fprintf(out, "No reference: %s.\n", last->no_reference.text);
    else if (isfinite(above_db.value))
        fprintf(out, "Interference is %s above %s, with %s of its capacity.\n",
                estimate_format(above_db, 2, " dB").text, best, share.text);
    else
        fprintf(out, "A central plan avoids all interference; ddfa has %s of its capacity.\n", share.text);
}

/* A figure stands with its unit at the right of its column. */
struct cell {
    int width, decimals;
    const char *unit;
    struct estimate figure;
    bool shown;
};

static void print_cells(const char *title, const struct cell *cells, size_t count, bool errors, FILE *out)
{
    fprintf(out, "%-*s", TITLE_WIDTH, title);
    for (const struct cell *cell = cells; cell < cells + count; cell++) {
        const double figure = errors ? cell->figure.error : cell->figure.value;
        const bool none = cell == cells && figure == -INFINITY;
        if (cell->shown)
            fprintf(out, "%*s", cell->width,
                    none ? "none" : estimate_format(without_error(figure), cell->decimals, cell->unit).text);
    }
    fputc('\n', out);
}

static void print_row(const char *title, const struct summary_row *row, uint32_t count, bool compared, bool timed,
                      FILE *out)
{
    struct cell cells[] = {
        {12, 2, " dBm", estimate_db(mean_estimate(&row->scores.interference_mw)), true},
        {11, 2, " dB", above_reference_db(row), compared},
        {10, 3, "", mean_estimate(&row->scores.capacity), true},
        {9, 1, " %", percent(&row->capacity_share), compared},
        {9, 1, " %", percent(&row->scores.airtime), timed},
        {9, 2, "", estimate_times(mean_estimate(&row->switches), 1.0 / count), true},
    };
    print_cells(title, cells, ARRAY_LENGTH(cells), false, out);
    bool varies = false;
    for (size_t i = 0; i < ARRAY_LENGTH(cells); i++)
        varies |= cells[i].figure.error > 0;
    cells[0].unit = " dB ";
    if (varies)
        print_cells("  standard error", cells, ARRAY_LENGTH(cells), true, out);
}

static void print_caveats(const struct result *last, const struct ranked_plan *plans, size_t count, FILE *out)
{
    const struct model *const model = last->scenario->model;
    const struct ranking_note note = ranking_explain(model, plans, count);
    fprintf(out, "%s%s", *note.text ? "\n" : "", note.text);
    bool restless = last->trial.churn_per_s > 0;
    for (uint32_t i = 0; i < model->emitter_count - model->cluster_count; i++)
        restless |= !interferer_is_steady(&model->interferers[i]);
    if (restless)
        fputs("\nThe other methods have it easier than ddfa here. They face a site at rest, with\n"
              "the clusters that are awake at the end and only the steady interferers.\n",
              out);
}

static void print_table(const struct summary *summary, const struct result *last, FILE *out)
{
    const bool compared = runs_of(&summary->reference) > 0, timed = !isnan(summary->ddfa.scores.airtime.x);
    fprintf(out, "\n%*s%12s%s%10s%s%s%9s\n", TITLE_WIDTH, "", "", compared ? "      above" : "", "capacity",
            compared ? "    share" : "", timed ? "         " : "", "moves/");
    fprintf(out, "%*s%12s%s%10s%s%s%9s\n", TITLE_WIDTH, "", "interference", compared ? "  reference" : "", "bit/s/Hz",
            compared ? "  of ref." : "", timed ? "  airtime" : "", "cluster");
    char own[64], best[64];
    snprintf(own, sizeof own, "ddfa (%s)%s", policy_names[last->scenario->config.allocator.policy],
             runs_of(&summary->average) ? " at the end" : "");
    snprintf(best, sizeof best, "reference (%s)", summary->method ? summary->method : "mixed methods");
    const char *const titles[] = {"today", own, "  time average, second half", best};
    const struct summary_row *const rows[] = {&summary->today, &summary->ddfa, &summary->average, &summary->reference};
    const size_t first = ARRAY_LENGTH(rows);
    struct ranked_plan plans[ARRAY_LENGTH(rows) + BASELINE_KINDS];
    for (size_t i = 0; i < ARRAY_LENGTH(plans); i++) {
        const struct summary_row *const row = i < first ? rows[i] : &summary->baselines[i - first];
        const char *const title = i < first ? titles[i] : last->baselines[i - first].title;
        plans[i] = (struct ranked_plan){title + strspn(title, " "), score_means_values(&row->scores)};
        if (runs_of(row) > 0)
            print_row(title, row, last->scenario->site->count, compared, timed, out);
        else if (i >= first)
            fprintf(out, "%-*s%s\n", TITLE_WIDTH, title, "  skipped on a site this large");
    }
    print_caveats(last, plans, ARRAY_LENGTH(plans), out);
}

/* The weight of the edges between clusters on different bands, which is how graphs' results are published. */
static double cut_weight(const struct site *site, const uint8_t *assignment)
{
    double weight = 0;
    for (const struct link *link = site->links; link < site->links + site->link_count; link++)
        if (link->sender < link->receiver && assignment[link->sender] != assignment[link->receiver])
            weight += link->gain;
    return weight;
}

static void print_cut(const struct summary *summary, const struct result *last, FILE *out)
{
    const struct site *const site = last->scenario->site;
    if (site->shape != SITE_GRAPH || last->outcome.score.active < site->count)
        return;
    fprintf(out, "\nCut weight: %.12g%s", cut_weight(site, last->outcome.assignment),
            runs_of(&summary->ddfa) > 1 ? " in the last run" : "");
    if (last->reference.assignment)
        fprintf(out, "; the reference's: %.12g", cut_weight(site, last->reference.assignment));
    fputs(".\n", out);
}

void summary_print(const struct summary *summary, const struct result *last, FILE *out)
{
    print_heading(summary, last, out);
    print_assumptions(last->scenario, out);
    if (last->today.assignment && runs_of(&summary->ddfa) == 1)
        changes_print(last, out);
    else if (last->scenario->model->air)
        fputc('\n', out);
    print_ending(summary, last, out);
    print_verdict(summary, last, out);
    print_table(summary, last, out);
    print_cut(summary, last, out);
    fflush(out);
}

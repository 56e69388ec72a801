#include "tools/ddfalab/output/summary.h"

#include <inttypes.h>
#include <string.h>

#include "common/options.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/output/changes.h"
#include "tools/ddfalab/planning/assumptions.h"

#define TITLE_WIDTH 28

static void add_row(struct summary_row *row, const struct score *score, double switches)
{
    row->runs++;
    row->interference_mw += score->interference_mw;
    row->capacity += score->capacity;
    row->airtime += score->airtime;
    row->switches += switches;
}

void summary_add(struct summary *summary, const struct result *result)
{
    const struct outcome *const outcome = &result->outcome;
    const struct reference *const reference = &result->reference;
    add_row(&summary->ddfa, &outcome->score, (double)outcome->switches);
    if (outcome->settled) {
        summary->settled++;
        summary->local_minima += outcome->local_minimum;
        summary->settle_time_s += outcome->settle_time_s;
        summary->scans += (double)outcome->scans;
    }
    if (result->today.assignment)
        add_row(&summary->today, &result->today.score, 0);
    if (result->averaged)
        add_row(&summary->average, &result->average, NAN);
    for (size_t i = 0; i < BASELINE_KINDS; i++)
        if (!result->baselines[i].skipped)
            add_row(&summary->baselines[i], &result->baselines[i].score, (double)result->baselines[i].switches);
    if (!reference->assignment)
        return;
    const bool agrees =
        summary->reference.runs == 0 || (summary->method && strcmp(summary->method, reference->method) == 0);
    summary->method = agrees ? reference->method : NULL;
    summary->unproven |= !reference->optimal;
    add_row(&summary->reference, &reference->score, NAN);
}

static double mean_interference_mw(const struct summary_row *row)
{
    return row->interference_mw / row->runs;
}

/* NAN without a reference, and infinite where only the reference is free of interference. */
static double above_reference_db(const struct summary *summary, const struct summary_row *row)
{
    const double own_mw = mean_interference_mw(row), best_mw = mean_interference_mw(&summary->reference);
    return own_mw == best_mw ? 0 : without_minus_zero(to_db(own_mw / best_mw), 2);
}

static double share_percent(const struct summary *summary, const struct summary_row *row)
{
    return 100 * (row->capacity / row->runs) / (summary->reference.capacity / summary->reference.runs);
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
    if (summary->ddfa.runs == 1)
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
    const uint32_t runs = summary->ddfa.runs;
    const struct duration_text end = format_duration(last->outcome.end_time_s);
    const struct duration_text settling =
        format_duration(summary->settled ? summary->settle_time_s / summary->settled : 0);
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
        fprintf(out, "Settled after %s and %.0f scans, %s local minimum.\n", settling.text, summary->scans,
                summary->local_minima ? "in a" : "but not in a true");
    else
        fprintf(out, "%u of %u runs settled, after %s and %.0f scans; %u in a local minimum.\n", summary->settled, runs,
                settling.text, summary->scans / summary->settled, summary->local_minima);
}

static void print_verdict(const struct summary *summary, const struct result *last, FILE *out)
{
    const double above_db = above_reference_db(summary, &summary->ddfa);
    const char *const best = summary->unproven ? "the best plan found" : "the proven optimum";
    const struct summary_row *const once = &summary->baselines[BASELINE_POWER_ON];
    if (last->scenario->model->unit == COST_AIRTIME && once->runs > 0 && !isnan(once->airtime))
        fprintf(out,
                "With ddfad, airtime is %.1f %%. If each took the quietest channel once, at power-on, it would be %.1f "
                "%%.\n",
                100 * summary->ddfa.airtime / summary->ddfa.runs, 100 * once->airtime / once->runs);
    else if (summary->reference.runs == 0)
        fprintf(out, "No reference: %s.\n", last->no_reference.text);
    else if (isfinite(above_db))
        fprintf(out, "Interference is %.2f dB above %s, with %.1f %% of its capacity.\n", above_db, best,
                share_percent(summary, &summary->ddfa));
    else if (summary->ddfa.interference_mw > 0)
        fprintf(out, "A central plan avoids all interference; ddfa has %.1f %% of its capacity.\n",
                share_percent(summary, &summary->ddfa));
}

/* A figure with its unit at the right of a column, or a dash where there is none. */
static void print_cell(int width, int decimals, double value, const char *unit, FILE *out)
{
    if (isfinite(value))
        fprintf(out, "%*.*f%s", width - (int)strlen(unit), decimals, value, unit);
    else
        fprintf(out, "%*s", width, "-");
}

static void print_row(const struct summary *summary, const char *title, const struct summary_row *row, uint32_t count,
                      FILE *out)
{
    if (row->runs == 0)
        return;
    fprintf(out, "%-*s", TITLE_WIDTH, title);
    if (row->interference_mw > 0)
        print_cell(12, 2, to_db(mean_interference_mw(row)), " dBm", out);
    else
        fprintf(out, "%12s", "none");
    if (summary->reference.runs)
        print_cell(11, 2, above_reference_db(summary, row), " dB", out);
    print_cell(10, 3, row->capacity / row->runs, "", out);
    if (summary->reference.runs)
        print_cell(9, 1, share_percent(summary, row), " %", out);
    if (!isnan(summary->ddfa.airtime))
        print_cell(9, 1, 100 * row->airtime / row->runs, " %", out);
    print_cell(9, 2, row->switches / row->runs / count, "", out);
    fputc('\n', out);
}

static void print_table(const struct summary *summary, const struct result *last, FILE *out)
{
    const uint32_t count = last->scenario->site->count;
    const bool compared = summary->reference.runs > 0, timed = !isnan(summary->ddfa.airtime);
    fprintf(out, "\n%*s%12s%s%10s%s%s%9s\n", TITLE_WIDTH, "", "", compared ? "      above" : "", "capacity",
            compared ? "    share" : "", timed ? "         " : "", "moves/");
    fprintf(out, "%*s%12s%s%10s%s%s%9s\n", TITLE_WIDTH, "", "interference", compared ? "  reference" : "", "bit/s/Hz",
            compared ? "  of ref." : "", timed ? "  airtime" : "", "cluster");
    char title[64];
    snprintf(title, sizeof title, "ddfa (%s)%s", policy_names[last->scenario->config.allocator.policy],
             summary->average.runs ? " at the end" : "");
    print_row(summary, "today", &summary->today, count, out);
    print_row(summary, title, &summary->ddfa, count, out);
    print_row(summary, "  time average, second half", &summary->average, count, out);
    snprintf(title, sizeof title, "reference (%s)", summary->method ? summary->method : "mixed methods");
    print_row(summary, title, &summary->reference, count, out);
    for (size_t i = 0; i < BASELINE_KINDS; i++)
        print_row(summary, last->baselines[i].title, &summary->baselines[i], count, out);
    for (size_t i = 0; i < BASELINE_KINDS; i++)
        if (summary->baselines[i].runs == 0)
            fprintf(out, "%-*s%s\n", TITLE_WIDTH, last->baselines[i].title, "  skipped on a site this large");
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
            summary->ddfa.runs > 1 ? " in the last run" : "");
    if (last->reference.assignment)
        fprintf(out, "; the reference's: %.12g", cut_weight(site, last->reference.assignment));
    fputs(".\n", out);
}

void summary_print(const struct summary *summary, const struct result *last, FILE *out)
{
    print_heading(summary, last, out);
    print_assumptions(last->scenario, out);
    if (last->today.assignment && summary->ddfa.runs == 1)
        changes_print(last, out);
    else if (last->scenario->model->air)
        fputc('\n', out);
    print_ending(summary, last, out);
    print_verdict(summary, last, out);
    print_table(summary, last, out);
    print_cut(summary, last, out);
    fflush(out);
}

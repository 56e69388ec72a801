#include "tools/ddfalab/output/changes.h"

#include <math.h>

#include "common/text.h"
#include "common/units.h"

#define SHOWN_MAX 20

const char *score_measure(const struct model *model)
{
    return model->unit == COST_AIRTIME ? "airtime" : "interference";
}

const char *score_best_title(const struct model *model)
{
    return model->unit == COST_AIRTIME ? "The best plan by power" : "The best known plan";
}

struct score_words score_describe(const struct model *model, const struct score *score, const struct score *today)
{
    struct score_words words = {"none", "the same"};
    if (model->unit == COST_AIRTIME) {
        const double percent = 100 * (score->airtime / today->airtime - 1);
        snprintf(words.level, sizeof words.level, "%.1f %%", isnan(score->airtime) ? 100 : 100 * score->airtime);
        if (fabs(percent) >= 0.05)
            snprintf(words.gain, sizeof words.gain, "%.1f %% %s", fabs(percent), percent > 0 ? "more" : "less");
        return words;
    }
    const double gain_db = to_db(today->interference_mw / score->interference_mw);
    if (score->interference_mw > 0)
        snprintf(words.level, sizeof words.level, "%.2f dBm", to_db(score->interference_mw));
    if (isinf(gain_db))
        snprintf(words.gain, sizeof words.gain, "%s", gain_db > 0 ? "no more" : "new");
    else if (fabs(gain_db) >= 0.05)
        snprintf(words.gain, sizeof words.gain, "%.1f dB %s", fabs(gain_db), gain_db > 0 ? "less" : "more");
    return words;
}

static void print_plan(const struct result *result, const char *title, const struct score *score, const uint8_t *plan,
                       FILE *out)
{
    const struct model *const model = result->scenario->model;
    const struct score_words words = score_describe(model, score, &result->today.score);
    const uint32_t count = today_count_changes(model, &result->today, plan);
    fprintf(out, "  %-23s%10s   %s, with %u change%s\n", title, words.level, words.gain, count, count == 1 ? "" : "s");
}

static void print_list(const struct result *result, FILE *out)
{
    const struct model *const model = result->scenario->model;
    const struct today *const today = &result->today;
    fprintf(out, "\nThe plan's changes%s:\n  from   to  %12s  name\n",
            today->ranked ? ", the most useful first" : ", in the site's order, since it is too large to rank them",
            today->ranked ? "leaves" : "");
    for (uint32_t i = 0; i < today->change_count && i < SHOWN_MAX; i++) {
        const uint32_t cluster = today->changes[i].cluster;
        char name[CLUSTER_NAME_SIZE];
        const struct score_words words = score_describe(model, &today->changes[i].after, &today->score);
        fprintf(out, "  %4u %4u  %12s  %s\n", result_band_number(result, today->assignment[cluster]),
                result_band_number(result, result->outcome.assignment[cluster]), today->ranked ? words.level : "",
                text_printable(name, sizeof name, model->site->clusters[cluster].name));
    }
    if (today->change_count > SHOWN_MAX)
        fprintf(out, "  and %u more, which --report, --csv and --json list\n", today->change_count - SHOWN_MAX);
}

void changes_print(const struct result *result, FILE *out)
{
    const struct model *const model = result->scenario->model;
    const struct today *const today = &result->today;
    fprintf(out, "\nMean %s:\n  %-23s%10s\n", score_measure(model), "Today",
            score_describe(model, &today->score, &today->score).level);
    print_plan(result, "The plan", &result->outcome.score, result->outcome.assignment, out);
    if (result->reference.assignment)
        print_plan(result, score_best_title(model), &result->reference.score, result->reference.assignment, out);
    if (today->unknown > 0)
        fprintf(out, "The file gives no band for %u of them, which count as already where the plan puts them.\n",
                today->unknown);
    if (today->change_count > 0)
        print_list(result, out);
    fputc('\n', out);
}

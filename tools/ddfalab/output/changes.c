#include "tools/ddfalab/output/changes.h"

#include <math.h>

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/planning/assumptions.h"

#define SHOWN_MAX 20

const char *score_measure(const struct model *model)
{
    return model->unit == COST_AIRTIME ? "airtime" : "interference";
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
    fprintf(out, "  %-23s%10s   ", title, words.level);
    if (count == 0)
        fputs("no change\n", out);
    else
        fprintf(out, "%s, with %u change%s\n", words.gain, count, count == 1 ? "" : "s");
}

static void print_name(const struct result *result, uint32_t cluster, FILE *out)
{
    char name[CLUSTER_NAME_SIZE];
    fputs(text_printable(name, sizeof name, result->scenario->site->clusters[cluster].name), out);
}

static void print_rest(uint32_t count, FILE *out)
{
    fprintf(out, "  and %u more, which --json lists\n", count);
}

static void print_list(const struct result *result, FILE *out)
{
    const struct model *const model = result->scenario->model;
    const struct today *const today = &result->today;
    fprintf(out, "\nThe plan's changes%s:\n  step  from   to  %12s  name\n",
            today->ranked ? ", the most useful first" : ", in the site's order, since it is too large to rank them",
            today->ranked ? "leaves" : "");
    bool groups = false;
    uint32_t shown = 0;
    for (; shown < today->change_count; shown++) {
        const struct plan_change *const change = &today->changes[shown];
        const bool joins = shown > 0 && change[-1].step == change->step;
        const bool last = shown + 1 == today->change_count || change[1].step != change->step;
        if (shown >= SHOWN_MAX && !joins)
            break;
        groups |= joins;
        fprintf(out, "  %4u  %4u %4u  %12s  ", change->step,
                result_band_number(result, today->assignment[change->cluster]), result_band_number(result, change->to),
                today->ranked && last ? score_describe(model, &change->after, &today->score).level : "");
        print_name(result, change->cluster, out);
        fputs(change->required ? " (required)\n" : "\n", out);
    }
    if (shown < today->change_count)
        print_rest(today->change_count - shown, out);
    if (groups)
        fputs("Changes with the same step number help only if you make them together.\n", out);
    uint32_t required = 0;
    for (uint32_t i = 0; i < today->change_count; i++)
        required += today->changes[i].required;
    if (required > 0)
        fprintf(out,
                "%u of the changes %s required, whatever the gain or loss, because --bands does not allow today's "
                "channel.\n",
                required, required == 1 ? "is" : "are");
}

static void print_matches(const struct result *result, FILE *out)
{
    const struct today *const today = &result->today;
    fputs("\nThese share a wide channel with neighbours on another primary channel. Taking theirs spares collisions,\n"
          "which the figures above do not count:\n        from   to  name\n",
          out);
    for (uint32_t i = 0; i < today->match_count && i < SHOWN_MAX; i++) {
        const struct plan_change *const match = &today->matches[i];
        fprintf(out, "        %4u %4u  ", result_band_number(result, today->assignment[match->cluster]),
                result_band_number(result, match->to));
        print_name(result, match->cluster, out);
        fputc('\n', out);
    }
    if (today->match_count > SHOWN_MAX)
        print_rest(today->match_count - SHOWN_MAX, out);
}

void changes_print(const struct result *result, FILE *out)
{
    const struct model *const model = result->scenario->model;
    const struct today *const today = &result->today;
    fprintf(out, "\nMean %s:\n  %-23s%10s\n", score_measure(model), "Today",
            score_describe(model, &today->score, &today->score).level);
    print_plan(result, "The plan", &today->plan_score, today->plan, out);
    print_plan(result, "With ddfad on each", &result->outcome.score, result->outcome.assignment, out);
    if (result->reference.assignment)
        print_plan(result, "The best known plan", &result->reference.score, result->reference.assignment, out);
    if (model->unit == COST_AIRTIME && today->change_count > 0)
        fprintf(out, "The access point that is worst off gets %.1f %% today, and %.1f %% under the plan.\n",
                100 * today->score.least_airtime, 100 * today->plan_score.least_airtime);
    if (today->unknown > 0)
        fprintf(out, "The file gives no channel for %u of them, which count as already where ddfad would put them.\n",
                today->unknown);
    if (today->change_count > 0)
        print_list(result, out);
    else
        fputs("\nChange nothing: no change was found that gains 1 %, alone or in a small group.\n", out);
    if (today->match_count > 0)
        print_matches(result, out);
    fputc('\n', out);
}

static json_t *describe_score(const struct score *score)
{
    return json_pack("{so so so so}", "interference", json_figure(score->interference_mw), "capacity",
                     json_figure(score->capacity), "airtime", json_figure(score->airtime), "least_airtime",
                     json_figure(score->least_airtime));
}

static json_t *describe_move(const struct result *result, const struct plan_change *change)
{
    return json_pack("{so sI si si}", "name", json_text(result->scenario->site->clusters[change->cluster].name),
                     "cluster", (json_int_t)change->cluster, "from",
                     result_band_number(result, result->today.assignment[change->cluster]), "to",
                     result_band_number(result, change->to));
}

static json_t *describe_change(const struct result *result, const struct plan_change *change)
{
    json_t *const object = describe_move(result, change);
    const bool ranked = result->today.ranked;
    json_object_set_new(object, "interference", json_figure(ranked ? change->after.interference_mw : NAN));
    json_object_set_new(object, "airtime", json_figure(ranked ? change->after.airtime : NAN));
    json_object_set_new(object, "step", json_integer(change->step));
    json_object_set_new(object, "required", json_boolean(change->required));
    return object;
}

static json_t *describe_plan(const struct result *result)
{
    const struct today *const today = &result->today;
    json_t *const object = describe_score(&today->plan_score), *const bands = json_array();
    for (uint32_t cluster = 0; cluster < result->scenario->site->count; cluster++) {
        const uint8_t number = result_band_number(result, today->plan[cluster]);
        json_array_append_new(bands, number ? json_integer(number) : json_null());
    }
    json_object_set_new(object, "source", json_string(today->central ? "central" : "ddfad"));
    json_object_set_new(object, "assignment", bands);
    return object;
}

json_t *changes_describe(const struct result *result)
{
    const struct today *const today = &result->today;
    if (!today->assignment)
        return json_null();
    json_t *const object = describe_score(&today->score), *const changes = json_array(), *const matches = json_array();
    for (uint32_t i = 0; i < today->change_count; i++)
        json_array_append_new(changes, describe_change(result, &today->changes[i]));
    for (uint32_t i = 0; i < today->match_count; i++)
        json_array_append_new(matches, describe_move(result, &today->matches[i]));
    json_object_set_new(object, "unknown", json_integer(today->unknown));
    json_object_set_new(object, "changes", changes);
    json_object_set_new(object, "matches", matches);
    json_object_set_new(object, "plan", describe_plan(result));
    return object;
}

json_t *changes_describe_assumptions(const struct result *result)
{
    const struct assumptions assumed = assumptions_list(result->scenario->model, &result->scenario->config);
    json_t *const sentences = json_array();
    for (uint32_t i = 0; i < assumed.count; i++)
        json_array_append_new(sentences, json_string(assumed.sentences[i]));
    return sentences;
}

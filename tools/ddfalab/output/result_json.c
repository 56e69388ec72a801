#include "tools/ddfalab/output/result_json.h"

#include "common/json.h"
#include "common/options.h"
#include "common/units.h"
#include "tools/ddfalab/commands/provenance.h"
#include "tools/ddfalab/output/changes.h"

/* Prints an object's members without the braces, so that streamed ones can follow, and releases it. */
static void print_members(json_t *object, FILE *out)
{
    json_dumpf(object, out, JSON_LINE_FLAGS | JSON_EMBED);
    json_decref(object);
}

static void print_band(uint8_t number, FILE *out)
{
    if (number)
        fprintf(out, "%u", number);
    else
        fputs("null", out);
}

static void print_figure(const char *key, double value, FILE *out)
{
    if (isfinite(value))
        fprintf(out, ", \"%s\": %.12g", key, value);
    else
        fprintf(out, ", \"%s\": null", key);
}

static json_t *describe_baselines(const struct baseline *baselines)
{
    json_t *const object = json_object();
    for (const struct baseline *baseline = baselines; baseline < baselines + BASELINE_KINDS; baseline++)
        json_object_set_new(
            object, baseline->key,
            baseline->skipped
                ? json_null()
                : json_pack("{so so so so sI so sb}", "interference", json_figure(baseline->score.interference_mw),
                            "capacity", json_figure(baseline->score.capacity), "harmonic_capacity",
                            json_figure(baseline->score.harmonic_capacity), "airtime",
                            json_figure(baseline->score.airtime), "switches", (json_int_t)baseline->switches,
                            "settle_time_s", json_figure(baseline->settle_time_s), "settled", baseline->settled));
    return object;
}

static json_t *describe_average(const struct result *result)
{
    if (!result->averaged)
        return json_null();
    return json_pack("{so so so}", "interference", json_figure(result->average.interference_mw), "worst_case",
                     json_figure(result->average.worst_case_mw), "capacity", json_figure(result->average.capacity));
}

static json_t *describe_trial(const struct result *result)
{
    const struct scenario *const scenario = result->scenario;
    const struct outcome *const outcome = &result->outcome;
    json_t *const bands = json_array();
    for (uint8_t band = 0; band < scenario->model->bands.count; band++)
        json_array_append_new(bands, json_integer(result_band_number(result, band)));

    json_t *const object = provenance_describe(scenario->arguments, &scenario->config);
    json_object_set_new(object, "site", json_text(scenario->site->label));
    json_object_set_new(object, "seed", json_integer((json_int_t)result->trial.seed));
    json_object_set_new(object, "policy", json_string(policy_names[scenario->config.allocator.policy]));
    json_object_set_new(object, "bands", bands);
    json_object_set_new(object, "settled", json_boolean(outcome->settled));
    json_object_set_new(object, "settle_time_s", json_figure(outcome->settle_time_s));
    json_object_set_new(object, "scans", json_integer((json_int_t)outcome->scans));
    json_object_set_new(object, "switches", json_integer((json_int_t)outcome->switches));
    json_object_set_new(object, "interference", json_figure(outcome->score.interference_mw));
    json_object_set_new(object, "worst_case", json_figure(outcome->score.worst_case_mw));
    json_object_set_new(object, "capacity", json_figure(outcome->score.capacity));
    json_object_set_new(object, "harmonic_capacity", json_figure(outcome->score.harmonic_capacity));
    json_object_set_new(object, "airtime", json_figure(outcome->score.airtime));
    json_object_set_new(object, "today", changes_describe(result));
    json_object_set_new(object, "cost_unit", json_string(cost_unit_names[scenario->model->unit]));
    json_object_set_new(object, "assumptions", changes_describe_assumptions(result));
    json_object_set_new(object, "local_minimum", json_boolean(outcome->local_minimum));
    json_object_set_new(object, "start", json_string(start_names[result->trial.start]));
    json_object_set_new(object, "end_time_s", json_figure(outcome->end_time_s));
    json_object_set_new(object, "total_scans", json_integer((json_int_t)outcome->total_scans));
    json_object_set_new(object, "interrupted", json_boolean(outcome->interrupted));
    json_object_set_new(object, "time_average", describe_average(result));
    json_object_set_new(object, "baselines", describe_baselines(result->baselines));
    json_object_set_new(object, "reference_skipped",
                        result->reference.assignment ? json_null() : json_text(result->no_reference.text));
    return object;
}

static void print_reference(const struct result *result, FILE *out)
{
    const struct reference *const reference = &result->reference;
    if (!reference->assignment) {
        fputs("null", out);
        return;
    }
    fputc('{', out);
    print_members(reference_describe(reference), out);
    print_figure("harmonic_capacity", reference->score.harmonic_capacity, out);
    fputs(", \"assignment\": [", out);
    for (uint32_t i = 0; i < result->scenario->site->count; i++) {
        fputs(i ? ", " : "", out);
        print_band(result_band_number(result, reference->assignment[i]), out);
    }
    fputs("]}", out);
}

static void print_cluster(const struct result *result, uint32_t index, FILE *out)
{
    const struct site *const site = result->scenario->site;
    const struct outcome *const outcome = &result->outcome;
    const struct position position =
        site_has_positions(site) ? site->clusters[index].position : (struct position){NAN, NAN, NAN};
    json_t *const name = json_text(site->clusters[index].name);
    fputs("{\"name\": ", out);
    json_dumpf(name, out, JSON_LINE_FLAGS);
    json_decref(name);
    print_figure("x", position.x_m, out);
    print_figure("y", position.y_m, out);
    print_figure("z", position.z_m, out);
    fputs(", \"band\": ", out);
    print_band(result_band_number(result, outcome->bands[index]), out);
    fprintf(out, ", \"switches\": %u", outcome->cluster_switches[index]);
    print_figure("interference_dbm", to_db(outcome->interference_mw[index]), out);
    print_figure("airtime", outcome->airtime ? outcome->airtime[index] : NAN, out);
    fprintf(out, ", \"active\": %s}", outcome->assignment[index] == NO_BAND ? "false" : "true");
}

void result_print_json(const struct result *result, FILE *out)
{
    fputc('{', out);
    print_members(describe_trial(result), out);
    fputs(", \"reference\": ", out);
    print_reference(result, out);
    fputs(", \"clusters\": [", out);
    for (uint32_t i = 0; i < result->scenario->site->count; i++) {
        fputs(i ? ", " : "", out);
        print_cluster(result, i, out);
    }
    fputs("]}\n", out);
    fflush(out);
}

#include <stdlib.h>

#include "common/units.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/output/result_files.h"
#include "tools/ddfalab/output/result_json.h"
#include "tools/ddfalab/output/summary.h"

static void show_point(void *context, const struct trace_point *point, struct field *field)
{
    (void)field;
    meter_show(context, "simulating: at %s, %u of %u clusters have settled", format_duration(point->time_s).text,
               point->settled, point->score.active);
}

static void watch(struct trial *trial, struct meter *meter)
{
    trial->observer = show_point;
    trial->observer_context = meter;
    if (trial->sample_s == 0) {
        trial->sample_s = trial->config->allocator.scan_interval_s;
        trial->thin_trace = true;
    }
}

int command_sim(struct scenario *scenario)
{
    const struct arguments *const arguments = scenario->arguments;
    if (!result_files_check(arguments))
        return EXIT_FAILURE;
    const uint32_t runs = arguments->runs ? arguments->runs : 1;
    struct meter meter = meter_start();
    const struct progress progress = meter_progress(&meter);
    struct summary summary = {0};
    struct result result = {0};
    bool written = true;
    for (uint32_t run = 0; run < runs && !ferror(stdout); run++) {
        if (runs > 1)
            snprintf(meter.prefix, sizeof meter.prefix, "run %u of %u, ", run + 1, runs);
        if (scenario_reseed(scenario, arguments->seed + run))
            reference_free(&result.reference);
        result_prepare(&result, scenario, arguments->seed + run);
        if (meter.on_terminal)
            watch(&result.trial, &meter);
        trial_simulate(scenario->model, &result.trial, &result.outcome);
        result_assess(&result, &progress);
        summary_add(&summary, &result);

        if (run == 0 || arguments->json)
            meter_clear(&meter);
        if (run == 0)
            written = result_files_write(&result);
        if (arguments->json)
            result_print_json(&result, stdout);
    }
    meter_clear(&meter);
    if (!arguments->json)
        summary_print(&summary, &result, stdout);
    result_free(&result);
    return written && summary.settled == runs ? EXIT_SUCCESS : EXIT_FAILURE;
}

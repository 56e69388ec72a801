#include <stdlib.h>

#include "common/log.h"
#include "common/text.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/live/host.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/output/result_files.h"
#include "tools/ddfalab/output/result_json.h"
#include "tools/ddfalab/output/summary.h"

struct run {
    struct result result;
    bool presented, succeeded;
};

static void present(void *context)
{
    struct run *const run = context;
    struct result *const result = &run->result;
    struct meter meter = meter_start();
    const struct progress progress = meter_progress(&meter);
    result_assess(result, &progress);
    meter_clear(&meter);
    run->succeeded = result_files_write(result) && result->outcome.settled;
    run->presented = true;
    if (result->scenario->arguments->json) {
        result_print_json(result, stdout);
        return;
    }
    struct summary summary = {0};
    summary_add(&summary, result);
    summary_print(&summary, result, stdout);
}

/* Changes the scenario's configuration too, so that the timeout and the comparisons follow the timing in force. */
static bool fit_to_host(struct scenario *scenario, struct settings *settings, struct error *error)
{
    const uint32_t daemons = scenario->model->emitter_count;
    if (!host_make_room(daemons, error))
        return false;
    settings_add_all(settings, (const char *const *)scenario->arguments->settings, scenario->arguments->setting_count);
    const size_t given = settings->count;
    const double cores = host_cores();
    const double neighbourhood = host_neighbourhood(scenario->model);
    if (!host_choose_timing(&scenario->config, daemons, neighbourhood, cores, settings))
        return true;
    char chosen[256] = "";
    for (size_t i = given; i < settings->count; i++)
        text_append(chosen, sizeof chosen, " --set %s", settings->items[i]);
    char around[64] = "";
    if (neighbourhood < daemons)
        text_append(around, sizeof around, ", each with about %.0f in the cells around it", neighbourhood);
    log_info("to fit %g core%s with %u daemons%s, this run uses%s", cores, cores == 1 ? "" : "s", daemons, around,
             chosen);
    const struct config_source source = {.settings = (const char *const *)settings->items,
                                         .setting_count = settings->count};
    return config_load(&scenario->config, &source, error);
}

int command_run(struct scenario *scenario)
{
    const struct arguments *const arguments = scenario->arguments;
    if (!result_files_check(arguments))
        return EXIT_FAILURE;
    struct run run = {0};
    struct trial *const trial = &run.result.trial;
    struct settings settings = {0};
    struct error error;
    bool ran = fit_to_host(scenario, &settings, &error);
    if (ran) {
        result_prepare(&run.result, scenario, arguments->seed);
        trial->settings = (const char *const *)settings.items;
        trial->setting_count = settings.count;
        trial->keep = arguments->keep ? present : NULL;
        trial->keep_context = &run;
        ran = trial_run(scenario->model, trial, &run.result.outcome, &error);
    }
    if (!ran)
        log_error("%s", error.text);
    else if (!run.presented)
        present(&run);
    result_free(&run.result);
    settings_free(&settings);
    return ran && run.succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

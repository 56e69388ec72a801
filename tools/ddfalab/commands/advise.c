#include <stdlib.h>

#include "common/log.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/commands/provenance.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/paper/advise.h"

int command_advise(struct scenario *scenario)
{
    const struct arguments *const arguments = scenario->arguments;
    struct meter meter = meter_start();
    const struct progress progress = meter_progress(&meter);
    const struct trial trial = scenario_trial(scenario, arguments->seed);
    const struct advise_request request = {.model = scenario->model,
                                           .trial = &trial,
                                           .runs = arguments->runs,
                                           .json = arguments->json ? provenance_describe(arguments, &scenario->config)
                                                                   : NULL,
                                           .progress = &progress};
    struct error error;
    const bool advised = advise_print(&request, meter_hold_output(&meter), &error);
    meter_release_output(&meter);
    json_decref(request.json);
    if (!advised)
        log_error("%s", error.text);
    return advised ? EXIT_SUCCESS : EXIT_FAILURE;
}

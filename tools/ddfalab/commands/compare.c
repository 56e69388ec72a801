#include <stdlib.h>

#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/commands/provenance.h"
#include "tools/ddfalab/compare/compare.h"
#include "tools/ddfalab/output/meter.h"

int command_compare(struct scenario *scenario)
{
    const struct arguments *const arguments = scenario->arguments;
    struct meter meter = meter_start();
    const struct progress progress = meter_progress(&meter);
    const struct trial trial = scenario_trial(scenario, arguments->seed);
    const struct compare_request request = {.model = scenario->model,
                                            .trial = &trial,
                                            .runs = arguments->runs,
                                            .without_reference = arguments->skip_reference,
                                            .json = arguments->json ? provenance_describe(arguments, &scenario->config)
                                                                    : NULL,
                                            .progress = &progress};
    compare_print(&request, meter_hold_output(&meter));
    meter_release_output(&meter);
    json_decref(request.json);
    return EXIT_SUCCESS;
}

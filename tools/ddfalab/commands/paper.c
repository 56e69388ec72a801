#include <stdlib.h>

#include "common/log.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/paper/paper.h"

int command_paper(const struct arguments *arguments)
{
    struct meter meter = meter_start();
    const struct progress progress = meter_progress(&meter);
    const struct paper_request request = {.folder = arguments->out,
                                          .seed = arguments->seed,
                                          .runs = arguments->runs,
                                          .json = arguments->json,
                                          .progress = &progress};
    struct error error;
    const bool checked = paper_check(&request, meter_hold_output(&meter), &error);
    meter_release_output(&meter);
    if (!checked)
        log_error("%s", error.text);
    return checked ? EXIT_SUCCESS : EXIT_FAILURE;
}

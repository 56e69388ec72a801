#include <stdlib.h>

#include "common/log.h"
#include "common/options.h"
#include "common/text.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/commands/provenance.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/paper/paper.h"

/* The paper fixes the sites, the bands and the rule, which leaves the channel between positions on one floor. */
static bool configure(const struct arguments *arguments, struct config *config, struct error *error)
{
    const struct config_source source = {.settings = (const char *const *)arguments->settings,
                                         .setting_count = arguments->setting_count};
    if (!config_load(config, &source, error))
        return false;
    const size_t first = offsetof(struct config, channel), end = first + sizeof config->channel;
    char allowed[200] = "";
    const char *refused = NULL;
    for (const struct option_spec *option = options; option < options + option_count; option++) {
        if (option->offset >= first && option->offset < end)
            text_append(allowed, sizeof allowed, "%s%s", *allowed ? ", " : "", option->name);
        else if (config_given(config, option->name))
            refused = option->name;
    }
    return !refused ||
           fail(error, "--set %s: the paper fixes its sites and its rule, so use sim for that; paper takes %s", refused,
                allowed);
}

int command_paper(const struct arguments *arguments)
{
    struct config config;
    struct error error;
    if (!configure(arguments, &config, &error)) {
        log_error("%s", error.text);
        return EXIT_USAGE;
    }
    struct meter meter = meter_start();
    const struct progress progress = meter_progress(&meter);
    const struct paper_request request = {.folder = arguments->out,
                                          .channel = config.channel,
                                          .seed = arguments->seed,
                                          .runs = arguments->runs,
                                          .json = arguments->json ? provenance_describe(arguments, &config) : NULL,
                                          .progress = &progress};
    const bool checked = paper_check(&request, meter_hold_output(&meter), &error);
    meter_release_output(&meter);
    json_decref(request.json);
    if (!checked)
        log_error("%s", error.text);
    return checked ? EXIT_SUCCESS : EXIT_FAILURE;
}

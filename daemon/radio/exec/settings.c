#include "daemon/radio/exec/settings.h"

#include "daemon/runner/words.h"

static bool check_plan(const struct config *config, struct frequency_plan *plan, struct error *error)
{
    if (!frequency_plan_parse(config->exec.frequencies, plan, error))
        return false;
    const struct band_list *const bands = &config->cluster.bands;
    for (size_t i = 0; plan->count > 0 && i < bands->count; i++)
        if (!frequency_plan_find(plan, bands->numbers[i]))
            return fail(error, "band %u has no range; give it one, or take it out of cluster.bands (%s)",
                        bands->numbers[i], band_list_format(bands).text);
    return true;
}

/* A limit in the other unit would never apply, and its owner would count on it. */
static bool check_limits(const struct config *config, struct error *error)
{
    if (config->exec.unit != EXEC_UNIT_BUSY)
        return config->good_enough_busy_percent == 0 ||
               fail(error, "allocator.good_enough_busy needs exec.unit = busy; for readings of power, set "
                           "allocator.good_enough, such as -75dBm");
    if (config_given(config, "channel.noise_floor"))
        return fail(error, "channel.noise_floor is a power, and exec.unit = busy measures none; remove it");
    return config->allocator.good_enough == 0 ||
           fail(error, "allocator.good_enough is a power, and exec.unit = busy measures none; set "
                       "allocator.good_enough_busy instead, such as 10%%");
}

bool exec_settings_read(const struct config *config, struct frequency_plan *plan, struct error *error)
{
    const struct exec_config *const exec = &config->exec;
    if (config->cluster.bands.count == 0)
        return fail(error, "cluster.bands: the exec radio cannot choose its bands; list them, like 11-26");
    if (!*exec->scan_command)
        return fail(error, "exec.scan_command is empty; name a command that prints lines like \"11 -87.5\"");
    if (!*exec->switch_command && !config->radio.dry_run)
        return fail(error, "exec.switch_command is empty; name a command that takes the band, or set radio.dry_run");
    return check_limits(config, error) && words_check("exec.scan_command", exec->scan_command, error) &&
           words_check("exec.switch_command", exec->switch_command, error) &&
           words_check("exec.band_command", exec->band_command, error) &&
           (check_plan(config, plan, error) || fail_in(error, "exec.frequencies"));
}

bool exec_settings_check(const struct config *config, struct error *error)
{
    struct frequency_plan plan;
    if (!exec_settings_read(config, &plan, error))
        return false;
    words_warn_if_missing("exec.scan_command", config->exec.scan_command);
    words_warn_if_missing("exec.switch_command", config->exec.switch_command);
    words_warn_if_missing("exec.band_command", config->exec.band_command);
    return true;
}

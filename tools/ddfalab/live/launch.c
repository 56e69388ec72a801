#include "tools/ddfalab/live/launch.h"

#include <stdlib.h>

#include "common/file.h"
#include "common/key.h"
#include "common/log.h"
#include "common/memory.h"
#include "tools/ddfalab/live/isolation.h"

#define KEY_NAME "ddfa.key"
/* A socket's whole path has room for about 100 bytes. */
#define SOCKET_STEM_LENGTH_MAX 48

static struct stem *choose_stems(const struct model *model)
{
    struct stem *const stems =
        xreallocarray(stems_choose(model->site, SOCKET_STEM_LENGTH_MAX), model->emitter_count, sizeof *stems);
    /* No cluster's stem has a plus sign. */
    for (uint32_t i = model->cluster_count; i < model->emitter_count; i++)
        snprintf(stems[i].text, sizeof stems[i].text, "interferer+%u", i - model->cluster_count + 1);
    return stems;
}

static bool choose_network(const struct config *config, struct settings *settings, struct error *error)
{
    bool isolated = false;
    if (!isolation_enter(&isolated, error))
        return false;
    settings_add(settings, "multicast.interface=lo");
    settings_add(settings, "multicast.ttl=0");
    if (isolated)
        return true;
    uint16_t port = (uint16_t)config->multicast.port;
    if (!config_given(config, "multicast.port") && !isolation_free_port(&port, error))
        return false;
    settings_add(settings, "multicast.port=%u", port);
    log_info("this system allows no network namespace, so the site uses the host's loopback, port %u, with TTL 0",
             port);
    return true;
}

static bool write_key(const struct fleet *fleet, struct error *error)
{
    char *const path = xasprintf("%s/" KEY_NAME, fleet->workspace.folder);
    const bool written = file_replace(path, key_generate().line, 0600, error);
    free(path);
    return written;
}

static bool write_config(const struct launch *launch, const struct fleet *fleet, uint32_t emitter, bool waiting,
                         struct error *error)
{
    const struct model *const model = launch->model;
    const char *const stem = fleet->stems[emitter].text;
    struct settings settings = {0};
    settings_add_all(&settings, (const char *const *)launch->settings.items, launch->settings.count);
    settings_add(&settings, "daemon.socket=%s.sock", stem);
    if (waiting) {
        settings_add(&settings, "allocator.scan_interval=24h");
        settings_add(&settings, "allocator.max_scan_interval=auto");
        settings_add(&settings, "allocator.backoff=24h");
    }
    const uint8_t band = emitter < model->cluster_count ? launch->start_assignment[emitter]
                                                        : model->interferers[emitter - model->cluster_count].band;
    const bool written = cluster_config_write(model, emitter, band == NO_BAND ? 0 : model->all_bands.numbers[band],
                                              &settings, fleet->workspace.folder, stem, error);
    settings_free(&settings);
    return written;
}

bool launch_prepare(struct launch *launch, const struct model *model, const struct trial *trial,
                    const uint8_t *start_assignment, struct fleet *fleet, struct error *error)
{
    *launch = (struct launch){.model = model, .start_assignment = start_assignment};
    settings_add_all(&launch->settings, trial->settings, trial->setting_count);
    settings_add(&launch->settings, "multicast.key_file=" KEY_NAME);
    settings_add(&launch->settings, "daemon.state_file=none");
    bool prepared = choose_network(trial->config, &launch->settings, error) &&
                    fleet_open(fleet, choose_stems(model), model->emitter_count, error) && write_key(fleet, error) &&
                    cluster_links_write(model->site, fleet->workspace.folder, fleet->stems, error);
    for (uint32_t i = 0; prepared && i < model->emitter_count; i++)
        prepared = write_config(launch, fleet, i, true, error);
    return prepared;
}

bool launch_release(const struct launch *launch, const struct fleet *fleet, struct error *error)
{
    for (uint32_t i = 0; i < launch->model->cluster_count; i++)
        if (!write_config(launch, fleet, i, false, error))
            return false;
    fleet_reload(fleet);
    return true;
}

void launch_free(struct launch *launch)
{
    settings_free(&launch->settings);
}

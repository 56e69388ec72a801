#include "tools/ddfalab/commands/scenario.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/log.h"
#include "common/memory.h"
#include "common/wifi/spectrum.h"
#include "tools/ddfalab/sites/generate.h"

/* Keys that a site decides for each cluster, or that would have a trial touch real radios. */
static bool check_settings(const struct config *config, enum command command, struct error *error)
{
    static const char *const from_site[] = {"cluster.name", "cluster.position", "channel.links_file"};
    for (size_t i = 0; i < ARRAY_LENGTH(from_site); i++)
        if (config_given(config, from_site[i]))
            return fail(error, "--set %s: the site gives each cluster its own; put it in the site's file",
                        from_site[i]);
    static const char *const from_run[] = {"multicast.interface",      "multicast.ttl", "multicast.key_file",
                                           "multicast.extra_key_file", "daemon.socket", "daemon.state_file",
                                           "daemon.metrics_listen",    "radio.dry_run"};
    for (size_t i = 0; command == COMMAND_RUN && i < ARRAY_LENGTH(from_run); i++)
        if (config_given(config, from_run[i]))
            return fail(error,
                        "--set %s: run sets it, so that the site stays private; use export for daemons of your own",
                        from_run[i]);
    if (command != COMMAND_EXPORT && config_given(config, "cluster.initial_band"))
        return fail(error, "--set cluster.initial_band: use --start, or a band column in the site's file");
    if (command == COMMAND_RUN && config->radio.type != RADIO_MULTICAST)
        return fail(error, "--set radio.type: run works with the multicast radio only; use sim or export");
    if (command == COMMAND_RUN && config_given(config, "channel.floor_loss"))
        return fail(error, "--set channel.floor_loss: only the simulator knows floors; use sim, or leave it out");
    return config->cluster.bands.count > 0 ||
           fail(error, "the lab cannot choose the bands for you; add --bands, as in --bands 1,6,11");
}

static bool configure(struct scenario *scenario, struct error *error)
{
    const struct arguments *const arguments = scenario->arguments;
    const struct config_source source = {.settings = (const char *const *)arguments->settings,
                                         .setting_count = arguments->setting_count};
    if (!config_load(&scenario->config, &source, error) ||
        !check_settings(&scenario->config, arguments->command, error))
        return false;
    scenario->interferers = xcalloc(arguments->interferer_count, sizeof *scenario->interferers);
    for (uint32_t i = 0; i < arguments->interferer_count; i++)
        if (!interferer_parse(arguments->interferers[i], &scenario->config.cluster.bands, &scenario->interferers[i],
                              error))
            return false;
    return true;
}

/* Real daemons and the studies move every cluster. */
static bool check_fixed(const struct site *site, enum command command, struct error *error)
{
    for (uint32_t i = 0; i < site->count && command != COMMAND_SIM && command != COMMAND_EXPORT; i++)
        if (site->clusters[i].fixed)
            return fail(
                error,
                "%s has neighbours that never move, but %s moves every cluster; use sim, or --columns fixed=none",
                site->label, command_names[command]);
    return true;
}

/* A survey lists access points at 2.4 and 5 GHz together, and none can move from one to the other. */
static void note_bound(const struct model *model)
{
    uint32_t elsewhere = 0, too_wide = 0;
    for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++) {
        const struct form *const form = spread_form(&model->spread, cluster);
        if (form->allowed || model->site->clusters[cluster].fixed)
            continue;
        const bool same_part = !model_is_elsewhere(model, cluster);
        too_wide += same_part;
        elsewhere += !same_part;
    }
    if (elsewhere > 0)
        log_info("%u of the access points %s in another part of the spectrum than --bands, and will not be moved",
                 elsewhere, elsewhere == 1 ? "is" : "are");
    if (too_wide > 0)
        log_info("%u of the access points %s too wide for every channel of --bands, and will not be moved", too_wide,
                 too_wide == 1 ? "is" : "are");
}

/* Only a site with channels of its own, or bands that were named, can look like Wi-Fi: 1-4 are just four bands. */
static void note_overlap(const struct scenario *scenario)
{
    const struct config *const config = &scenario->config;
    const struct band_list *const bands = &scenario->model->all_bands;
    bool all_channels = true, counted = true, overlap = false;
    for (uint8_t a = 0; a < bands->count; a++) {
        all_channels &= wifi_usual_ghz(bands->numbers[a]) == 2;
        counted &= bands->numbers[a] == a + 1;
        for (uint8_t b = 0; b < a; b++)
            overlap |= abs(bands->numbers[a] - bands->numbers[b]) < 4;
    }
    const bool usual = band_list_index(bands, 1) != NO_BAND && band_list_index(bands, 6) != NO_BAND &&
                       band_list_index(bands, 11) != NO_BAND;
    if (config->radio.type != RADIO_WIFI && !config_given(config, "channel.leakage") && all_channels &&
        (usual || (overlap && !counted && band_list_index(bands, 1) != NO_BAND)))
        log_info("these bands look like Wi-Fi channels, which %s; if they are, add --set radio.type=wifi",
                 overlap ? "overlap, but are taken to be apart" : "share time rather than power");
}

static bool build_model(struct scenario *scenario, uint64_t seed, struct error *error)
{
    const struct arguments *const arguments = scenario->arguments;
    const struct site_options reading = {.seed = seed,
                                         .columns = arguments->columns,
                                         .encoding = arguments->encoding,
                                         .skip_bad_rows = arguments->skip_bad_rows,
                                         .wifi = scenario->config.radio.type == RADIO_WIFI,
                                         .bands = &scenario->config.cluster.bands,
                                         .full_power_dbm = scenario->config.cluster.tx_power_dbm};
    scenario->site_seed = seed;
    scenario->site = site_load(arguments->site, &reading, error);
    if (!scenario->site || !check_fixed(scenario->site, arguments->command, error))
        return false;
    if (scenario->config.multicast.cells && !site_has_positions(scenario->site))
        return fail(error, "--set multicast.cells: cells need positions, and a table of links has none; leave it out");
    if (scenario->site->shape == SITE_GRAPH && !config_given(&scenario->config, "cluster.bands"))
        log_info("a graph has bands 1-4 by default, like any site; add --bands 2 to compare with published cuts");
    scenario->model =
        model_create(scenario->site, &scenario->config, scenario->interferers, arguments->interferer_count, error);
    return scenario->model != NULL;
}

static void drop_model(struct scenario *scenario)
{
    if (scenario->model)
        model_destroy(scenario->model);
    site_destroy(scenario->site);
}

int scenario_open(struct scenario *scenario, const struct arguments *arguments)
{
    *scenario = (struct scenario){.arguments = arguments};
    struct error error;
    const bool configured = configure(scenario, &error);
    if (configured && build_model(scenario, arguments->seed, &error)) {
        note_bound(scenario->model);
        note_overlap(scenario);
        return EXIT_SUCCESS;
    }
    log_error("%s", error.text);
    return !configured || site_is_generated(arguments->site) ? EXIT_USAGE : EXIT_FAILURE;
}

void scenario_close(struct scenario *scenario)
{
    drop_model(scenario);
    free(scenario->interferers);
}

bool scenario_reseed(struct scenario *scenario, uint64_t seed)
{
    if (scenario->site->shape != SITE_RANDOM || seed == scenario->site_seed)
        return false;
    drop_model(scenario);
    struct error error;
    const bool built = build_model(scenario, seed, &error);
    assert(built);
    return built;
}

struct trial scenario_trial(const struct scenario *scenario, uint64_t seed)
{
    const struct arguments *const arguments = scenario->arguments;
    struct trial trial = trial_defaults(&scenario->config, seed);
    trial.start = arguments->start;
    trial.churn_per_s = arguments->churn_per_s;
    trial.duration_s = arguments->duration_s;
    trial.timeout_s = arguments->timeout_s;
    if (!isnan(arguments->scan_time_s))
        trial.scan_time_s = arguments->scan_time_s;
    if (!isnan(arguments->switch_delay_s))
        trial.switch_delay_s = arguments->switch_delay_s;
    return trial;
}

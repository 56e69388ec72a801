#include <stdlib.h>
#include <sys/stat.h>

#include "common/file.h"
#include "common/key.h"
#include "common/log.h"
#include "common/memory.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/output/cluster_config.h"
#include "tools/ddfalab/output/file_names.h"
#include "tools/ddfalab/output/folder.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/output/shell.h"

#define KEY_NAME "ddfa.key"
#define DEPLOY_FOLDER SYSCONFDIR "/ddfa"

struct export_job {
    const struct scenario *scenario;
    const char *folder;
    struct stem *stems;
    bool with_key, key_kept;
};

static bool exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

static bool check_vacant(const struct export_job *job, const char *suffix, struct error *error)
{
    bool vacant = true;
    for (uint32_t i = 0; vacant && i < job->scenario->site->count; i++) {
        char *const path = xasprintf("%s/%s.%s", job->folder, job->stems[i].text, suffix);
        vacant = !exists(path) ||
                 fail(error,
                      "%s exists, so nothing was written; choose another folder, or add --force to replace the "
                      "configuration files and keep the key",
                      path);
        free(path);
    }
    return vacant;
}

/* Hosts may already run with a key that is there, and a new one would cut them off. */
static bool provide_key(struct export_job *job, struct error *error)
{
    char *const path = xasprintf("%s/" KEY_NAME, job->folder);
    struct key key;
    job->key_kept = exists(path);
    const bool provided =
        job->key_kept ? key_load(path, &key, error) : file_replace(path, key_generate().line, 0600, error);
    free(path);
    return provided;
}

static bool write_configs(const struct export_job *job, struct error *error)
{
    const struct scenario *const scenario = job->scenario;
    struct settings settings = {0};
    settings_add_all(&settings, (const char *const *)scenario->arguments->settings, scenario->arguments->setting_count);
    if (job->with_key)
        settings_add(&settings, "multicast.key_file=" KEY_NAME);

    struct meter meter = meter_start();
    bool written = cluster_links_write(scenario->site, job->folder, job->stems, error);
    for (uint32_t i = 0; written && i < scenario->site->count; i++) {
        const uint8_t band = scenario->site->clusters[i].band;
        meter_show(&meter, "writing file %u of %u", i + 1, scenario->site->count);
        written = model_is_fixed(scenario->model, i) ||
                  cluster_config_write(scenario->model, i, band, &settings, job->folder, job->stems[i].text, error);
    }
    meter_clear(&meter);
    settings_free(&settings);
    return written;
}

static void print_what_is_missing(const struct config *config)
{
    if (config->radio.type == RADIO_MULTICAST && !config_given(config, "multicast.interface"))
        printf("\nThese files use the interface lo, so daemons on different hosts will not hear each\n"
               "other. For that, export again with --force --set multicast.interface=NAME.\n");
    if (config->radio.type == RADIO_WIFI)
        printf("\nWi-Fi also needs the systemd drop-in wifi.conf; docs/wifi.md has the steps.\n");
    if (config->radio.type == RADIO_WIFI && !*config->wifi.interface)
        printf("ddfad will not start without wifi.interface. Add it to each file, or export again\n"
               "with --force --set wifi.interface=NAME.\n");
    if (config->radio.type == RADIO_EXEC && !*config->exec.scan_command)
        printf("\nddfad will not start without exec.scan_command and exec.switch_command. Add them to\n"
               "each file, or export again with --force and a --set for each.\n");
}

static void print_next_steps(const struct export_job *job)
{
    const struct scenario *const scenario = job->scenario;
    const char *stem = "NAME";
    uint32_t count = 0;
    for (uint32_t i = 0; i < scenario->site->count; i++)
        if (!model_is_fixed(scenario->model, i) && count++ == 0)
            stem = job->stems[i].text;
    char *const folder = shell_word(job->folder);
    printf("Wrote %u configuration file%s to %s%s.\n\n", count, count == 1 ? "" : "s", folder,
           !job->with_key  ? ""
           : job->key_kept ? ", and kept the key " KEY_NAME " there"
                           : ", with a new key, " KEY_NAME);
    free(folder);
    printf("Copy each host its own files, and start the daemon there as root. For the first:\n");
    printf("  install -D -m 644 %s.conf " DEPLOY_FOLDER "/ddfad.conf\n", stem);
    if (!site_has_positions(scenario->site))
        printf("  install -m 644 %s.links " DEPLOY_FOLDER "/\n", stem);
    if (job->with_key)
        printf("  install -m 600 " KEY_NAME " " DEPLOY_FOLDER "/\n");
    printf("  ddfad --check && systemctl enable --now ddfad\n");
    print_what_is_missing(&scenario->config);
}

int command_export(struct scenario *scenario)
{
    const struct config *const config = &scenario->config;
    struct export_job job = {.scenario = scenario,
                             .folder = scenario->arguments->out,
                             .stems = stems_choose(scenario->site, STEM_LENGTH_MAX),
                             .with_key =
                                 config->radio.type == RADIO_MULTICAST && !config_given(config, "multicast.key_file")};
    struct error error;
    const bool may_write =
        scenario->arguments->force || (check_vacant(&job, "conf", &error) &&
                                       (site_has_positions(scenario->site) || check_vacant(&job, "links", &error)));
    const bool written = may_write && folder_make(job.folder, &error) && (!job.with_key || provide_key(&job, &error)) &&
                         write_configs(&job, &error);
    if (written)
        print_next_steps(&job);
    else
        log_error("%s", error.text);
    free(job.stems);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

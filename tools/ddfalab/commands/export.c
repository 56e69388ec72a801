#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/file.h"
#include "common/key.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/output/cluster_config.h"
#include "tools/ddfalab/output/export_changes.h"
#include "tools/ddfalab/output/file_names.h"
#include "tools/ddfalab/output/folder.h"
#include "tools/ddfalab/output/meter.h"
#include "tools/ddfalab/output/shell.h"

#define KEY_NAME "ddfa.key"
#define DEPLOY_FOLDER SYSCONFDIR "/ddfa"

struct export_job {
    const struct scenario *scenario;
    const char *folder;
    struct stem *stems; /* by emitter */
    struct export_file *files;
    size_t file_count, file_capacity;
    bool emulated, with_key, key_kept;
};

static bool exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

static bool check_interferers(const struct scenario *scenario, struct error *error)
{
    for (uint32_t i = 0; i < scenario->arguments->interferer_count; i++) {
        const char *const spec = scenario->arguments->interferers[i];
        if (scenario->config.radio.type != RADIO_MULTICAST)
            return fail(
                error,
                "--interferer %.120s: only the multicast radio can be jammed by a daemon; leave it out, or use sim",
                spec);
        if (!interferer_is_steady(&scenario->interferers[i]))
            return fail(error,
                        "--interferer %.120s: export writes only a steady jammer; leave out from, on, off and hop, and "
                        "start and stop its daemon yourself",
                        spec);
    }
    return true;
}

static struct stem *choose_stems(const struct model *model)
{
    struct stem *const stems =
        xreallocarray(stems_choose(model->site, STEM_LENGTH_MAX), model->emitter_count, sizeof *stems);
    for (uint32_t i = model->cluster_count; i < model->emitter_count; i++) {
        char *const stem = stems[i].text;
        text_copy(stem, sizeof stems[i].text, interferer_name(i - model->cluster_count).text);
        /* No cluster's stem has a plus sign. */
        for (uint32_t cluster = 0; cluster < model->cluster_count; cluster++)
            if (strcmp(stems[cluster].text, stem) == 0)
                stem[strcspn(stem, "-")] = '+';
    }
    return stems;
}

/* Takes over text, and fails if that is NULL. */
static bool add_file(struct export_job *job, uint32_t emitter, const char *suffix, char *text)
{
    job->files = xgrow(job->files, job->file_count, &job->file_capacity, sizeof *job->files);
    struct export_file *const file = &job->files[job->file_count++];
    file->name = xasprintf("%s.%s", job->stems[emitter].text, suffix);
    file->text = text;
    return text != NULL;
}

static bool add_config(struct export_job *job, uint32_t emitter, struct error *error)
{
    const struct scenario *const scenario = job->scenario;
    const struct model *const model = scenario->model;
    struct settings settings = {0};
    settings_add_all(&settings, (const char *const *)scenario->arguments->settings, scenario->arguments->setting_count);
    if (job->with_key)
        settings_add(&settings, "multicast.key_file=" KEY_NAME);
    const bool jams = emitter >= model->cluster_count;
    if (jams) {
        /* A jammer is a daemon for which its band is always good enough, and which has no members to tell. */
        settings_add(&settings, "cluster.initial_band=%u",
                     model->bands.numbers[model->interferers[emitter - model->cluster_count].band]);
        settings_add(&settings, "allocator.good_enough=%gdBm", POWER_MAX_DBM);
        if (*scenario->config.daemon.hook_command)
            settings_add(&settings, "daemon.hook_command=");
    }
    const uint8_t band = jams ? 0 : scenario->site->clusters[emitter].band;
    char *const text =
        cluster_config_text(model, emitter, band, &settings, job->emulated ? job->stems[emitter].text : NULL, error);
    settings_free(&settings);
    return add_file(job, emitter, "conf", text);
}

static bool compose_files(struct export_job *job, struct error *error)
{
    const struct model *const model = job->scenario->model;
    char **const links = job->emulated ? cluster_links_texts(model->site) : NULL;
    bool composed = true;
    for (uint32_t i = 0; i < model->emitter_count; i++) {
        const bool ours = i >= model->cluster_count || !model_is_fixed(model, i);
        composed = composed && (!ours || add_config(job, i, error));
        /* A site with links has no interferers. */
        if (links && ours)
            add_file(job, i, "links", links[i]);
        else if (links)
            free(links[i]);
    }
    free(links);
    return composed;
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

static bool write_files(const struct export_job *job, struct error *error)
{
    struct meter meter = meter_start();
    bool written = true;
    for (size_t i = 0; written && i < job->file_count; i++) {
        meter_show(&meter, "writing file %zu of %zu", i + 1, job->file_count);
        written = cluster_file_write(job->folder, job->files[i].name, job->files[i].text, error);
    }
    meter_clear(&meter);
    return written;
}

static void print_changes(const struct export_changes *changes, bool made, FILE *out)
{
    if (changes->existing > 0 && !*changes->changed)
        fprintf(out, "The files that %s there already %s these very settings.\n\n", made ? "were" : "are",
                made ? "had" : "have");
    else if (changes->existing > 0)
        fprintf(
            out,
            "%s\n%s\nAn export keeps nothing from the files that it replaces. To keep the bands or a\n"
            "setting, give its --bands or --set again.\n\n",
            made ? "Compared with the files that were there:" : "With --force, this would change:", changes->changed);
    if (*changes->leftover)
        fprintf(out,
                "These files are not part of this site, and were left as they are. If a host is\n"
                "gone, stop its daemon and delete its files:\n%s\n",
                changes->leftover);
}

static void print_what_is_missing(const struct config *config)
{
    if (config->radio.type == RADIO_MULTICAST && !config_given(config, "multicast.interface"))
        printf("\nThese files use the interface lo, so daemons on different hosts will not hear each\n"
               "other. For that, repeat this command with --force --set multicast.interface=NAME.\n");
    if (config->radio.type == RADIO_WIFI)
        printf("\nWi-Fi also needs the systemd drop-in wifi.conf; docs/wifi.md has the steps.\n"
               "Each daemon starts on the channel that its access point is on. To start from a\n"
               "plan, set the plan's channels on the access points first.\n");
    if (config->radio.type == RADIO_WIFI && !*config->wifi.interface)
        printf("ddfad will not start without wifi.interface. Add it to each file, or repeat this\n"
               "command with --force --set wifi.interface=NAME.\n");
    if (config->radio.type == RADIO_EXEC && !*config->exec.scan_command)
        printf("\nddfad will not start without exec.scan_command and exec.switch_command. Add them to\n"
               "each file, or repeat this command with --force and a --set for each.\n");
}

static void print_next_steps(const struct export_job *job, const struct export_changes *changes)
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
    print_changes(changes, true, stdout);
    printf("Copy each host its own files, and start the daemon there as root. For the first:\n");
    printf("  install -D -m 644 %s.conf " DEPLOY_FOLDER "/ddfad.conf\n", stem);
    if (job->emulated && !site_has_positions(scenario->site))
        printf("  install -m 644 %s.links " DEPLOY_FOLDER "/\n", stem);
    if (job->with_key)
        printf("  install -m 600 " KEY_NAME " " DEPLOY_FOLDER "/\n");
    printf("  ddfad --check && systemctl enable --now ddfad\n");
    for (uint32_t i = scenario->model->cluster_count; i < scenario->model->emitter_count; i++)
        printf("\n%s.conf is a jammer on band %u. It jams while a daemon runs with that file and\nthe key, on any host "
               "of the site's network.\n",
               job->stems[i].text,
               scenario->model->bands.numbers[scenario->interferers[i - scenario->model->cluster_count].band]);
    print_what_is_missing(&scenario->config);
}

static bool deliver(struct export_job *job, struct error *error)
{
    struct export_changes changes = export_changes_find(job->folder, job->files, job->file_count);
    bool written = false;
    if (changes.existing > 0 && !job->scenario->arguments->force) {
        print_changes(&changes, false, stderr);
        error_format(error,
                     "%s already holds %zu of these files, so nothing was written; choose another folder, or add "
                     "--force to replace them and keep the key",
                     job->folder, changes.existing);
    } else {
        written =
            folder_make(job->folder, error) && (!job->with_key || provide_key(job, error)) && write_files(job, error);
    }
    if (written)
        print_next_steps(job, &changes);
    export_changes_free(&changes);
    return written;
}

int command_export(struct scenario *scenario)
{
    const struct config *const config = &scenario->config;
    struct error error;
    if (!check_interferers(scenario, &error)) {
        log_error("%s", error.text);
        return EXIT_USAGE;
    }
    const bool emulated = config->radio.type == RADIO_MULTICAST;
    struct export_job job = {.scenario = scenario,
                             .folder = scenario->arguments->out,
                             .stems = choose_stems(scenario->model),
                             .emulated = emulated,
                             .with_key = emulated && !config_given(config, "multicast.key_file")};
    const bool written = compose_files(&job, &error) && deliver(&job, &error);
    if (!written)
        log_error("%s", error.text);
    for (size_t i = 0; i < job.file_count; i++) {
        free(job.files[i].name);
        free(job.files[i].text);
    }
    free(job.files);
    free(job.stems);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

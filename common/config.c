#include "common/config.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/config_file.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"

#define FILE_LIMIT_BYTES ((size_t)1 << 20)

struct loader {
    struct config *config;
    const char *path;
};

static size_t row_of(const char *name)
{
    struct error ignored;
    const struct option_spec *const option = option_find(name, &ignored);
    assert(option);
    return (size_t)(option - options);
}

bool config_given(const struct config *config, const char *name)
{
    return config->given >> row_of(name) & 1;
}

unsigned config_line_of(const struct config *config, const char *text)
{
    const size_t length = strcspn(text, " :");
    for (size_t i = 0; i < option_count; i++)
        if (strncmp(options[i].name, text, length) == 0 && !options[i].name[length])
            return config->line_of[i];
    return 0;
}

static bool set_option(struct loader *loader, const struct option_spec *option, const char *value, unsigned line,
                       struct error *error)
{
    loader->config->given |= UINT64_C(1) << (option - options);
    loader->config->line_of[option - options] = line;
    return option_parse(option, value, loader->config, error);
}

static bool on_file_entry(void *context, const char *name, const char *value, unsigned line, struct error *error)
{
    struct loader *const loader = context;
    const struct option_spec *const option = option_find(name, error);
    if (!option)
        return false;
    if (loader->config->line_of[option - options])
        return fail(error, "%s is already set on line %u; remove one of the two", option->name,
                    loader->config->line_of[option - options]);

    const char *const slash = strrchr(loader->path, '/');
    if (option->type != OPTION_PATH || !slash || !*value || *value == '/' || strcmp(value, "none") == 0)
        return set_option(loader, option, value, line, error);
    char *const beside = xasprintf("%.*s/%s", (int)(slash - loader->path), loader->path, value);
    const bool set = set_option(loader, option, beside, line, error);
    free(beside);
    return set;
}

static bool apply_setting(struct loader *loader, const char *setting, struct error *error)
{
    char *const copy = xstrdup(setting);
    const char *value = NULL;
    const struct option_spec *const option = option_split(copy, &value, error);
    const bool set = option && set_option(loader, option, value, 0, error);
    free(copy);
    return set || fail_in(error, "--set");
}

static void apply_defaults(struct config *config)
{
    for (size_t i = 0; i < option_count; i++) {
        if (config->given >> i & 1)
            continue;
        const char *const special = options[i].radio_fallback[config->radio.type];
        struct error error;
        const bool valid = option_parse(&options[i], special ? special : options[i].fallback, config, &error);
        assert(valid);
        (void)valid;
    }
    if (!*config->cluster.name) {
        char host[CLUSTER_NAME_SIZE] = "";
        gethostname(host, sizeof host - 1);
        text_printable(config->cluster.name, sizeof config->cluster.name, host);
    }
}

struct allocator_config config_allocator(const struct config *config, const struct band_list *bands)
{
    struct allocator_config allocator = config->allocator;
    for (size_t i = 0; i < BANDS_MAX; i++)
        allocator.bias_db[i] = i < bands->count ? config->bias_db[bands->numbers[i]] : 0;
    return allocator;
}

/* key names a band, or 0 for none; instead is its word for none. */
static bool is_listed(const struct band_list *bands, const char *key, uint8_t band, const char *instead,
                      struct error *error)
{
    return !band || !bands->count || band_list_index(bands, band) != NO_BAND ||
           fail(error, "%s = %u is not among the bands; give one of %s, or %s", key, band, band_list_format(bands).text,
                instead);
}

/* Checks keys against each other. Returns the name of the one at fault, or NULL. */
static const char *find_conflict(const struct config *config, struct error *error)
{
    const struct cluster_config *const cluster = &config->cluster;
    if (cluster->bands.count == 0 && config->radio.type != RADIO_WIFI) {
        error_format(error, "cluster.bands = auto works only with radio.type = wifi; list the bands, such as 1-4");
        return "cluster.bands";
    }
    if (!is_listed(&cluster->bands, "cluster.initial_band", cluster->initial_band, "auto", error))
        return "cluster.initial_band";
    if (!is_listed(&cluster->bands, "cluster.fallback_band", cluster->fallback_band, "none", error))
        return "cluster.fallback_band";
    for (unsigned band = 1; band < BAND_NUMBERS && cluster->bands.count; band++) {
        if (config->bias_db[band] != 0 && band_list_index(&cluster->bands, (uint8_t)band) == NO_BAND) {
            error_format(error, "allocator.bias names band %u, which is not among the bands; name some of %s", band,
                         band_list_format(&cluster->bands).text);
            return "allocator.bias";
        }
    }
    const struct allocator_config *const allocator = &config->allocator;
    if (allocator->max_scan_interval_s > 0 && allocator->max_scan_interval_s < allocator->scan_interval_s) {
        error_format(error, "allocator.max_scan_interval = %gs is below scan_interval; give at least %gs, or auto",
                     allocator->max_scan_interval_s, allocator->scan_interval_s);
        return "allocator.max_scan_interval";
    }
    const struct multicast_config *const multicast = &config->multicast;
    if (multicast->cells && *config->links_file) {
        error_format(error, "multicast.cells needs positions, and channel.links_file has none; remove one of the two");
        return "multicast.cells";
    }
    if (multicast->cells && config->channel.range_m == 0) {
        error_format(error, "multicast.cells needs channel.range, which is the width of a cell; set it, such as 200m");
        return "multicast.cells";
    }
    if (config->radio.type == RADIO_MULTICAST && multicast->dwell_s <= multicast->burst_interval_s) {
        error_format(error,
                     "multicast.dwell = %gs is not longer than multicast.burst_interval = %gs, so scans would miss "
                     "clusters; make the dwell about three times the interval",
                     multicast->dwell_s, multicast->burst_interval_s);
        return config_given(config, "multicast.dwell") ? "multicast.dwell" : "multicast.burst_interval";
    }
    return NULL;
}

bool config_load_text(struct config *config, const char *text, const struct config_source *source, struct error *error)
{
    memset(config, 0, sizeof *config);
    struct loader loader = {.config = config, .path = source->path ? source->path : "configuration"};
    unsigned line = 0;
    if (!config_file_parse(text, on_file_entry, &loader, &line, error))
        return fail_in(error, "%s:%u", loader.path, line);
    for (size_t i = 0; i < source->setting_count; i++)
        if (!apply_setting(&loader, source->settings[i], error))
            return false;
    apply_defaults(config);
    config->allocator = config_allocator(config, &config->cluster.bands);

    const char *const culprit = find_conflict(config, error);
    if (culprit && config_line_of(config, culprit))
        return fail_in(error, "%s:%u", loader.path, config_line_of(config, culprit));
    return !culprit;
}

bool config_load(struct config *config, const struct config_source *source, struct error *error)
{
    char *const text = source->path ? file_read_text(source->path, FILE_LIMIT_BYTES, error) : xstrdup("");
    const bool loaded = text && config_load_text(config, text, source, error);
    free(text);
    return loaded;
}

#include "tools/ddfalab/output/cluster_config.h"

#include <csv.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/config_file.h"
#include "common/memory.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/output/text_stream.h"
#include "tools/ddfalab/sites/numbers.h"

void settings_add(struct settings *settings, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *const item = xcalloc(size, 1);
    va_start(values, format);
    vsnprintf(item, size, format, values);
    va_end(values);
    settings->items = xgrow(settings->items, settings->count, &settings->capacity, sizeof *settings->items);
    settings->items[settings->count++] = item;
}

void settings_add_all(struct settings *settings, const char *const *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        settings_add(settings, "%s", items[i]);
}

void settings_free(struct settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        free(settings->items[i]);
    free(settings->items);
    *settings = (struct settings){0};
}

/* Keeps each setting's value, quoted for a file, at its row of the option table. */
static bool take_values(const struct settings *settings, char **values, struct error *error)
{
    bool known = true;
    for (size_t i = 0; known && i < settings->count; i++) {
        char *const copy = xstrdup(settings->items[i]);
        const char *value = NULL;
        const struct option_spec *const option = option_split(copy, &value, error);
        known = option != NULL;
        if (known) {
            free(values[option - options]);
            values[option - options] = config_file_quote(value);
        }
        free(copy);
    }
    return known;
}

static struct settings own_settings(const struct model *model, uint32_t emitter, uint8_t band, const char *stem)
{
    const bool is_cluster = emitter < model->cluster_count;
    const struct position position = model->emitters[emitter].position;
    const double power_dbm = is_cluster ? model->site->clusters[emitter].tx_power_dbm
                                        : model->interferers[emitter - model->cluster_count].power_dbm;
    struct settings own = {0};
    if (is_cluster)
        settings_add(&own, "cluster.name=%s", model->site->clusters[emitter].name);
    else
        settings_add(&own, "cluster.name=%s", interferer_name(emitter - model->cluster_count).text);
    settings_add(&own, "cluster.bands=%s", band_list_format(&model->bands).text);
    if (band_list_index(&model->bands, band) != NO_BAND)
        settings_add(&own, "cluster.fallback_band=%u", band);
    if (!stem)
        return own;
    if (!isnan(power_dbm))
        settings_add(&own, "cluster.tx_power=%sdBm", number_exact(power_dbm).text);
    if (!site_has_positions(model->site))
        settings_add(&own, "channel.links_file=%s.links", stem);
    else if (position.z_m == 0)
        settings_add(&own, "cluster.position=%s, %s", number_exact(position.x_m).text, number_exact(position.y_m).text);
    else
        settings_add(&own, "cluster.position=%s, %s, %s", number_exact(position.x_m).text,
                     number_exact(position.y_m).text, number_exact(position.z_m).text);
    return own;
}

static void print_values(char *const *values, FILE *out)
{
    const char *previous = "";
    for (size_t i = 0; i < option_count; i++) {
        const char *const name = options[i].name;
        const size_t length = strcspn(name, ".");
        if (!values[i])
            continue;
        if (strncmp(name, previous, length + 1) != 0)
            fprintf(out, "%s[%.*s]\n", *previous ? "\n" : "", (int)length, name);
        fprintf(out, "%s = %s\n", name + length + 1, values[i]);
        previous = name;
    }
}

bool cluster_file_write(const char *folder, const char *name, const char *text, struct error *error)
{
    char *const path = xasprintf("%s/%s", folder, name);
    FILE *const out = fopen(path, "we");
    const bool complete = out && fputs(text, out) >= 0;
    const bool written =
        (out && fclose(out) == 0 && complete) || fail(error, "cannot write %s: %s", path, strerror(errno));
    free(path);
    return written;
}

static bool write_as(const char *folder, const char *stem, const char *suffix, const char *text, struct error *error)
{
    char *const name = xasprintf("%s.%s", stem, suffix);
    const bool written = cluster_file_write(folder, name, text, error);
    free(name);
    return written;
}

char *cluster_config_text(const struct model *model, uint32_t emitter, uint8_t band, const struct settings *settings,
                          const char *stem, struct error *error)
{
    char **const values = xcalloc(option_count, sizeof *values);
    struct settings own = own_settings(model, emitter, band, stem);
    char *text = NULL;
    if (take_values(settings, values, error) && take_values(&own, values, error)) {
        struct text_stream stream;
        text_stream_open(&stream);
        print_values(values, stream.out);
        text = text_stream_close(&stream);
    }
    for (size_t i = 0; i < option_count; i++)
        free(values[i]);
    free(values);
    settings_free(&own);
    return text;
}

bool cluster_config_write(const struct model *model, uint32_t emitter, uint8_t band, const struct settings *settings,
                          const char *folder, const char *stem, struct error *error)
{
    char *const text = cluster_config_text(model, emitter, band, settings, stem, error);
    const bool written = text && write_as(folder, stem, "conf", text, error);
    free(text);
    return written;
}

static int compare_by_receiver(const void *a, const void *b)
{
    const struct link *const first = a, *const second = b;
    if (first->receiver != second->receiver)
        return first->receiver < second->receiver ? -1 : 1;
    return (first->sender > second->sender) - (first->sender < second->sender);
}

static void print_link(const struct site *site, const struct link *link, FILE *out)
{
    const char *const from = site->clusters[link->sender].name, *const to = site->clusters[link->receiver].name;
    csv_fwrite(out, from, strlen(from));
    fputc(',', out);
    csv_fwrite(out, to, strlen(to));
    fprintf(out, ",%.15g\n", to_db(link->gain));
}

char **cluster_links_texts(const struct site *site)
{
    if (site_has_positions(site))
        return NULL;
    struct link *const links = xcalloc(site->link_count, sizeof *links);
    for (size_t i = 0; i < site->link_count; i++)
        links[i] = site->links[i];
    qsort(links, site->link_count, sizeof *links, compare_by_receiver);
    char **const texts = xcalloc(site->count, sizeof *texts);
    size_t next = 0;
    for (uint32_t i = 0; i < site->count; i++) {
        struct text_stream stream;
        text_stream_open(&stream);
        fputs("src,dst,rssi\n", stream.out);
        for (; next < site->link_count && links[next].receiver == i; next++)
            if (links[next].gain > 0)
                print_link(site, &links[next], stream.out);
        texts[i] = text_stream_close(&stream);
    }
    free(links);
    return texts;
}

bool cluster_links_write(const struct site *site, const char *folder, const struct stem *stems, struct error *error)
{
    char **const texts = cluster_links_texts(site);
    bool written = true;
    for (uint32_t i = 0; texts && i < site->count; i++) {
        written = written && write_as(folder, stems[i].text, "links", texts[i], error);
        free(texts[i]);
    }
    free(texts);
    return written;
}

/* The files that make a real ddfad play one emitter of a model. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tools/ddfalab/model/model.h"
#include "tools/ddfalab/output/file_names.h"

/* Settings as "section.key=value". Of two for one key the later wins. */
struct settings {
    char **items;
    size_t count, capacity;
};

void settings_add(struct settings *settings, const char *format, ...) __attribute__((format(printf, 2, 3)));
void settings_add_all(struct settings *settings, const char *const *items, size_t count);
void settings_free(struct settings *settings);

/* The text of stem.conf, to be freed, with the emitter's name, position, power and the bands; NULL for a bad setting.
 * band, unless it is 0, is the one to start on while none is saved. Each of the settings is added unless the emitter
 * has its own value. For a site without positions, the file refers to stem.links. stem is NULL for a real radio,
 * which has no use for a position, a power or links. */
char *cluster_config_text(const struct model *model, uint32_t emitter, uint8_t band, const struct settings *settings,
                          const char *stem, struct error *error);

/* For each cluster, the text of stem.links: the links that end at it. The array and each text are to be freed. NULL for
 * a site with positions. */
char **cluster_links_texts(const struct site *site);

bool cluster_file_write(const char *folder, const char *name, const char *text, struct error *error);

/* These write those texts to folder. */
bool cluster_config_write(const struct model *model, uint32_t emitter, uint8_t band, const struct settings *settings,
                          const char *folder, const char *stem, struct error *error);
bool cluster_links_write(const struct site *site, const char *folder, const struct stem *stems, struct error *error);

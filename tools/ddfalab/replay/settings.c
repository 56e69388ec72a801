#include "tools/ddfalab/replay/settings.h"

#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/option_format.h"
#include "common/record.h"
#include "common/text.h"

/* NULL with the error set, unless the setting is well formed. */
static const struct option_spec *parse_setting(const char *setting, struct error *error)
{
    char *const copy = xstrdup(setting);
    const char *value = NULL;
    const struct option_spec *const option = option_split(copy, &value, error);
    struct config scratch;
    const bool valid = option && option_parse(option, value, &scratch, error);
    free(copy);
    return valid ? option : NULL;
}

bool replay_request_check(const struct replay_request *request, struct error *error)
{
    for (size_t i = 0; i < request->setting_count; i++) {
        const struct option_spec *const option = parse_setting(request->settings[i], error);
        if (!option)
            return fail_in(error, "--set");
        if (!record_key_steers_node(option->name))
            return fail(error,
                        "--set: a replay cannot change %s, since the readings are already made; it can change the "
                        "keys of allocator, and cluster.bands, cluster.initial_band and cluster.fallback_band",
                        option->name);
    }
    return true;
}

/* Puts those that the node needs in list, to be freed. */
static bool list_recorded(json_t *recorded, char **list, size_t *count, struct notes *notes, struct error *error)
{
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach (recorded, name, value) {
        if (!record_key_steers_node(name) && strcmp(name, "radio.type") != 0)
            continue;
        if (!option_find(name, error)) {
            notes_add(notes, NOTE_SETTING, "This ddfalab does not know the recorded setting %.60s, and ignores it",
                      name);
            continue;
        }
        list[(*count)++] = xasprintf("%s=%s", name, json_string_value(value));
        if (!parse_setting(list[*count - 1], error))
            return false;
    }
    return true;
}

static bool load(struct config *config, char *const *list, size_t count, struct error *error)
{
    return config_load(config, &(struct config_source){NULL, (const char *const *)list, count}, error);
}

bool replay_settings_load(struct replay_settings *settings, json_t *recorded, const struct replay_request *request,
                          struct notes *notes, struct error *error)
{
    char **const list = xcalloc(json_object_size(recorded) + request->setting_count + 1, sizeof *list);
    size_t count = 0;
    bool loaded =
        (list_recorded(recorded, list, &count, notes, error) && load(&settings->recorded, list, count, error)) ||
        fail_in(error, "a recorded setting is damaged");
    if (!request->keep_dry_run)
        list[count++] = xstrdup("radio.dry_run=no");
    settings->narrows_bands = false;
    for (size_t i = 0; i < request->setting_count; i++) {
        struct error ignored;
        const struct option_spec *const option = parse_setting(request->settings[i], &ignored);
        settings->narrows_bands |= option && option->type == OPTION_BANDS;
        list[count++] = xstrdup(request->settings[i]);
    }
    loaded = loaded && (load(&settings->replayed, list, count, error) ||
                        fail_in(error, "--set does not fit the recorded settings"));
    while (count > 0)
        free(list[--count]);
    free(list);
    return loaded;
}

void replay_settings_compare(const struct replay_settings *settings, json_t *changes)
{
    for (const struct option_spec *option = options; option < options + option_count; option++) {
        if (!record_key_steers_node(option->name))
            continue;
        const struct option_text recorded = option_format(option, &settings->recorded),
                                 replayed = option_format(option, &settings->replayed);
        if (strcmp(recorded.text, replayed.text) != 0)
            json_object_set_new(changes, option->name,
                                json_pack("{ss ss}", "recorded", recorded.text, "replayed", replayed.text));
    }
}

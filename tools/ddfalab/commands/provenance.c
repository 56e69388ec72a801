#include "tools/ddfalab/commands/provenance.h"

#include <assert.h>
#include <string.h>

#include "common/json.h"
#include "common/option_format.h"

/* Some defaults depend on the type of radio, so they are those of config's type. Only the type itself is not. */
static struct config defaults_for(const struct config *config)
{
    char type[64];
    snprintf(type, sizeof type, "radio.type=%s", radio_type_names[config->radio.type]);
    const char *const settings[] = {type};
    struct config defaults;
    struct error error;
    const bool loaded = config_load(&defaults, &(struct config_source){NULL, settings, 1}, &error);
    assert(loaded);
    (void)loaded;
    defaults.radio.type = RADIO_MULTICAST;
    return defaults;
}

static json_t *describe_settings(const struct config *config)
{
    const struct config defaults = defaults_for(config);
    json_t *const settings = json_object();
    for (const struct option_spec *option = options; option < options + option_count; option++) {
        if (!config_given(config, option->name))
            continue;
        const struct option_text value = option_format(option, config);
        /* Wi-Fi channels leak as their masks say unless this key is given, so there even "none" is a change. */
        const bool always = config->radio.type == RADIO_WIFI && option->type == OPTION_LEAKAGE;
        if (always || strcmp(value.text, option_format(option, &defaults).text) != 0)
            json_object_set_new(settings, option->name, json_text(value.text));
    }
    return settings;
}

json_t *provenance_describe(const struct arguments *arguments, const struct config *config)
{
    json_t *const words = json_array();
    for (size_t i = 0; i < arguments->option_count; i++)
        json_array_append_new(words, json_text(arguments->options[i]));
    return json_pack("{ss so so}", "version", PACKAGE_VERSION, "settings", describe_settings(config), "options", words);
}

#include "daemon/setup.h"

#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/control.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/hook.h"
#include "daemon/radio/registry.h"
#include "daemon/service/metrics_server.h"

/* The file of that name in the first folder that a variable of systemd's lists; empty if the variable is not set. */
static void path_from_systemd(char path[CONFIG_TEXT_SIZE], const char *variable, const char *name)
{
    const char *const folders = getenv(variable);
    *path = '\0';
    if (folders && *folders)
        text_append(path, CONFIG_TEXT_SIZE, "%.*s/%s", (int)strcspn(folders, ":"), folders, name);
}

static void choose_socket(char path[CONFIG_TEXT_SIZE])
{
    path_from_systemd(path, "RUNTIME_DIRECTORY", CONTROL_SOCKET_NAME);
    if (*path)
        return;
    char *const own = geteuid() == 0 ? NULL : control_user_socket();
    text_copy(path, CONFIG_TEXT_SIZE, own ? own : CONTROL_SERVICE_FOLDER "/" CONTROL_SOCKET_NAME);
    free(own);
}

static void complete(struct config *config)
{
    if (!*config->daemon.socket)
        choose_socket(config->daemon.socket);
    if (!*config->daemon.state_file)
        path_from_systemd(config->daemon.state_file, "STATE_DIRECTORY", "state.json");
    else if (strcmp(config->daemon.state_file, "none") == 0)
        *config->daemon.state_file = '\0';
}

static bool find_group(const char *name, gid_t *group, struct error *error)
{
    uint64_t number = 0;
    const struct group *const entry = *name ? getgrnam(name) : NULL;
    if (!*name)
        *group = (gid_t)-1;
    else if (entry)
        *group = entry->gr_gid;
    else if (parse_unsigned(name, &number) && number < (gid_t)-1)
        *group = (gid_t)number;
    else
        return fail(error, "daemon.control_group = \"%s\" is not a group on this host; add it, or give its number",
                    name);
    return true;
}

static bool check(struct setup *setup, struct error *error)
{
    const struct config *const config = &setup->config;
    const struct radio_ops *const ops = radio_ops_for(config->radio.type, error);
    struct sockaddr_un address;
    if (!ops || (config->radio.listen_only && ops->discover && !ops->discover(&setup->config, error)) ||
        !ops->check(config, error))
        return false;
    if (config->radio.listen_only)
        return true;
    return find_group(config->daemon.control_group, &setup->control_group, error) && hook_check(config, error) &&
           (control_address(config->daemon.socket, &address, error) || fail_in(error, "daemon.socket")) &&
           (!*config->daemon.metrics_listen || metrics_server_check(config->daemon.metrics_listen, error));
}

/* The one type of radio that reads a key, or RADIO_TYPES if all do. */
static enum radio_type radio_of_key(const char *name)
{
    static const struct {
        const char *prefix;
        enum radio_type type;
    } owners[] = {
        {"channel.noise_floor", RADIO_TYPES},
        {"channel.", RADIO_MULTICAST},
        {"cluster.position", RADIO_MULTICAST},
        {"cluster.tx_power", RADIO_MULTICAST},
        {"multicast.", RADIO_MULTICAST},
        {"exec.", RADIO_EXEC},
        {"wifi.", RADIO_WIFI},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(owners); i++)
        if (strncmp(name, owners[i].prefix, strlen(owners[i].prefix)) == 0)
            return owners[i].type;
    return RADIO_TYPES;
}

/* No error, since one file may serve several types of radio. */
static void warn_of_unused_keys(const struct config *config)
{
    for (enum radio_type type = 0; type < RADIO_TYPES; type++) {
        char names[CONFIG_TEXT_SIZE] = "";
        for (size_t i = 0; i < option_count && type != config->radio.type; i++)
            if (radio_of_key(options[i].name) == type && config_given(config, options[i].name))
                text_append(names, sizeof names, "%s%s", *names ? ", " : "", options[i].name);
        if (*names)
            log_warning("ignoring %s, which only the %s radio reads; radio.type is %s", names, radio_type_names[type],
                        radio_type_names[config->radio.type]);
    }
}

/* Errors that are found after reading start with their key, which leads to the place that set it. */
static void name_the_place(const struct setup *setup, struct error *error)
{
    const unsigned line = config_line_of(&setup->config, error->text);
    if (line)
        error_format_prefix(error, "%s:%u", setup->path, line);
}

struct setup *setup_load(const struct config_source *source, bool listen_only, const struct credentials *at_start,
                         struct error *error)
{
    struct config_source chosen = *source;
    if (!chosen.path && (access(SETUP_DEFAULT_FILE, F_OK) == 0 || errno == EACCES))
        chosen.path = SETUP_DEFAULT_FILE;
    struct setup *const setup = xcalloc(1, sizeof *setup);
    setup->path = chosen.path;
    if (config_load(&setup->config, &chosen, error)) {
        complete(&setup->config);
        setup->credentials = credentials_use(&setup->config, SETUP_FOLDER);
        setup->config.radio.listen_only = listen_only;
        setup->config.radio.dry_run |= listen_only;
        warn_of_unused_keys(&setup->config);
        /* The keys come first, or a new one would be reported as a file that the service may not read. */
        if ((!at_start || credentials_are_current(&setup->credentials, at_start, SETUP_FOLDER, error)) &&
            check(setup, error))
            return setup;
        name_the_place(setup, error);
    }
    free(setup);
    return NULL;
}

#include "tools/ddfactl/fleet/problems.h"

#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/memory.h"

/* A host's settings beyond this many are not compared, so that one reply cannot make the comparison slow. */
#define SETTINGS_MAX 64

/* The member of that name, which is made an empty object, or an empty array, if it is missing. */
static json_t *member(json_t *object, const char *key, json_t *(*make)(void))
{
    if (!json_object_get(object, key))
        json_object_set_new_nocheck(object, key, make());
    return json_object_get(object, key);
}

static void add_own_problems(struct host *host)
{
    const json_t *const status = host->status;
    /* An access point may well have no neighbours. */
    if (strcmp(json_get_text(status, "radio"), "multicast") == 0 && json_get_figure(status, "heard") == 0)
        host_add_problem(host, "deaf", "deaf");
    size_t i = 0;
    const json_t *warning = NULL;
    json_array_foreach (json_object_get(status, "warnings"), i, warning) {
        const char *const code = json_string_value(json_array_get(json_object_get(status, "warning_codes"), i));
        host_add_problem(host, code ? code : "warning", "warning: %s",
                         json_is_string(warning) ? json_string_value(warning) : "");
    }
}

static void add_repeated_names(struct hosts *hosts)
{
    json_t *const holders = json_object();
    for (size_t i = 0; i < hosts->count; i++)
        if (hosts->items[i].status)
            json_array_append_new(member(holders, json_get_text(hosts->items[i].status, "name"), json_array),
                                  json_integer((json_int_t)i));
    for (size_t i = 0; i < hosts->count; i++) {
        struct host *const host = &hosts->items[i];
        const json_t *const same = host->status ? json_object_get(holders, json_get_text(host->status, "name")) : NULL;
        if (json_array_size(same) < 2)
            continue;
        const size_t first = (size_t)json_integer_value(json_array_get(same, 0));
        const size_t other = first != i ? first : (size_t)json_integer_value(json_array_get(same, 1));
        host_add_problem(host, "repeated_name",
                         "same name as %s%s; list each host once, and give each its own file and cluster.name",
                         hosts->items[other].given, json_array_size(same) > 2 ? " and others" : "");
    }
    json_decref(holders);
}

/* What a host must share with its like: an object of texts. */
static json_t *settings_of(const json_t *status)
{
    json_t *const settings = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (json_object_get(status, "site"), name, value)
        if (json_is_string(value) && json_object_size(settings) < SETTINGS_MAX)
            json_object_set(settings, name, value);
    return settings;
}

/* The tallies of the hosts that have the same type of radio in the same part of the spectrum. */
static json_t *tallies_for(json_t *census, const json_t *status)
{
    char *const kind = xasprintf("%s %g", json_get_text(status, "radio"), json_get_figure(status, "spectrum_ghz"));
    json_t *const tallies = member(census, kind, json_object);
    free(kind);
    return tallies;
}

/* A tally holds "votes" by value, the highest number of them as "most", and as "winner" the one value that has that
 * many, or null while several do. */
static void vote(json_t *tally, json_t *value)
{
    json_t *const votes = member(tally, "votes", json_object);
    const json_int_t count = json_integer_value(json_object_get(votes, json_string_value(value))) + 1;
    const json_int_t most = json_integer_value(json_object_get(tally, "most"));
    json_object_set_new(votes, json_string_value(value), json_integer(count));
    if (count >= most) {
        json_object_set_new(tally, "most", json_integer(count));
        json_object_set(tally, "winner", count > most ? value : json_null());
    }
}

static void add_difference(struct host *host, const char *name, const json_t *value, const json_t *winner)
{
    if (json_is_null(winner))
        host_add_problem(host, "differs", "the hosts disagree on %.40s (%.200s here)", name, json_string_value(value));
    else if (!json_equal(value, winner))
        host_add_problem(host, "differs", "%.40s differs from most (%.200s instead of %.200s)", name,
                         json_string_value(value), json_string_value(winner));
}

static void add_differences(struct hosts *hosts)
{
    json_t *const census = json_object(), *const all_settings = json_array();
    const char *name = NULL;
    json_t *value = NULL;
    for (size_t i = 0; i < hosts->count; i++) {
        json_t *const settings = settings_of(hosts->items[i].status);
        json_t *const tallies = tallies_for(census, hosts->items[i].status);
        json_object_foreach (settings, name, value)
            vote(member(tallies, name, json_object), value);
        json_array_append_new(all_settings, settings);
    }
    for (size_t i = 0; i < hosts->count; i++) {
        const json_t *const tallies = tallies_for(census, hosts->items[i].status);
        json_object_foreach (json_array_get(all_settings, i), name, value)
            add_difference(&hosts->items[i], name, value, json_object_get(json_object_get(tallies, name), "winner"));
    }
    json_decref(all_settings);
    json_decref(census);
}

void problems_find(struct hosts *hosts)
{
    for (size_t i = 0; i < hosts->count; i++)
        if (hosts->items[i].status)
            add_own_problems(&hosts->items[i]);
    add_repeated_names(hosts);
    add_differences(hosts);
}

/* ddfactl fleet: one row for each host, from the statuses that they serve over HTTP. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/json.h"
#include "common/text.h"
#include "tools/ddfactl/ddfactl.h"
#include "tools/ddfactl/display.h"
#include "tools/ddfactl/fleet/fetch.h"
#include "tools/ddfactl/fleet/problems.h"
#include "tools/ddfactl/table.h"

/* Long enough for TCP to send a lost first packet again twice. */
#define DEFAULT_TIMEOUT_S 4.0
#define FILE_LIMIT_BYTES ((size_t)16 << 20)

static bool read_hosts(const struct invocation *invocation, struct hosts *hosts, struct error *error)
{
    const char *const path = invocation->hosts_file;
    if (path) {
        char *const text = file_read_text(path, FILE_LIMIT_BYTES, error);
        const bool read = text && hosts_parse(hosts, text, path, error);
        free(text);
        if (!read)
            return false;
    }
    for (char *const *word = invocation->hosts; *word; word++)
        if (!hosts_add(hosts, *word, error))
            return false;
    return hosts->count > 0 || fail(error, "%s lists no hosts; write one HOST or HOST:PORT on each line", path);
}

static void add_interference(struct table *table, const json_t *status)
{
    size_t i = 0;
    const json_t *entry = NULL, *own = NULL;
    json_array_foreach (json_object_get(status, "bands"), i, entry)
        if (json_get_figure(entry, "band") == json_get_figure(status, "band"))
            own = entry;
    if (isnan(json_get_figure(own, "busy_percent")))
        table_add_figure(table, json_get_figure(own, "interference_dbm"), 1, " dBm");
    else
        table_add_figure(table, json_get_figure(own, "busy_percent"), 0, " % busy");
}

/* Without their cures, which would not fit in a row. */
static void add_problems(struct table *table, const json_t *problems)
{
    char text[1000] = "";
    size_t i = 0;
    const json_t *problem = NULL;
    json_array_foreach (problems, i, problem) {
        const char *const sentence = json_string_value(problem);
        text_append(text, sizeof text, "%s%.*s", i ? "; " : "", (int)strcspn(sentence, ";"), sentence);
    }
    table_add_text(table, *text ? text : "none");
}

static void print_table(const struct hosts *hosts)
{
    struct table table = table_begin("llrlrrrll", "host,name,band,state,interference,hears,moves,version,problems");
    for (size_t i = 0; i < hosts->count; i++) {
        const json_t *const status = hosts->items[i].status;
        table_add_text(&table, hosts->items[i].given);
        table_add_text(&table, json_get_text(status, "name"));
        table_add_figure(&table, json_get_figure(status, "band"), 0, "");
        table_add_text(&table, display_mood(status));
        add_interference(&table, status);
        table_add_figure(&table, json_get_figure(status, "heard"), 0, "");
        table_add_figure(&table, json_get_figure(status, "switches"), 0, "");
        table_add_text(&table, json_get_text(status, "version"));
        add_problems(&table, hosts->items[i].problems);
    }
    table_print(&table, stdout);
}

static void print_lines(const struct hosts *hosts)
{
    for (size_t i = 0; i < hosts->count; i++) {
        const struct host *const host = &hosts->items[i];
        json_t *const line = json_pack("{so sO sO sO}", "host", json_text(host->given), "status",
                                       host->status ? host->status : json_null(), "problems", host->problems,
                                       "problem_codes", host->problem_codes);
        json_print_line(line, stdout);
        json_decref(line);
    }
}

static bool report(struct invocation *invocation, struct hosts *hosts, struct error *error)
{
    problems_find(hosts);
    (invocation->json ? print_lines : print_table)(hosts);
    fflush(stdout);
    invocation->reported = true;
    size_t troubled = 0;
    for (size_t i = 0; i < hosts->count; i++)
        troubled += json_array_size(hosts->items[i].problems) > 0;
    return troubled == 0 || fail(error, "%zu of %zu host%s %s a problem", troubled, hosts->count,
                                 hosts->count == 1 ? "" : "s", troubled == 1 ? "has" : "have");
}

bool command_fleet(struct invocation *invocation, struct error *error)
{
    struct hosts hosts = {0};
    const bool healthy =
        read_hosts(invocation, &hosts, error) &&
        fetch_statuses(&hosts, invocation->timeout_s > 0 ? invocation->timeout_s : DEFAULT_TIMEOUT_S, error) &&
        report(invocation, &hosts, error);
    hosts_free(&hosts);
    return healthy;
}

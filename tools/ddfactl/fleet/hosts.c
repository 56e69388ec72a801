#include "tools/ddfactl/fleet/hosts.h"

#include <arpa/inet.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

#define HOSTS_MAX 100000
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"
#define SEPARATORS " \t,;\"'"
#define TITLE_LINES_MAX 5
#define SCHEME "http://"

static bool is_ipv6(const char *text)
{
    char address[INET6_ADDRSTRLEN] = "";
    struct in6_addr parsed;
    const size_t length = strcspn(text, "%");
    const char *const zone = text + length + (text[length] != '\0');
    text_append(address, sizeof address, "%.*s", (int)length, text);
    return length < sizeof address && inet_pton(AF_INET6, address, &parsed) == 1 &&
           !zone[strspn(zone, NAME_CHARACTERS)];
}

/* A resolver would take "9477" or "10.0.7" for an address, which is never what was meant. */
static bool is_name(const char *text)
{
    struct in_addr parsed;
    if (!text[strspn(text, "0123456789.")])
        return inet_pton(AF_INET, text, &parsed) == 1;
    return *text != '-' && !text[strspn(text, NAME_CHARACTERS)];
}

/* text is overwritten. */
static bool split(char *text, struct host *host)
{
    if (strncasecmp(text, SCHEME, strlen(SCHEME)) == 0) {
        text += strlen(SCHEME);
        text[strcspn(text, "/")] = '\0';
    }
    const char *name = text;
    char *port = NULL;
    if (*text == '[') {
        char *const end = strchr(++name, ']');
        if (!end || (end[1] && end[1] != ':'))
            return false;
        *end = '\0';
        port = end[1] ? end + 2 : NULL;
    } else if (!is_ipv6(text)) {
        port = text;
        strsep(&port, ":");
    }
    uint64_t number = FLEET_DEFAULT_PORT;
    if (port && (!parse_unsigned(port, &number) || number < 1 || number > UINT16_MAX))
        return false;
    host->port = (uint16_t)number;
    return (is_ipv6(name) || is_name(name)) && text_copy(host->name, sizeof host->name, name);
}

bool hosts_add(struct hosts *hosts, const char *word, struct error *error)
{
    if (hosts->count == HOSTS_MAX)
        return fail(error, "more than %d hosts; split the list", HOSTS_MAX);
    struct host host = {0};
    char *const copy = xstrdup(word);
    const bool valid = split(copy, &host);
    free(copy);
    if (!valid)
        return fail(error, "\"%.80s\" is not a host; write one such as gate, 10.0.0.7:9477 or [fd00::7]:9477", word);
    host.given = xstrdup(word);
    host.problems = json_array();
    host.problem_codes = json_array();
    hosts->items = xgrow(hosts->items, hosts->count, &hosts->capacity, sizeof *hosts->items);
    hosts->items[hosts->count++] = host;
    return true;
}

/* Cuts the next cell off a row, without its quotes. *row is NULL after the last. */
static char *next_cell(char **row, const char *separators)
{
    char *const cell = *row;
    char *in = cell, *out = cell;
    for (bool quoted = false; *in && (quoted || !strchr(separators, *in)); in++) {
        if (*in == '"')
            quoted = !quoted;
        else
            *out++ = *in;
    }
    *row = *in ? in + 1 : NULL;
    *out = '\0';
    return text_trim(cell);
}

/* Where a table has its hosts. */
struct column {
    const char *heading; /* NULL in a plain list */
    size_t line, index;
    char separator[2];
};

static bool says_nothing(char *line)
{
    const char first = *text_trim(line + strspn(line, SEPARATORS));
    return !first || first == '#';
}

/* row is overwritten. */
static struct column column_in(char *row)
{
    static const char *const headings[] = {"host", "hostname", "address", "ip", "name"}; /* the best first */
    struct column column = {.separator = {row[strcspn(row, ",;\t")]}};
    size_t best = ARRAY_LENGTH(headings);
    for (size_t index = 0; row; index++) {
        const char *const cell = next_cell(&row, column.separator);
        for (size_t i = 0; i < best; i++) {
            if (strcasecmp(cell, headings[i]) == 0) {
                best = i;
                column.heading = headings[i];
                column.index = index;
            }
        }
    }
    return column;
}

/* A title may stand above the headings. But further down, a lone word is a host, whatever its name. */
static struct column find_column(const char *text)
{
    struct column found = {0};
    char *const copy = xstrdup(text), *rest = copy;
    for (size_t number = 1, tried = 0; rest && tried <= TITLE_LINES_MAX && !found.heading; number++) {
        char *const line = strsep(&rest, "\n");
        if (says_nothing(line))
            continue;
        struct column column = column_in(line);
        column.line = number;
        if (column.heading && (tried == 0 || *column.separator))
            found = column;
        tried++;
    }
    free(copy);
    return found;
}

static bool add_cell(struct hosts *hosts, char *row, const struct column *column, struct error *error)
{
    const char *cell = "";
    if (!*column->separator)
        row[strcspn(row, "#")] = '\0';
    for (size_t i = 0; i <= column->index; i++)
        cell = row ? next_cell(&row, column->separator) : "";
    return *cell ? hosts_add(hosts, cell, error)
                 : fail(error, "the column \"%s\" is empty; name the host, or delete the row", column->heading);
}

static bool add_words(struct hosts *hosts, char *line, struct error *error)
{
    line[strcspn(line, "#")] = '\0';
    while (line) {
        const char *const word = text_trim(strsep(&line, SEPARATORS));
        if (*word && !hosts_add(hosts, word, error))
            return false;
    }
    return true;
}

bool hosts_parse(struct hosts *hosts, char *text, const char *path, struct error *error)
{
    const struct column column = find_column(text);
    if (column.heading)
        log_info("%s:%zu: the hosts are in the column \"%s\"", path, column.line, column.heading);
    for (size_t number = 1; text; number++) {
        char *const line = strsep(&text, "\n");
        if (number > column.line && !says_nothing(line) &&
            !(column.heading ? add_cell(hosts, line, &column, error) : add_words(hosts, line, error)))
            return fail_in(error, "%s:%zu", path, number);
    }
    return true;
}

void hosts_free(struct hosts *hosts)
{
    for (size_t i = 0; i < hosts->count; i++) {
        free(hosts->items[i].given);
        json_decref(hosts->items[i].status);
        json_decref(hosts->items[i].problems);
        json_decref(hosts->items[i].problem_codes);
    }
    free(hosts->items);
    *hosts = (struct hosts){0};
}

void host_add_problem(struct host *host, const char *code, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    json_array_append_new(host->problems, json_text(text));
    json_array_append_new(host->problem_codes, json_text(code));
}

/* The hosts of a fleet, as the operator names them, and what has become of each. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "common/error.h"

#define FLEET_DEFAULT_PORT 9477
#define HOST_NAME_SIZE 256

struct host {
    char *given;               /* as it was written */
    char name[HOST_NAME_SIZE]; /* or address, without brackets */
    uint16_t port;
    json_t *status;        /* NULL unless a ddfad answered */
    json_t *problems;      /* sentences; a cure, if there is one, follows a semicolon */
    json_t *problem_codes; /* one word for each */
};

/* Zero it to start. */
struct hosts {
    struct host *items;
    size_t count, capacity;
};

/* Takes HOST, HOST:PORT, an IPv6 address, [IPV6]:PORT, or one of those in an http:// URL. */
bool hosts_add(struct hosts *hosts, const char *word, struct error *error);

/* Hosts are separated by line ends, blanks, commas or semicolons, and may be quoted. A # starts a comment. If one of
 * the first lines has a heading such as "host" or "name", the text is a table, and only that column counts. text is
 * overwritten. On failure the error starts with path and the line's number. */
bool hosts_parse(struct hosts *hosts, char *text, const char *path, struct error *error);

void hosts_free(struct hosts *hosts);

void host_add_problem(struct host *host, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

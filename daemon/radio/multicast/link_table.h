/* channel.links_file: measured links into one cluster, which take the place of positions. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/error.h"

struct link_gain;

struct link_table {
    struct link_gain *links;
    size_t count;
    char similar_name[64]; /* a dst that may be a misspelling of the receiver */
};

/* Reads the columns src, dst and rssi, by heading or else in that order, and keeps the rows whose dst is receiver.
 * Repeated rows are averaged in dB. text is overwritten. On failure the error starts with the line's number, and there
 * is nothing to free. */
bool link_table_parse(struct link_table *table, char *text, const char *receiver, struct error *error);
bool link_table_load(struct link_table *table, const char *path, const char *receiver, struct error *error);
void link_table_free(struct link_table *table);

/* 0 and NULL for a sender that has no row. */
double link_table_gain(const struct link_table *table, uint64_t name_hash);
const char *link_table_name(const struct link_table *table, uint64_t name_hash);

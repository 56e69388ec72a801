#include "tools/ddfalab/sites/graph.h"

#include <inttypes.h>
#include <stdio.h>

#include "common/units.h"
#include "tools/ddfalab/sites/links.h"
#include "tools/ddfalab/sites/numbers.h"
#include "tools/ddfalab/sites/table.h"

static bool read_sizes(struct table *table, uint64_t *vertices, uint64_t *edges)
{
    return table_next_data(table) && !table->broken && table_filled(table) == 2 &&
           parse_unsigned(table->cells[0], vertices) && parse_unsigned(table->cells[1], edges);
}

char graph_delimiter(const char *text)
{
    for (const char *delimiter = TABLE_DELIMITERS; *delimiter; delimiter++) {
        struct table table;
        table_open(&table, text, *delimiter);
        uint64_t vertices = 0, edges = 0;
        const bool graph =
            read_sizes(&table, &vertices, &edges) && (!table_next_data(&table) || table_filled(&table) > 2);
        table_close(&table);
        if (graph)
            return *delimiter;
    }
    return 0;
}

static bool read_vertex(const char *cell, uint32_t count, uint32_t *vertex, struct error *error)
{
    double number = 0;
    if (!parse_number(cell, &number) || number < 1 || number > count || number != floor(number))
        return fail(error, "a vertex is \"%.60s\", but must be a number from 1 to %u", cell, count);
    *vertex = (uint32_t)number - 1;
    return true;
}

static bool read_edge(const struct table *table, uint32_t count, struct number_style *style, struct link *edge,
                      struct error *error)
{
    if (table->broken || table_filled(table) != 3)
        return fail(error, "an edge must have three fields: two vertices and a weight");
    if (!read_vertex(table->cells[0], count, &edge->sender, error) ||
        !read_vertex(table->cells[1], count, &edge->receiver, error))
        return false;
    if (edge->sender == edge->receiver)
        return fail(error, "it links vertex %u to itself", edge->sender + 1);
    char plain[NUMBER_SIZE];
    if (!number_normalise(table->cells[2], plain, style, table->line) || !parse_number(plain, &edge->gain) ||
        edge->gain < 0 || edge->gain > from_db(POWER_MAX_DBM))
        return fail(error, "the weight is \"%.60s\", but as a power in mW it must be a number from 0 to 1e10",
                    table->cells[2]);
    return true;
}

static bool read_edges(struct reader *reader, struct table *table, uint64_t promised, struct error *error)
{
    const size_t first_line = table->line;
    struct number_style style = {0};
    uint64_t rows = 0;
    for (; table_next_data(table); rows++) {
        struct link edge = {0};
        if (!read_edge(table, reader->site->count, &style, &edge, error))
            reader_reject(reader, table->line, error);
        else if (edge.gain > 0 && !(links_add(reader, edge.sender, edge.receiver, edge.gain, error) &&
                                    links_add(reader, edge.receiver, edge.sender, edge.gain, error)))
            return false;
    }
    if (promised > rows || promised < rows - reader->bad_count) {
        error_format(error, "it promises %" PRIu64 " edges, but %" PRIu64 " follow%s", promised, rows,
                     promised > rows ? ", so the file may be cut short" : "");
        reader_reject(reader, first_line, error);
    }
    return reader_check_rows(reader, error) && number_style_check(&style, table->delimiter == ';', "line", error);
}

bool graph_read(struct reader *reader, const char *text, char delimiter, struct error *error)
{
    struct site *const site = reader->site;
    struct table table;
    table_open(&table, text, delimiter);
    uint64_t vertices = 0, edges = 0;
    read_sizes(&table, &vertices, &edges);
    bool read =
        vertices <= SITE_CLUSTERS_MAX ||
        fail(error, "a graph of %" PRIu64 " vertices is too large: the limit is %d", vertices, SITE_CLUSTERS_MAX);
    for (uint32_t i = 0; read && i < vertices; i++) {
        char name[16];
        snprintf(name, sizeof name, "%u", i + 1);
        reader_add_cluster(reader, name, error);
    }
    read = read && read_edges(reader, &table, edges, error);
    table_close(&table);
    if (!read)
        return false;

    const size_t listed = site->link_count;
    site->shape = SITE_GRAPH;
    links_merge(site, MERGE_SUM);
    reader_note(reader, "a graph of %u vertices and %zu edges, with weights as received power in mW%s", site->count,
                site->link_count / 2, listed > site->link_count ? "; the weights of repeated edges were added" : "");
    return true;
}

#include "daemon/radio/multicast/link_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/channel.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

#define FILE_LIMIT_BYTES ((size_t)64 << 20)
#define RSSI_LIMIT_DBM 300.0
#define CELLS_MAX 64
#define BLANKS " \t"
#define CURE "write src,dst,rssi rows, as \"ddfalab export\" does from any table"

enum column {
    COLUMN_SRC,
    COLUMN_DST,
    COLUMN_RSSI,
    COLUMNS,
};

struct row {
    char *cells[CELLS_MAX];
    size_t count;
};

struct layout {
    size_t at[COLUMNS];
    size_t width;
    bool headed;
};

struct link_gain {
    uint64_t name_hash;
    double gain; /* in dB until the rows are merged */
    char *name;
};

/* Cuts the next cell from *rest, which becomes NULL after the last. Returns NULL on a stray quote. */
static char *next_cell(char **rest, const char *separators)
{
    char *const cell = *rest + strspn(*rest, BLANKS);
    if (*cell != '"') {
        *rest = cell;
        return text_trim(strsep(rest, separators));
    }
    char *in = cell + 1, *out = cell;
    for (; *in != '"' || *++in == '"'; in++) {
        if (!*in)
            return NULL;
        *out++ = *in;
    }
    *out = '\0';
    *rest = in;
    return *text_trim(strsep(rest, separators)) ? NULL : cell;
}

static const char *guess_separators(const char *line)
{
    return strchr(line, '\t') ? "\t" : strchr(line, ';') ? ";" : strchr(line, ',') ? "," : BLANKS;
}

/* Empty cells at the end are left out. Returns false on a stray quote. */
static bool split(char *line, const char *separators, struct row *row)
{
    row->count = 0;
    for (char *rest = line; rest && rest[strspn(rest, separators)] && row->count < CELLS_MAX; row->count++)
        if (!(row->cells[row->count] = next_cell(&rest, separators)))
            return false;
    return true;
}

/* Takes the layout from a row that heads all three columns. */
static bool read_header(const struct row *row, struct layout *layout)
{
    static const char *const headings[COLUMNS][2] = {
        [COLUMN_SRC] = {"src", "source"}, [COLUMN_DST] = {"dst", "destination"}, [COLUMN_RSSI] = {"rssi", "mean_rssi"}};
    struct layout found = {.width = row->count, .headed = true};
    for (size_t column = 0; column < COLUMNS; column++) {
        size_t at = 0;
        while (at < row->count && strcasecmp(row->cells[at], headings[column][0]) != 0 &&
               strcasecmp(row->cells[at], headings[column][1]) != 0)
            at++;
        if (at == row->count)
            return false;
        found.at[column] = at;
    }
    *layout = found;
    return true;
}

static bool read_rssi(char *cell, double *rssi_dbm, struct error *error)
{
    char *const decimal_comma = strchr(cell, ',');
    if (decimal_comma)
        *decimal_comma = '.';
    return (parse_power(cell, rssi_dbm) && fabs(*rssi_dbm) <= RSSI_LIMIT_DBM) ||
           fail(error, "rssi = \"%.40s\" is not a power in dBm, such as -67.5; " CURE, cell);
}

static int compare_senders(const void *a, const void *b)
{
    const struct link_gain *const first = a, *const second = b;
    return (first->name_hash > second->name_hash) - (first->name_hash < second->name_hash);
}

static void merge_rows(struct link_table *table)
{
    struct link_gain *const links = table->links;
    if (table->count > 0)
        qsort(links, table->count, sizeof *links, compare_senders);
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < table->count; first = end) {
        double sum_db = 0;
        for (; end < table->count && links[end].name_hash == links[first].name_hash; end++)
            sum_db += links[end].gain;
        for (size_t i = first + 1; i < end; i++)
            free(links[i].name);
        links[kept++] =
            (struct link_gain){links[first].name_hash, from_db(sum_db / (double)(end - first)), links[first].name};
    }
    table->count = kept;
}

static void note_similar_name(struct link_table *table, const char *name, const char *receiver)
{
    if (table->count == 0 && !*table->similar_name && text_distance(name, receiver) <= strlen(receiver) / 4)
        text_printable(table->similar_name, sizeof table->similar_name, name);
}

/* Under a heading, an empty reading is a link that was not heard. */
static bool read_row(struct link_table *table, size_t *capacity, const struct row *row, const struct layout *layout,
                     const char *receiver, struct error *error)
{
    const size_t *const at = layout->at;
    if (row->count > layout->width || at[COLUMN_SRC] >= row->count || at[COLUMN_DST] >= row->count ||
        (!layout->headed && row->count < COLUMNS))
        return fail(error, "not a row of %zu cells; " CURE, layout->width);
    if (at[COLUMN_RSSI] >= row->count || !*row->cells[at[COLUMN_RSSI]])
        return true;
    double rssi_dbm = 0;
    if (!read_rssi(row->cells[at[COLUMN_RSSI]], &rssi_dbm, error))
        return false;
    if (strcmp(row->cells[at[COLUMN_DST]], receiver) != 0) {
        note_similar_name(table, row->cells[at[COLUMN_DST]], receiver);
        return true;
    }
    table->links = xgrow(table->links, table->count, capacity, sizeof *table->links);
    const char *const sender = row->cells[at[COLUMN_SRC]];
    table->links[table->count++] = (struct link_gain){channel_name_hash(sender), rssi_dbm, xstrdup(sender)};
    return true;
}

bool link_table_parse(struct link_table *table, char *text, const char *receiver, struct error *error)
{
    *table = (struct link_table){0};
    size_t capacity = 0;
    const char *separators = NULL;
    struct layout layout = {.at = {COLUMN_SRC, COLUMN_DST, COLUMN_RSSI}, .width = COLUMNS};
    for (size_t number = 1; text; number++) {
        char *const line = text_trim(strsep(&text, "\n"));
        if (!line[strspn(line, ",;" BLANKS)] || (*line == '#' && !separators))
            continue;
        separators = separators ? separators : guess_separators(line);
        struct row row;
        const bool read = (split(line, separators, &row) || fail(error, "a quote is out of place; " CURE)) &&
                          (read_header(&row, &layout) || read_row(table, &capacity, &row, &layout, receiver, error));
        if (!read) {
            link_table_free(table);
            return fail_in(error, "line %zu", number);
        }
    }
    merge_rows(table);
    return true;
}

bool link_table_load(struct link_table *table, const char *path, const char *receiver, struct error *error)
{
    char *const text = file_read_text(path, FILE_LIMIT_BYTES, error);
    const bool loaded = text && (link_table_parse(table, text, receiver, error) || fail_in(error, "%s", path));
    free(text);
    return loaded;
}

void link_table_free(struct link_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->links[i].name);
    free(table->links);
    *table = (struct link_table){0};
}

static const struct link_gain *find_link(const struct link_table *table, uint64_t name_hash)
{
    const struct link_gain sender = {.name_hash = name_hash};
    return table->count > 0 ? bsearch(&sender, table->links, table->count, sizeof sender, compare_senders) : NULL;
}

double link_table_gain(const struct link_table *table, uint64_t name_hash)
{
    const struct link_gain *const link = find_link(table, name_hash);
    return link ? link->gain : 0;
}

const char *link_table_name(const struct link_table *table, uint64_t name_hash)
{
    const struct link_gain *const link = find_link(table, name_hash);
    return link ? link->name : NULL;
}

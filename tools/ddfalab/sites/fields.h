/* The columns that describe a radio. A heading only makes a column a candidate for a role, and its cells decide: all
 * rows are first tried, and then read. A heading may also say which of a row's radios it speaks of. */
#pragma once

#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/reader.h"

#define FIELDS_MAX 96

struct field {
    struct column column;
    enum role role;
    struct radio_label label;
    size_t rank;  /* of the heading for the role; lower is better */
    bool chosen;  /* by --columns */
    bool binding; /* a cell that does not fit makes its row bad, and not the column unused */
    bool used;

    /* What the trial showed. */
    size_t read, listed; /* cells that say something, and channels among --bands */
    unsigned parts;      /* of the spectrum, as tuning_parts has them */
    double most;         /* of the channels, powers or bare loads */
    size_t odd;          /* cells that do not fit */
    bool unfit;          /* as a whole */
    char misfit[256];    /* why, or what is wrong with the first odd cell */
};

struct fields {
    struct reader *reader;
    const struct columns *columns;
    unsigned parts; /* that --bands lies in */
    size_t count;
    struct field at[FIELDS_MAX];
    size_t radios; /* in each row */
};

/* How well a heading fits a role that its cells must bear out: SIZE_MAX if not at all, and FIELD_RANK_LOOSE if only one
 * of its words does. */
#define FIELD_RANK_LOOSE 1000
size_t field_rank(const struct heading *heading, enum role role);

/* Lists the candidates. columns must outlive them. */
void fields_propose(struct fields *fields, struct reader *reader, const struct columns *columns,
                    const struct column_choices *choices, char *const *headings, size_t count);

void fields_try_row(struct fields *fields, char *const *cells, size_t line);

/* After the last trial: keeps the best column for each role of each radio that --bands concerns. */
void fields_choose(struct fields *fields);

/* Says why a column that had a role's very name is not used, or not all of it. */
void fields_note_misfits(const struct fields *fields);

/* The first column in use for a role, or NULL. */
const struct field *fields_find(const struct fields *fields, enum role role);

/* Changes radio by all that a row says of one of its radios. *label becomes what the headings call that one. */
bool fields_read_radio(const struct fields *fields, char *const *cells, size_t which, struct radio *radio,
                       struct radio_label *label, struct error *error);

#include "tools/ddfalab/sites/fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/sites/tuning.h"
#include "tools/ddfalab/sites/values.h"

/* No transmitter is set lower. */
#define TX_POWER_LEAST_DBM (-25.0)
/* With so many good cells for each odd one, a column of channels, widths or powers has mistakes, not another meaning.
 */
#define GOOD_CELLS_PER_ODD 3

size_t field_rank(const struct heading *heading, enum role role)
{
    /* "2.4 GHz" or "Radio" may head channels, or "on" and "off", or parts of the spectrum. */
    if (!*heading->whole)
        return role == ROLE_BAND || role == ROLE_ENABLED || role == ROLE_SPECTRUM ? FIELD_RANK_LOOSE + 1 : SIZE_MAX;
    const size_t rank = heading_rank(heading, role);
    return rank == SIZE_MAX && role >= ROLE_BAND && role <= ROLE_TX_POWER && role != ROLE_SPECTRUM &&
                   heading_suggests(heading, role)
               ? FIELD_RANK_LOOSE
               : rank;
}

/* Only a guess that could cost a file its rows or its meaning needs more than a heading. */
static bool may_guess(const struct fields *fields, enum role role, struct radio_label label, size_t rank)
{
    if (role == ROLE_ENABLED)
        return fields->reader->options->wifi || label.ghz;
    if (role == ROLE_BAND && rank > FIELD_RANK_LOOSE)
        return label.ghz;
    if (fields->columns->layout == LAYOUT_LINKS)
        return role != ROLE_TX_POWER && role != ROLE_FLOOR && role != ROLE_RSSI;
    return role != ROLE_RSSI || fields->columns->lists_networks;
}

static void add_field(struct fields *fields, char *const *headings, size_t index, enum role role, size_t rank,
                      bool binding)
{
    if (fields->count == FIELDS_MAX)
        return;
    struct field *const field = &fields->at[fields->count++];
    *field = (struct field){
        .column = column_at(headings, index, role), .role = role, .rank = rank, .binding = binding, .most = NAN};
    const struct heading heading = heading_read_radio(headings[index], &field->label);
    field->column.unit = role_takes_units(role) ? heading.unit : NULL;
}

void fields_propose(struct fields *fields, struct reader *reader, const struct columns *columns,
                    const struct column_choices *choices, char *const *headings, size_t count)
{
    *fields = (struct fields){.reader = reader, .columns = columns, .parts = tuning_parts(reader->options->bands)};
    for (enum role role = ROLE_FIRST_FIELD; role <= ROLE_LAST_FIELD; role++) {
        const struct column *const column = &columns->of[role];
        if (column->index == NO_COLUMN || columns_is_key(columns, role))
            continue;
        const struct heading heading = heading_read(headings[column->index]);
        add_field(fields, headings, column->index, role, *choices->heading[role] ? 0 : field_rank(&heading, role),
                  true);
        fields->at[fields->count - 1].column = *column;
        fields->at[fields->count - 1].chosen = *choices->heading[role];
    }
    for (size_t i = 0; i < count; i++) {
        struct radio_label label;
        const struct heading heading = heading_read_radio(headings[i], &label);
        const enum role taken = columns_role_at(columns, i);
        if (!*headings[i] || (taken != ROLES && (taken != ROLE_BAND || *choices->heading[taken])))
            continue;
        for (enum role role = ROLE_FIRST_FIELD; role <= ROLE_LAST_FIELD; role++) {
            const size_t rank = field_rank(&heading, role);
            if (rank != SIZE_MAX && role != taken && !*choices->heading[role] && may_guess(fields, role, label, rank))
                add_field(fields, headings, i, role, rank, false);
        }
    }
}

/* In a table of links, the channel may instead be the one on which they were measured. */
static bool is_senders_only_channel(const struct fields *fields, const struct field *field, char *const *cells,
                                    uint8_t band)
{
    char *const key = xasprintf("%zu %s", field->column.index, cells[fields->columns->of[ROLE_SRC].index]);
    const json_t *const first = json_object_get(fields->reader->known, key);
    if (!first)
        json_object_set_new_nocheck(fields->reader->known, key, json_integer(band));
    free(key);
    return !first || json_integer_value(first) == band;
}

static bool read_cell(const struct fields *fields, const struct field *field, const char *cell, struct radio *radio,
                      struct error *error)
{
    if (!value_read(&field->column, field->role, cell, fields->reader->options, radio, error))
        return false;
    const uint8_t band = field->role == ROLE_BAND && !field->binding ? radio->cluster.band : 0;
    return !band || !field->label.ghz || tuning_exists(field->label.ghz, band) ||
           value_refuse(&field->column, cell, "a channel in that part of the spectrum", error);
}

static bool try_cell(const struct fields *fields, struct field *field, char *const *cells, struct error *error)
{
    const struct site_options *const options = fields->reader->options;
    const char *const cell = cells[field->column.index];
    struct radio radio = radio_unknown();
    if (!read_cell(fields, field, cell, &radio, error))
        return false;
    const uint8_t band = field->role == ROLE_BAND ? radio.cluster.band : 0;
    if (band && fields->columns->layout == LAYOUT_LINKS && !fields_find(fields, ROLE_FIXED) &&
        !is_senders_only_channel(fields, field, cells, band)) {
        field->unfit = true;
        return fail(error, "its sender has another one on an earlier line");
    }
    field->read += band || field->role != ROLE_BAND;
    field->listed += band && options->bands && band_list_index(options->bands, band) != NO_BAND;
    field->parts |= band ? 1U << tuning_part_of(&radio.cluster, fields->parts) : 0;
    field->most = fmax(field->most, field->role == ROLE_TX_POWER ? radio.cluster.tx_power_dbm
                                    : field->role == ROLE_LOAD   ? radio.bare_load
                                                                 : band);
    return true;
}

void fields_try_row(struct fields *fields, char *const *cells, size_t line)
{
    for (struct field *field = fields->at; field < fields->at + fields->count; field++) {
        struct error fault;
        field->used = field->odd == 0;
        if (!field->unfit && !value_is_missing(cells[field->column.index]) && !try_cell(fields, field, cells, &fault) &&
            field->odd++ == 0)
            text_append(field->misfit, sizeof field->misfit, "in %s %zu, %s", fields->reader->place_word,
                        reader_place(fields->reader, line), fault.text);
    }
}

const struct field *fields_find(const struct fields *fields, enum role role)
{
    for (const struct field *field = fields->at; field < fields->at + fields->count; field++)
        if (field->role == role && field->used)
            return field;
    return NULL;
}

static bool holds_parts(const struct fields *fields, size_t index)
{
    for (const struct field *field = fields->at; field < fields->at + fields->count; field++)
        if (field->column.index == index && field->role == ROLE_SPECTRUM && field->read > 0 &&
            field->read >= GOOD_CELLS_PER_ODD * field->odd)
            return true;
    return false;
}

/* What shows only in a column as a whole. */
static void judge(struct fields *fields, struct field *field)
{
    const struct columns *const columns = fields->columns;
    const struct table_unit *const unit = field->column.unit;
    const bool forgiving = field->role <= ROLE_ENABLED && field->rank < FIELD_RANK_LOOSE;
    field->used = false;
    field->binding &= field->chosen || field->read > 0 || field->odd == 0;
    field->unfit |= field->odd > (forgiving ? field->read / GOOD_CELLS_PER_ODD : 0);
    if (field->role == ROLE_TX_POWER &&
        field->most < (columns->of[ROLE_BSSID].index == NO_COLUMN ? TX_POWER_LEAST_DBM : 0) &&
        strcmp(heading_read(field->column.heading).stem, "power") == 0 && (!unit || unit->decibels)) {
        reader_note(fields->reader, "\"%s\" looks like received signal; if it is transmit power, name it tx_power",
                    field->column.heading);
        field->role = ROLE_RSSI;
        field->binding = false;
    } else if (field->role == ROLE_LOAD && field->most > 1 && (field->binding || !field->unfit)) {
        reader_note(fields->reader, "some loads are above 1, so all are read as per cent");
        field->column.unit = unit_find("%");
    } else if (field->role == ROLE_BAND && field->rank > 0 && holds_parts(fields, field->column.index)) {
        field->rank = (size_t)2 * FIELD_RANK_LOOSE;
        field->binding &= field->odd == 0;
        field->unfit |= field->odd > 0;
    } else if (field->role == ROLE_BAND && !field->binding && !field->unfit && field->read > 0) {
        const bool ticks = field->rank > FIELD_RANK_LOOSE && !(field->most > 1);
        const bool of_trial = columns->layout == LAYOUT_LINKS && field->listed == 0 && !fields->reader->options->wifi;
        field->unfit = ticks || of_trial;
        if (field->unfit)
            text_copy(field->misfit, sizeof field->misfit, "none of its numbers is among --bands");
    }
}

static bool same_label(struct radio_label a, struct radio_label b)
{
    return a.ghz == b.ghz && a.number == b.number;
}

static bool is_better(const struct field *a, const struct field *b)
{
    if ((a->read > 0) != (b->read > 0))
        return a->read > 0;
    return a->rank != b->rank ? a->rank < b->rank : a->listed != b->listed ? a->listed > b->listed : a < b;
}

static bool is_usable(const struct field *field)
{
    return field->binding || (!field->unfit && field->read > 0);
}

/* Whether no other column is better for its role and radio, and no earlier role has taken it. */
static bool is_best(const struct fields *fields, const struct field *field)
{
    for (const struct field *other = fields->at; other < fields->at + fields->count; other++) {
        const bool rival = other->role == field->role && same_label(other->label, field->label) && is_usable(other);
        if (other != field &&
            ((rival && is_better(other, field)) || (other->used && other->column.index == field->column.index)))
            return false;
    }
    return is_usable(field);
}

static unsigned parts_of(const struct field *channel)
{
    return channel->label.ghz ? 1U << channel->label.ghz : channel->parts;
}

/* Each column of channels is a radio. Those in other parts of the spectrum than --bands have no bearing on the plan. */
static void choose_radios(struct fields *fields)
{
    struct field *const end = fields->at + fields->count, *plain = NULL, *first = NULL;
    unsigned labelled = 0;
    for (struct field *field = fields->at; field < end; field++) {
        if (field->role != ROLE_BAND)
            continue;
        const bool has_label = field->label.ghz || field->label.number;
        labelled |= has_label && (field->used || field->rank < FIELD_RANK_LOOSE) ? parts_of(field) : 0;
        plain = field->used && !has_label ? field : plain;
        first = field->used && !first ? field : first;
    }
    if (plain && plain->rank >= FIELD_RANK_LOOSE && labelled) {
        plain->used = false;
        plain = NULL;
    }
    const unsigned wanted = fields->parts & ~(plain ? plain->parts : 0);
    const size_t most = fields->columns->layout == LAYOUT_LINKS ? 1 : FIELDS_MAX;
    for (struct field *field = fields->at; field < end; field++) {
        if (field->role == ROLE_BAND && field->used) {
            field->used = fields->radios < most && (parts_of(field) & (field == plain ? fields->parts : wanted));
            fields->radios += field->used;
        }
    }
    /* Another part's channels must not stand in for a column that could not be read. */
    if (fields->radios == 0 && first && !(labelled & fields->parts))
        (plain ? plain : first)->used = true;
    fields->radios += fields->radios == 0;
}

static bool speaks_of(const struct field *field, uint8_t number, unsigned parts)
{
    return (!field->label.number || !number || field->label.number == number) &&
           (!field->label.ghz || !parts || parts >> field->label.ghz & 1);
}

static bool concerns_a_radio(const struct fields *fields, const struct field *field)
{
    for (const struct field *channel = fields->at; channel < fields->at + fields->count; channel++)
        if (channel->role == ROLE_BAND && channel->used && speaks_of(field, channel->label.number, parts_of(channel)))
            return true;
    return !fields_find(fields, ROLE_BAND) && speaks_of(field, 0, fields->parts);
}

void fields_choose(struct fields *fields)
{
    struct field *const end = fields->at + fields->count;
    json_object_clear(fields->reader->known);
    for (struct field *field = fields->at; field < end; field++)
        judge(fields, field);
    for (enum role role = ROLE_FIRST_FIELD; role <= ROLE_LAST_FIELD; role++) {
        for (struct field *field = fields->at; field < end; field++)
            if (field->role == role)
                field->used = is_best(fields, field) && (role == ROLE_BAND || concerns_a_radio(fields, field));
        if (role == ROLE_BAND)
            choose_radios(fields);
    }
}

void fields_note_misfits(const struct fields *fields)
{
    for (const struct field *field = fields->at; field < fields->at + fields->count; field++) {
        const bool vague = field->role == ROLE_SPECTRUM || field->role == ROLE_ENABLED || field->role == ROLE_RSSI;
        bool missed = *field->misfit && field->rank < FIELD_RANK_LOOSE && (field->read > 0 || !vague);
        for (const struct field *other = fields->at; other < fields->at + fields->count; other++)
            missed &= !other->used || (other->column.index != field->column.index &&
                                       (other->role != field->role || !same_label(other->label, field->label)));
        if (missed)
            reader_note(fields->reader, "\"%s\" is not used as %s: %s", field->column.heading, role_names[field->role],
                        field->misfit);
        else if (field->used && !field->binding && field->odd > 0)
            reader_note(fields->reader, "%zu of the cells of \"%s\" %s taken as empty: %s", field->odd,
                        field->column.heading, field->odd == 1 ? "is" : "are", field->misfit);
    }
}

static bool read_field(const struct fields *fields, const struct field *field, char *const *cells, struct radio *radio,
                       struct error *error)
{
    const char *const cell = cells[field->column.index];
    struct radio changed = *radio;
    if (!value_is_missing(cell) && !read_cell(fields, field, cell, &changed, error)) {
        radio->has_channel |= field->role == ROLE_BAND;
        return !field->binding;
    }
    *radio = changed;
    return true;
}

static const struct field *channel_column(const struct fields *fields, size_t which)
{
    for (const struct field *field = fields->at; field < fields->at + fields->count; field++)
        if (field->role == ROLE_BAND && field->used && which-- == 0)
            return field;
    return NULL;
}

/* A row that fills another radio's channel, and leaves this one's empty or "n/a", does not have this one. */
static bool is_absent(const struct fields *fields, const struct field *channel, char *const *cells,
                      const struct radio *radio)
{
    if (!channel || radio->has_channel)
        return false;
    for (const struct field *other = fields->at; other < fields->at + fields->count; other++)
        if (other->role == ROLE_BAND && is_usable(other) && *cells[other->column.index] &&
            (channel->label.ghz || channel->label.number) && (other->label.ghz || other->label.number) &&
            !same_label(other->label, channel->label))
            return true;
    return false;
}

bool fields_read_radio(const struct fields *fields, char *const *cells, size_t which, struct radio *radio,
                       struct radio_label *label, struct error *error)
{
    const struct field *const channel = channel_column(fields, which);
    struct cluster *const cluster = &radio->cluster;
    *label = channel ? channel->label : (struct radio_label){0};
    cluster->ghz = label->ghz ? label->ghz : cluster->ghz;
    if (channel && !read_field(fields, channel, cells, radio, error))
        return false;
    /* The part of the spectrum decides which other columns apply, and a radio's own columns beat those for all. */
    for (int turn = 0; turn < 3; turn++) {
        const uint8_t ghz = tuning_part_of(cluster, fields->parts);
        for (const struct field *field = fields->at; field < fields->at + fields->count; field++) {
            const int its_turn = field->role == ROLE_SPECTRUM ? 0 : field->label.ghz || field->label.number ? 2 : 1;
            if (field->used && field->role != ROLE_BAND && its_turn == turn &&
                speaks_of(field, label->number, ghz ? 1U << ghz : 0) && !read_field(fields, field, cells, radio, error))
                return false;
        }
    }
    radio->off |= is_absent(fields, channel, cells, radio);
    if (cluster->band && (cluster->ghz || radio->centre || fields->reader->options->wifi))
        tuning_centre_on(cluster, tuning_part_of(cluster, fields->parts),
                         radio->centre ? radio->centre : cluster->band);
    return true;
}

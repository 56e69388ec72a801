#include "tools/ddfalab/output/trace_csv.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "tools/ddfalab/output/name_cell.h"

struct writer {
    const struct model *model;
    uint8_t *on_air;    /* by emitter */
    uint8_t *last_band; /* the same, but a silent emitter keeps the band that it had */
    FILE *out;
};

static void write_band(const struct writer *writer, uint8_t band)
{
    fputc(',', writer->out);
    if (band != NO_BAND)
        fprintf(writer->out, "%u", writer->model->all_bands.numbers[band]);
}

static void write_event(const struct writer *writer, const char *event, uint8_t from, struct air_change change)
{
    const struct model *const model = writer->model;
    fprintf(writer->out, "%.6f,%s,", change.time_s, event);
    if (change.emitter < model->cluster_count) {
        fprintf(writer->out, "%u,", change.emitter);
        name_cell_write(model->site->clusters[change.emitter].name, writer->out);
    } else {
        fprintf(writer->out, ",interferer-%u", change.emitter - model->cluster_count + 1);
    }
    write_band(writer, from);
    write_band(writer, change.band);
    fputs(",,,,,,,,\n", writer->out);
}

/* A cluster that wakes on another band than it slept on has moved, as it has for the count of switches. */
static void write_change(struct writer *writer, struct air_change change)
{
    const uint8_t was = writer->on_air[change.emitter], last = writer->last_band[change.emitter];
    if (change.band == was)
        return;
    if (change.emitter >= writer->model->cluster_count)
        write_event(writer, "interferer", was, change);
    else if (change.band == NO_BAND)
        write_event(writer, "off", was, change);
    else if (last == NO_BAND || last == change.band)
        write_event(writer, "on", NO_BAND, change);
    else
        write_event(writer, "move", last, change);
    writer->on_air[change.emitter] = change.band;
    if (change.band != NO_BAND)
        writer->last_band[change.emitter] = change.band;
}

static void write_score(const struct trace_point *point, FILE *out)
{
    const struct score *const score = &point->score;
    const double figures[] = {score->interference_mw, score->capacity, score->harmonic_capacity, score->airtime};
    fprintf(out, "%.6f,score,,,,", point->time_s);
    for (size_t i = 0; i < ARRAY_LENGTH(figures); i++) {
        fputc(',', out);
        if (score->active > 0 && isfinite(figures[i]))
            fprintf(out, "%.12g", figures[i]);
    }
    fprintf(out, ",%u,%u,%" PRIu64 ",%" PRIu64 "\n", score->active, point->settled, point->scans, point->switches);
}

void trace_csv_write(const struct model *model, const struct outcome *outcome, FILE *out)
{
    struct writer writer = {model, memset(xcalloc(model->emitter_count, 1), NO_BAND, model->emitter_count),
                            memset(xcalloc(model->emitter_count, 1), NO_BAND, model->emitter_count), out};
    fputs("time_s,event,cluster,name,from,to,interference_mw,capacity,harmonic_capacity,airtime,active,settled,scans,"
          "switches\n",
          out);
    for (uint32_t emitter = 0; emitter < model->emitter_count; emitter++)
        write_change(&writer, (struct air_change){0, emitter, outcome->start_assignment[emitter]});
    size_t next = 0;
    for (size_t i = 0; i < outcome->trace_length && !ferror(out); i++) {
        for (; next < outcome->trace[i].changes; next++)
            write_change(&writer, outcome->changes[next]);
        write_score(&outcome->trace[i], out);
    }
    free(writer.on_air);
    free(writer.last_band);
}

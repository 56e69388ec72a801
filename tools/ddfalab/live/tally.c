#include "tools/ddfalab/live/tally.h"

#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/memory.h"
#include "common/units.h"

/* A busy machine discards a few scans in a row, and the daemons then slow down. A failure seldom cures itself. */
#define MISSES_MAX 20
#define MISSES_PER_FAILURE 4

struct tally tally_create(const struct model *model)
{
    const struct tally tally = {.model = model,
                                .field = field_create(model, NULL),
                                .clusters = xcalloc(model->cluster_count, sizeof *tally.clusters),
                                .moved_s = -INFINITY,
                                .changed_s = -INFINITY};
    for (uint32_t i = 0; i < model->cluster_count; i++)
        tally.clusters[i] = (struct sighting){
            .awake = true, .band = NO_BAND, .born_s = INFINITY, .scan_began_s = -INFINITY, .interference_mw = NAN};
    return tally;
}

void tally_destroy(struct tally *tally)
{
    field_destroy(tally->field);
    free(tally->clusters);
}

static uint64_t read_count(const json_t *count)
{
    return (uint64_t)json_integer_value(count);
}

static uint64_t read_discarded(const json_t *status)
{
    const json_t *const causes = json_object_get(status, "discarded_scans");
    return read_count(json_object_get(causes, "overflowed")) + read_count(json_object_get(causes, "stalled"));
}

static double read_own_band_mw(const json_t *status)
{
    const json_t *const bands = json_object_get(status, "bands");
    for (size_t i = 0; i < json_array_size(bands); i++)
        if (json_equal(json_object_get(json_array_get(bands, i), "band"), json_object_get(status, "band")))
            return from_db(json_get_figure(json_array_get(bands, i), "interference_dbm"));
    return NAN;
}

/* A report may wait in its socket. Dating it by the daemon's own clock, which the promptest report so far has tied to
 * ours, keeps that wait from making a scan seem later than a move that followed it. */
static double date_of(const struct sighting *seen, const json_t *status, const char *age_key)
{
    const double age_s = json_get_figure(status, age_key);
    return isnan(age_s) ? -INFINITY : seen->born_s + json_get_figure(status, "uptime_s") - age_s;
}

static void put_on_air(struct tally *tally, uint32_t emitter, uint8_t band, double now_s)
{
    field_move(tally->field, emitter, band);
    if (tally->on_change)
        tally->on_change(tally->context, emitter, band, now_s);
}

void tally_hear(struct tally *tally, uint32_t cluster, const json_t *status, double now_s)
{
    const struct sighting before = tally->clusters[cluster];
    struct sighting seen = {
        .reported = true,
        .awake = strcmp(json_get_text(status, "state"), "asleep") != 0,
        .settled = json_get_flag(status, "settled"),
        .band = band_list_index(&tally->model->bands, (uint8_t)read_count(json_object_get(status, "band"))),
        .scans = read_count(json_object_get(status, "scans")),
        .switches = read_count(json_object_get(status, "switches")),
        .discarded_scans = read_discarded(status),
        .failed_scans = read_count(json_object_get(json_object_get(status, "discarded_scans"), "failed")),
        .born_s = fmin(before.born_s, now_s - json_get_figure(status, "uptime_s")),
        .interference_mw = read_own_band_mw(status),
    };
    seen.scan_began_s = date_of(&seen, status, "scan_start_age_s");
    if (seen.scans == before.scans)
        seen.misses = before.misses + seen.discarded_scans - before.discarded_scans +
                      MISSES_PER_FAILURE * (seen.failed_scans - before.failed_scans);
    tally->clusters[cluster] = seen;
    tally->scans += seen.scans - before.scans;
    tally->switches += seen.switches - before.switches;
    tally->discarded_scans += seen.discarded_scans - before.discarded_scans;

    if (before.reported && (seen.band != before.band || seen.switches != before.switches)) {
        tally->moved_s = fmax(tally->moved_s, date_of(&seen, status, "switch_age_s"));
        tally->changed_s = fmax(tally->changed_s, tally->moved_s);
        tally->scans_at_move = tally->scans;
    }
    if (seen.awake != before.awake)
        tally->changed_s = now_s;
    const uint8_t on_air = seen.awake ? seen.band : NO_BAND;
    if (on_air != field_assignment(tally->field)[cluster])
        put_on_air(tally, cluster, on_air, now_s);
}

bool tally_cannot_scan(const struct tally *tally, uint32_t cluster)
{
    return tally->clusters[cluster].misses >= MISSES_MAX;
}

void tally_place(struct tally *tally, uint32_t emitter, uint8_t band, double now_s)
{
    put_on_air(tally, emitter, band, now_s);
    tally->changed_s = now_s;
}

uint32_t tally_count_settled(const struct tally *tally)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < tally->model->cluster_count; i++)
        count += tally->clusters[i].awake && tally->clusters[i].settled;
    return count;
}

bool tally_site_settled(const struct tally *tally, double since_s)
{
    for (uint32_t i = 0; i < tally->model->cluster_count; i++) {
        const struct sighting *const seen = &tally->clusters[i];
        if (seen->awake && !(seen->settled && seen->scan_began_s > fmax(tally->changed_s, since_s)))
            return false;
    }
    return true;
}

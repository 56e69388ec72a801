#include <stdlib.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/compare/rows.h"
#include "tools/ddfalab/compare/variant.h"

#define ABOVE_VICTIM_DB 10

/* In scan intervals. The site is quiet for one part, which lets the scans slow down, and disturbed for two. */
#define PART 300
#define CHANGE_EVERY 5
#define REACTION_SCANS_MAX 1000

enum kind {
    STEADY,
    BLINKING,
    HOPPING,
    KINDS,
};

/* The cluster nearest to the middle of the site, with the interferer halfway to its nearest neighbour. */
struct scene {
    uint32_t victim;
    struct position position;
};

struct effects {
    struct mean movers, far_movers, unreached_movers, late_moves, reaction_scans;
    double most_reaction_scans;
};

static double apart_m(struct position a, struct position b)
{
    return hypot(hypot(a.x_m - b.x_m, a.y_m - b.y_m), a.z_m - b.z_m);
}

static uint32_t nearest_cluster(const struct site *site, struct position to, uint32_t besides)
{
    uint32_t nearest = 0;
    double least_m = INFINITY;
    for (uint32_t i = 0; i < site->count; i++) {
        if (i != besides && apart_m(site->clusters[i].position, to) < least_m) {
            nearest = i;
            least_m = apart_m(site->clusters[i].position, to);
        }
    }
    return nearest;
}

static struct position towards(struct position from, struct position to, double share)
{
    return (struct position){from.x_m + share * (to.x_m - from.x_m), from.y_m + share * (to.y_m - from.y_m),
                             from.z_m + share * (to.z_m - from.z_m)};
}

static struct scene set_scene(const struct site *site)
{
    struct position middle = {0};
    for (uint32_t i = 0; i < site->count; i++)
        middle = towards(middle, site->clusters[i].position, 1 / (i + 1.0));
    const uint32_t victim = nearest_cluster(site, middle, UINT32_MAX);
    const struct position at = site->clusters[victim].position;
    return (struct scene){victim, towards(at, site->clusters[nearest_cluster(site, at, victim)].position, 0.5)};
}

/* A trial does not count one cluster's scans, so this plays the victim's readings to an allocator of its own. */
static double count_reaction_scans(const struct variant *variant, const uint8_t *settled, uint32_t victim)
{
    const struct model *const model = variant->model;
    struct field *const field = field_create(model, NULL);
    for (uint32_t emitter = 0; emitter + 1 < model->emitter_count; emitter++)
        field_move(field, emitter, settled[emitter]);
    void *const memory = xcalloc(allocator_size(model->bands.count), 1);
    struct allocator_config rule = variant->config.allocator;
    rule.exact = trial_is_exact(model);
    struct allocator *const allocator =
        allocator_init(memory, &rule, model->bands.count, variant->trial.seed, settled[victim], true, 0);
    struct rng rng = rng_seeded(variant->trial.seed, victim);
    int scan = -PART;
    for (; scan < REACTION_SCANS_MAX; scan++) {
        if (scan == 1)
            field_move(field, model->emitter_count - 1, settled[victim]);
        double sent_mw[BANDS_MAX], reading_mw[BANDS_MAX];
        field_sent(field, victim, sent_mw);
        channel_measure(&model->channel, &model->all_bands, sent_mw, model->noise_mw, &rng, reading_mw);
        const double now_s = allocator_next_scan_s(allocator) + variant->trial.scan_time_s;
        if (allocator_on_scan(allocator, reading_mw, now_s).band != NO_BAND && scan > 0)
            break;
    }
    free(memory);
    field_destroy(field);
    return scan;
}

/* A neighbour hears the interferer at least as loudly as all that it suffered before. A cluster is within reach if
 * the interferer alone, on the cluster's band, would make another band quieter. */
static void count_movers(const struct model *quiet, const struct model *disturbed, const struct outcome *before,
                         const struct outcome *after, struct effects *effects)
{
    struct field *const field = field_create(quiet, before->assignment);
    double movers = 0, far_movers = 0, unreached_movers = 0;
    for (uint32_t cluster = 0; cluster < quiet->cluster_count; cluster++) {
        const uint8_t own = before->assignment[cluster];
        if (after->cluster_switches[cluster] == 0 || own == NO_BAND)
            continue;
        double power_mw[BANDS_MAX], rival_mw = INFINITY;
        field_interference(field, cluster, power_mw);
        for (uint8_t band = 0; band < quiet->bands.count; band++)
            rival_mw = band == own ? rival_mw : fmin(rival_mw, power_mw[band]);
        const double heard_mw = model_received_mw(disturbed, quiet->emitter_count, cluster);
        movers++;
        far_movers += heard_mw < power_mw[own];
        unreached_movers += power_mw[own] + heard_mw <= rival_mw;
    }
    mean_add(&effects->movers, movers);
    mean_add(&effects->far_movers, far_movers);
    mean_add(&effects->unreached_movers, unreached_movers);
    field_destroy(field);
}

static void disturb(const struct compare_request *request, const struct trial *trial, const struct outcome *settled,
                    struct scene scene, enum kind kind, struct row *row, struct effects *effects)
{
    const double interval_s = trial->config->allocator.scan_interval_s, change_s = CHANGE_EVERY * interval_s;
    const struct interferer interferer = {
        .position = scene.position,
        .power_dbm = to_db(request->model->emitters[scene.victim].power_mw) + ABOVE_VICTIM_DB,
        .band = settled->assignment[scene.victim],
        .from_s = PART * interval_s,
        .on_s = kind == BLINKING ? change_s : 0,
        .off_s = kind == BLINKING ? change_s : 0,
        .hop_s = kind == HOPPING ? change_s : 0,
    };
    struct variant variant;
    variant_open(&variant, request->model, trial,
                 (struct variant_changes){.start_assignment = settled->assignment, .interferer = &interferer});
    variant.trial.sample_s = PART * interval_s;
    variant.trial.duration_s = 3 * variant.trial.sample_s;
    struct outcome outcome;
    trial_simulate(variant.model, &variant.trial, &outcome);

    /* What the site's own plan has lost, whichever band the interferer happens to be on at the end. */
    const struct score score = score_assignment(request->model, outcome.assignment);
    row_count_run(row, &score, outcome.switches, outcome.settled, fmax(0, outcome.settle_time_s - interferer.from_s));
    count_movers(request->model, variant.model, settled, &outcome, effects);
    mean_add(&effects->late_moves, (double)(outcome.switches - outcome.trace[2].switches));
    if (kind == STEADY) {
        const double scans = count_reaction_scans(&variant, settled->assignment, scene.victim);
        mean_add(&effects->reaction_scans, scans);
        effects->most_reaction_scans = fmax(effects->most_reaction_scans, scans);
    }
    outcome_free(&outcome);
    variant_close(&variant);
}

static void describe(struct row *row, enum kind kind, const struct effects *effects, double interval_s)
{
    const struct estimate movers = mean_estimate(&effects->movers), far_movers = mean_estimate(&effects->far_movers);
    const struct estimate unreached_movers = mean_estimate(&effects->unreached_movers);
    const struct estimate late_moves = mean_estimate(&effects->late_moves);
    row->restless = kind != STEADY;
    row_detail(row, "clusters_moved", movers);
    row_detail(row, "clusters_moved_beyond_neighbours", far_movers);
    row_detail(row, "clusters_moved_beyond_reach", unreached_movers);
    row_detail(row, "moves_in_second_half", late_moves);
    snprintf(row->remark, sizeof row->remark, "%s clusters moved, %s beyond its neighbours and %s beyond its reach; ",
             estimate_format(movers, 1, "").text, estimate_format(far_movers, 1, "").text,
             estimate_format(unreached_movers, 1, "").text);
    if (kind == STEADY) {
        row_detail(row, "scans_to_leave", mean_estimate(&effects->reaction_scans));
        row_detail(row, "most_scans_to_leave", without_error(effects->most_reaction_scans));
        text_append(row->remark, sizeof row->remark, "the nearest left within %.0f scans",
                    effects->most_reaction_scans);
    } else {
        text_append(row->remark, sizeof row->remark, "the site made %s moves in the last %s",
                    estimate_format(late_moves, 1, "").text, format_duration(PART * interval_s).text);
    }
}

void rows_add_interferers(struct rows *rows, const struct compare_request *request, uint32_t runs)
{
    if (!site_has_positions(request->model->site))
        return;
    struct row *own[KINDS];
    own[STEADY] = rows_add(rows, "steady_interferer", "argmin, steady interferer");
    own[BLINKING] = rows_add(rows, "blinking_interferer", "argmin, blinking interferer");
    own[HOPPING] = rows_add(rows, "hopping_interferer", "argmin, hopping interferer");
    const struct scene scene = set_scene(request->model->site);
    struct effects effects[KINDS] = {0};
    struct variant quiet;
    variant_open(&quiet, request->model, request->trial, (struct variant_changes){0});
    for (uint32_t run = 0; run < runs; run++, quiet.trial.seed++) {
        struct outcome settled;
        trial_simulate(quiet.model, &quiet.trial, &settled);
        for (enum kind kind = 0; kind < KINDS && settled.assignment[scene.victim] != NO_BAND; kind++)
            disturb(request, &quiet.trial, &settled, scene, kind, own[kind], &effects[kind]);
        outcome_free(&settled);
        progress_tell(request->progress, "argmin, interferers", (run + 1.0) / runs);
    }
    for (enum kind kind = 0; kind < KINDS && own[kind]->moves.runs > 0; kind++)
        describe(own[kind], kind, &effects[kind], quiet.config.allocator.scan_interval_s);
    variant_close(&quiet);
}

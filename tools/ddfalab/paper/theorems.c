#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "tools/ddfalab/paper/inquiry.h"
#include "tools/ddfalab/paper/theory.h"
#include "tools/ddfalab/planning/reference.h"

#define EXHAUSTIVE_MAX 24
#define LONG_LINE "line:4000"
#define LIMIT_TOLERANCE 0.01
#define UNEVEN_LINE "line:200"
/* The model is flat below 1 m, so the gaps of an uneven line are drawn from 1 m to this. */
#define GAP_MAX_M 3.0
#define GAP_STREAM 0x67617073U
/* Of the reference's full work, for each run. */
#define EFFORT_PER_RUN 2e-4
#define SHADOWING_DB 8

static const struct setting {
    uint8_t band_count;
    double exponent;
} settings[] = {{2, 2}, {3, 2}, {4, 2}, {2, 3}, {3, 4}};

/* The first ones differ in their bands alone, so they are all that is left to try under the user's exponent. */
static size_t count_settings(const struct inquiry *inquiry)
{
    size_t count = 0;
    while (count < ARRAY_LENGTH(settings) &&
           (settings[count].exponent == PAPER_EXPONENT || !inquiry_has_exponent(inquiry)))
        count++;
    return count;
}

static struct reference best_plan(const struct inquiry *inquiry, const struct bench *bench)
{
    struct reference reference;
    reference_search(bench->model, NULL, bench->trial.seed, EFFORT_PER_RUN * fmin(inquiry->runs, PAPER_DEFAULT_RUNS),
                     NULL, &reference);
    return reference;
}

static void check_alternating(struct inquiry *inquiry)
{
    unsigned cases = 0, proven = 0;
    char exponents[32] = "2, 3, 4";
    if (inquiry_has_exponent(inquiry))
        snprintf(exponents, sizeof exponents, "%g", inquiry->request->channel.path_loss_exponent);
    for (int exponent = 2; exponent <= (inquiry_has_exponent(inquiry) ? 2 : 4); exponent++) {
        for (int length = 2; length <= EXHAUSTIVE_MAX; length++, cases++) {
            char spec[32];
            snprintf(spec, sizeof spec, "line:%d", length);
            struct bench bench;
            inquiry_open_bench(inquiry, &bench, spec, 2, exponent);
            struct reference best = best_plan(inquiry, &bench);
            proven += best.optimal &&
                      bench_pattern(&bench).interference_mw <= best.score.interference_mw * (1 + ALLOCATOR_TIE);
            reference_free(&best);
            bench_close(&bench);
        }
    }
    inquiry_find(inquiry, CLAIM_ALTERNATING, proven == cases, without_error((double)proven / cases),
                 "optimal by full search in %u of %u cases: N = 2 to %d, eta = %s", proven, cases, EXHAUSTIVE_MAX,
                 exponents);
}

static void check_long_lines(struct inquiry *inquiry)
{
    double widest_gap = 0;
    for (size_t i = 0; i < count_settings(inquiry); i++) {
        struct bench bench;
        inquiry_open_bench(inquiry, &bench, LONG_LINE, settings[i].band_count, settings[i].exponent);
        const double bound_mw = theory_line_bound(bench.config.channel.path_loss_exponent, settings[i].band_count);
        widest_gap = fmax(widest_gap, fabs(bench_pattern(&bench).interference_mw / bound_mw - 1));
        bench_close(&bench);
    }
    inquiry_find(inquiry, CLAIM_BOUND_REACHED, widest_gap < LIMIT_TOLERANCE, without_error(widest_gap),
                 "alternating is within %.2f %% of it on %s", 100 * widest_gap, LONG_LINE);
}

static void check_uniform_lines(struct inquiry *inquiry)
{
    double worst_share = 0;
    for (size_t i = 0; i < count_settings(inquiry); i++) {
        struct bench bench;
        inquiry_open_bench(inquiry, &bench, "line:100", settings[i].band_count, settings[i].exponent);
        struct reference best = best_plan(inquiry, &bench);
        const double ratio =
            bench_settle(&bench, inquiry->runs, &inquiry->audit, NULL).most_mw / best.score.interference_mw;
        worst_share =
            fmax(worst_share, ratio / pow(settings[i].band_count, bench.config.channel.path_loss_exponent - 1));
        reference_free(&best);
        bench_close(&bench);
    }
    inquiry_find(inquiry, CLAIM_RATIO_UNIFORM_LINE, worst_share <= 1, without_error(worst_share),
                 "the worst run reached %.0f %% of that limit", 100 * worst_share);
}

struct gaps {
    double least_m, mean_m;
};

static struct gaps make_uneven(struct bench *bench, uint64_t stream)
{
    struct rng rng = rng_seeded(bench->trial.seed, GAP_STREAM + stream);
    struct cluster *const clusters = bench->site->clusters;
    const uint32_t last = bench->site->count - 1;
    double least_m = INFINITY;
    for (uint32_t i = 1; i <= last; i++) {
        const double gap_m = 1 + (GAP_MAX_M - 1) * rng_uniform(&rng);
        clusters[i].position.x_m = clusters[i - 1].position.x_m + gap_m;
        least_m = fmin(least_m, gap_m);
    }
    bench_remodel(bench);
    return (struct gaps){least_m, clusters[last].position.x_m / last};
}

static void check_uneven_lines(struct inquiry *inquiry)
{
    double least_over_bound = INFINITY, worst_share = 0;
    for (size_t i = 0; i < count_settings(inquiry); i++) {
        struct bench bench;
        inquiry_open_bench(inquiry, &bench, UNEVEN_LINE, settings[i].band_count, settings[i].exponent);
        const double band_count = settings[i].band_count, exponent = bench.config.channel.path_loss_exponent;
        /* The bound is a limit, and a finite line lies below it because its ends have fewer neighbours. The uniform
         * line of the same length has the same ends, and check_long_lines shows that it tends to the bound. */
        const double uniform_mw = bench_pattern(&bench).interference_mw;
        const struct gaps gaps = make_uneven(&bench, i);
        struct reference best = best_plan(inquiry, &bench);
        const double bound_mw = uniform_mw / pow(gaps.mean_m, exponent);
        least_over_bound = fmin(least_over_bound, best.score.interference_mw / bound_mw);
        const double ratio =
            bench_settle(&bench, inquiry->runs, &inquiry->audit, NULL).most_mw / best.score.interference_mw;
        /* The paper's min(d_max, d) is d, because the mean gap is never the larger of the two. */
        const double limit = pow(band_count, exponent - 1) / pow(gaps.least_m / gaps.mean_m, exponent);
        worst_share = fmax(worst_share, ratio / limit);
        reference_free(&best);
        bench_close(&bench);
    }
    inquiry_find(inquiry, CLAIM_LOWER_BOUND, least_over_bound >= 1, without_error(least_over_bound),
                 "the best plans on uneven lines of 200 have at least %.2f times the interference of a uniform line",
                 least_over_bound);
    inquiry_find(inquiry, CLAIM_RATIO_ANY_LINE, worst_share <= 1, without_error(worst_share),
                 "the worst run reached %.0f %% of that limit", 100 * worst_share);
}

static void judge_audit(struct inquiry *inquiry)
{
    /* The first two theorems promise any reciprocal channel, so one that is not geometric joins the audit. */
    struct bench bench;
    inquiry_open_bench(inquiry, &bench, "random:100", 3, 3);
    if (bench.config.channel.shadowing_db == 0)
        bench.config.channel.shadowing_db = SHADOWING_DB;
    bench_remodel(&bench);
    bench_settle(&bench, inquiry->runs, &inquiry->audit, NULL);
    bench_close(&bench);

    const struct audit *const audit = &inquiry->audit;
    inquiry_find(inquiry, CLAIM_CONVERGENCE, audit->local_minima == audit->runs && audit->rises == 0,
                 without_error((double)audit->local_minima / (double)audit->runs),
                 "%" PRIu64 " of %" PRIu64 " runs did; interference rose %" PRIu64 " times", audit->local_minima,
                 audit->runs, audit->rises);
    inquiry_find(inquiry, CLAIM_UPPER_BOUND, audit->worst_bound_share <= 1 + ALLOCATOR_TIE,
                 without_error(audit->worst_bound_share), "the worst run reached %.0f %% of that limit",
                 100 * audit->worst_bound_share);
}

void inquire_theorems(struct inquiry *inquiry)
{
    static void (*const checks[])(struct inquiry *) = {check_alternating, check_long_lines, check_uniform_lines,
                                                       check_uneven_lines};
    const size_t count = ARRAY_LENGTH(checks);
    for (size_t i = 0; i < count && inquiry_meets(inquiry, PREMISE_PATH_LOSS); i++) {
        progress_tell(inquiry->request->progress, "the theorems", (double)i / (double)count);
        checks[i](inquiry);
    }
    if (inquiry_meets(inquiry, PREMISE_EXACT))
        judge_audit(inquiry);
}

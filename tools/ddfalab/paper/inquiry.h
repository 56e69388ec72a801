/* The state of `ddfalab paper`, and the experiments that fill it. docs/paper.md states each one's method. */
#pragma once

#include "tools/ddfalab/output/draw/chart.h"
#include "tools/ddfalab/paper/bench.h"
#include "tools/ddfalab/paper/paper.h"

/* The paper's path loss exponent and number of clusters, and its decay rate on a line. */
#define PAPER_EXPONENT 2.0
#define PAPER_CLUSTERS 100
#define PAPER_RHO 3.0

enum claim {
    CLAIM_CONVERGENCE,
    CLAIM_POLYNOMIAL_TIME,
    CLAIM_UPPER_BOUND,
    CLAIM_LOWER_BOUND,
    CLAIM_BOUND_REACHED,
    CLAIM_ALTERNATING,
    CLAIM_RATIO_ANY_LINE,
    CLAIM_RATIO_UNIFORM_LINE,
    CLAIM_CAPACITY_LINE,
    CLAIM_CAPACITY_GRID,
    CLAIM_CAPACITY_HEX,
    CLAIM_ONE_DB,
    CLAIM_NEAR_REUSE,
    CLAIM_DECAY_RATE,
    CLAIM_VARIANCE,
    CLAIM_STABILITY,
    CLAIMS,
};

/* What a claim takes for granted about the channel. Each includes those before it. */
enum premise {
    PREMISE_EXACT,      /* no fading */
    PREMISE_ORTHOGONAL, /* no leakage */
    PREMISE_PATH_LOSS,  /* nothing but an exponent of at least 2 */
    PREMISE_SIMULATED,  /* the exponent of the paper's figures */
    PREMISES,
};

/* Why the channel does not meet the premise, or NULL if it does. */
const char *premise_obstacle(enum premise premise, const struct channel *channel);

struct finding {
    bool holds;
    struct estimate value; /* the figure that decides */
    char measured[200];
    char condition[400]; /* under which a claim that fails would hold */
};

struct inquiry {
    const struct paper_request *request;
    uint32_t runs;
    struct audit audit;
    struct finding findings[CLAIMS];
    bool unwritten; /* a file could not be written, and error says why */
    struct error *error;
};

void inquiry_find(struct inquiry *inquiry, enum claim claim, bool holds, struct estimate value, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* Adds to the claim's condition, if it fails. */
void inquiry_explain(struct inquiry *inquiry, enum claim claim, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool inquiry_meets(const struct inquiry *inquiry, enum premise premise);

/* Whether the user chose the path loss exponent, which then takes the place of every other. */
bool inquiry_has_exponent(const struct inquiry *inquiry);

/* bench_open with the inquiry's seed and channel. */
void inquiry_open_bench(const struct inquiry *inquiry, struct bench *bench, const char *spec, uint8_t band_count,
                        double usual_exponent);

/* Means over the runs, one for each x of a chart. */
struct curve {
    double value[DECAY_POINTS], error[DECAY_POINTS];
};

static inline void curve_set(struct curve *curve, size_t point, struct estimate estimate)
{
    curve->value[point] = estimate.value;
    curve->error[point] = estimate.error;
}

static inline struct estimate curve_at(const struct curve *curve, size_t point)
{
    return (struct estimate){curve->value[point], curve->error[point]};
}

/* chart_add_curve, with the standard errors for the CSV file. */
void curve_add(struct chart *chart, const char *label, enum pen pen, const struct curve *curve);

/* Writes figureN.svg, and figureN.csv with a row for each point of each line. */
void inquiry_draw(struct inquiry *inquiry, int number, const struct chart *charts, size_t count, size_t columns);

void inquire_dynamics(struct inquiry *inquiry); /* Figures 2 and 5 */
void inquire_sizes(struct inquiry *inquiry);    /* Figures 3 and 4 */
void inquire_variance(struct inquiry *inquiry); /* Figure 6 */
void inquire_theorems(struct inquiry *inquiry); /* comes last, because it judges the audit */

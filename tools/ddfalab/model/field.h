/* The power that every cluster receives on every band, kept up to date as emitters move. Memory grows with the
 * number of clusters, never with its square; a move costs one pass over those in range. */
#pragma once

#include <stdint.h>

#include "tools/ddfalab/model/model.h"

/* Means over the active clusters, as the design defines them. */
struct score {
    double interference_mw; /* received on the cluster's own band, leakage and interferers included, without noise */
    double worst_case_mw;   /* the same with every active emitter on one band */
    double capacity;        /* log2(1 + S / (I + noise)) */
    uint32_t active;
    double airtime;           /* field_airtime, weighted by load */
    double harmonic_capacity; /* the harmonic mean, which a cluster that has a band to itself cannot dominate */
    double least_airtime;     /* of any cluster that can move */
};

struct field;

/* A NULL assignment starts with everyone silent. */
struct field *field_create(const struct model *model, const uint8_t *assignment);
void field_destroy(struct field *field);

void field_move(struct field *field, uint32_t emitter, uint8_t band);
const uint8_t *field_assignment(const struct field *field);

/* The input of channel_measure with the model's channel: the power that reaches a cluster from the emitters on each of
 * all_bands, before leakage. For a Wi-Fi radio it is all that falls within its width, and NAN where it may not go. Of
 * the calls that read a field, only this one can change how later figures are rounded. */
void field_sent(struct field *field, uint32_t cluster, double *sent_mw);

/* What a cluster would suffer on each band: with leakage, without fading and noise. */
void field_interference(struct field *field, uint32_t cluster, double *interference_mw);

struct score field_score(struct field *field);

/* field_score adds up afresh the sums that rounding has spoilt, but keeps none, so that watching a trial cannot change
 * it. This keeps them, for a caller that scores after every move. */
void field_mend(struct field *field);

/* Whether the rule, given exact readings, would move no active cluster. */
bool field_is_local_minimum(struct field *field, const struct allocator_config *rule);

/* The share of time that a cluster would get if it always had something to send; NAN unless the radios are Wi-Fi. */
double field_airtime(const struct field *field, uint32_t cluster);

/* What a Wi-Fi cluster's scan makes of each band. A NULL rng leaves out fading. */
void field_airtime_costs(const struct field *field, uint32_t cluster, struct rng *rng, double *costs);

/* field_sent for a caller that knows the cluster's slot (see reach.h), which saves a cache miss. */
void field_sent_to_slot(struct field *field, uint32_t slot, double *sent_mw);

/* Starts loading what field_sent_to_slot will need. */
void field_prefetch_slot(const struct field *field, uint32_t slot);

/* field_score of a field made for the purpose. */
struct score score_assignment(const struct model *model, const uint8_t *assignment);

/* The share by which a score beats another, in the unit that the clusters choose by; negative if it is worse. */
double score_gain(const struct model *model, const struct score *score, const struct score *other);

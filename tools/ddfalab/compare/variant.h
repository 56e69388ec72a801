/* A private copy of a model and its trial, for a study that asks "what if". */
#pragma once

#include "tools/ddfalab/model/trial.h"

/* It points into itself, so it stays where it is. The caller may adjust trial and config.allocator at any time. */
struct variant {
    struct config config;
    struct site site;
    struct interferer *interferers;
    struct model *model;
    struct trial trial;
};

struct variant_changes {
    const struct channel *channel;       /* NULL: the same */
    const uint8_t *start_assignment;     /* NULL: trial.start decides, whatever bands the site's file gives */
    const struct interferer *interferer; /* one more, on a site with positions; or NULL */
};

/* The policy is argmin, and the trial runs until it has settled, without churn, trace or observer. The original site
 * must outlive the variant. */
void variant_open(struct variant *variant, const struct model *model, const struct trial *trial,
                  struct variant_changes changes);
void variant_close(struct variant *variant);

/* Turns a trial and its configuration into the paper's rule: Poisson updates, 1 s apart on average, that take no time,
 * from a start with everyone on one band. */
void variant_use_paper_rule(struct config *config, struct trial *trial);

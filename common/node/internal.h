/* What the parts of the node call in each other: node.c calls decide.c and start.c, and all three call moves.c. */
#pragma once

#include "common/node.h"

/* decide.c: what a scan leads to, and what makes a move wait. */
void node_decide(struct node *node, const struct scan *scan);
double node_hold_left_s(const struct node *node);              /* also of any wait after a failure */
double node_free_in_s(const struct node *node, double late_s); /* until the window, too, has been open for late_s */

/* start.c: the radio is ready for the first time, on band, or on none that it knows of if that is 0. */
void node_start(struct node *node, uint8_t band);
void node_drop_unlisted_pin(struct node *node);

/* moves.c: the life of a move, from the wish to the radio's arrival. Nothing else changes the band. */
enum move_outcome {
    OUTCOME_MADE,
    OUTCOME_DROPPED, /* through nobody's fault */
    OUTCOME_FAILED,  /* the next try has to wait */
};

void move_want(struct node *node, struct move move);
void move_ask(struct node *node);
void move_announce(struct node *node);

/* Commits or abandons the move under way. */
void move_end(struct node *node, enum move_outcome outcome);

/* The radio says that it is on band, whoever put it there. */
void move_follow(struct node *node, uint8_t band);

/* What is saved from now on belongs to this radio. */
void node_sign_saved(struct node *node);

/* Gives the allocator a clean start on the present band. */
void node_reset_allocator(struct node *node, bool resumed);

static inline struct timestamp node_timestamp(const struct node *node)
{
    return timestamp_at(&node->now, node->boot_id);
}

static inline double node_age_s(const struct node *node, const struct timestamp *then)
{
    const struct timestamp now = node_timestamp(node);
    return timestamp_age_s(then, &now);
}

static inline uint8_t node_index(const struct node *node, uint8_t band)
{
    return band_list_index(&node->radio.bands, band);
}

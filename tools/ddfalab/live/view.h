/* A live site's progress on standard error: a map that is redrawn in place on a terminal, and lines otherwise. */
#pragma once

#include <stdbool.h>

#include "tools/ddfalab/model/trial.h"

#define VIEW_HISTORY 48

struct view {
    const struct model *model;
    bool on_terminal, unicode;
    unsigned lines_shown;
    double due_s;
    double history_mw[VIEW_HISTORY], history_step_s; /* the step doubles whenever the history is full */
    unsigned history_length;
};

struct view view_start(const struct model *model);

/* Shows the state, and sets due_s to the trial's time at which it should be shown again. */
void view_show(struct view *view, const struct trace_point *point, const uint8_t *assignment);

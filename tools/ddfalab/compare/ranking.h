/* Every table of plans shows several scores, and they need not agree on which plan is better. Capacity in particular
 * has no upper limit, so its mean rewards a plan that leaves one cluster alone on a band at the cost of all others. */
#pragma once

#include "tools/ddfalab/model/field.h"

struct ranked_plan {
    const char *title;
    struct score score;
};

struct ranking_note {
    char text[768];
};

/* If a score puts a worse plan above a better one, says why and which score to go by, in lines of plain text that end
 * with a newline. Otherwise the text is empty. A score may be NAN. */
struct ranking_note ranking_explain(const struct model *model, const struct ranked_plan *plans, size_t count);

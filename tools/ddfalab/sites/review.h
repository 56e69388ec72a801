/* Looks a table's site over as a whole, and says what may be a mistake. */
#pragma once

#include "tools/ddfalab/sites/fields.h"

/* Fails if no radio is left, or if --columns fixes one that has no band. */
bool review_site(struct reader *reader, const struct fields *fields, struct error *error);

/* What it costs to simulate a site, so that a study can size itself without a clock. */
#pragma once

#include "tools/ddfalab/model/model.h"

/* About how many gains it takes to move every cluster once. A core computes a few hundred million a second,
 * or a tenth of that with shadowing. */
double workload_per_pass(const struct model *model);

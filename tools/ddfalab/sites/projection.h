/* From latitude and longitude on WGS 84 to metres on a flat map. */
#pragma once

#include "tools/ddfalab/sites/site.h"

/* Each position holds a longitude in x_m and a latitude in y_m, and gets metres east and north of the site's middle
 * instead. The map is azimuthal equidistant, so poles and the antimeridian are like anywhere else. */
void project_degrees(struct cluster *clusters, uint32_t count);

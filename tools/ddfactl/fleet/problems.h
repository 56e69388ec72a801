/* What is wrong with each host that answered, by its own account and by comparison with the others. */
#pragma once

#include "tools/ddfactl/fleet/hosts.h"

void problems_find(struct hosts *hosts);

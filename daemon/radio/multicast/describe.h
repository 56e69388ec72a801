/* What the multicast radio tells its operator, as JSON. docs/control.md lists the fields. */
#pragma once

#include <jansson.h>

#include "daemon/radio/multicast/antenna.h"

/* The loudest HEARD_LISTED_MAX emitters of the last valid scan. */
json_t *describe_heard(const struct roster *roster, const struct link_table *links, double now_s);

/* The senders that were refused in the last ten minutes. */
json_t *describe_rejected(const struct rejects *rejects, double now_s);

/* The settings on which all clusters of a site must agree. Keys appear as fingerprints. */
json_t *describe_site(const struct antenna *antenna);

/* Any bytes are either refused with a message or become a site that keeps the promises of site.h. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "common/config.h"
#include "common/text.h"
#include "tools/ddfalab/sites/site.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(const struct site *site)
{
    assert(site->count >= 1 && site->count <= SITE_CLUSTERS_MAX);
    for (const struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++) {
        assert(*cluster->name && strlen(cluster->name) < CLUSTER_NAME_SIZE && text_is_utf8(cluster->name));
        assert(fabs(cluster->position.x_m) <= POSITION_LIMIT_M && fabs(cluster->position.y_m) <= POSITION_LIMIT_M);
        assert(fabs(cluster->position.z_m) <= POSITION_LIMIT_M);
        assert(!(cluster->tx_power_dbm < POWER_MIN_DBM || cluster->tx_power_dbm > POWER_MAX_DBM));
    }
    for (size_t i = 0; i < site->link_count; i++) {
        const struct link *const link = &site->links[i];
        assert(link->sender < site->count && link->receiver < site->count && link->sender != link->receiver);
        assert(link->gain > 0 && isfinite(link->gain));
        assert(i == 0 || link[-1].sender < link->sender ||
               (link[-1].sender == link->sender && link[-1].receiver < link->receiver));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct site_options ways[] = {
        {.quiet = true},
        {.quiet = true, .skip_bad_rows = true},
        {.quiet = true, .skip_bad_rows = true, .columns = "name=1,lat=2,lon=3"},
    };
    struct error error = {""};
    struct site *const site = site_parse("file", (const char *)data, size, &ways[size % 3], &error);
    if (site)
        check(site);
    else
        assert(*error.text);
    site_destroy(site);
    return 0;
}

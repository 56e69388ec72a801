#include "daemon/control/heard.h"

#include <math.h>
#include <stdlib.h>

#include "common/json.h"
#include "common/memory.h"
#include "daemon/control/client.h"

struct ranked {
    double figure;
    json_t *entry;
};

static int highest_first(const void *a, const void *b)
{
    const struct ranked *const first = a, *const second = b;
    return (first->figure < second->figure) - (first->figure > second->figure);
}

/* Releases entries, which may be NULL. */
static json_t *highest_by(const char *key, json_t *entries)
{
    const size_t count = json_array_size(entries);
    struct ranked *const ranks = xcalloc(count + 1, sizeof *ranks);
    for (size_t i = 0; i < count; i++) {
        json_t *const entry = json_array_get(entries, i);
        ranks[i] = (struct ranked){fmax(json_get_figure(entry, key), -INFINITY), entry};
    }
    qsort(ranks, count, sizeof *ranks, highest_first);
    json_t *const sorted = json_array();
    for (size_t i = 0; i < count && i < HEARD_LISTED_MAX; i++)
        json_array_append(sorted, ranks[i].entry);
    free(ranks);
    json_decref(entries);
    return sorted;
}

json_t *heard_reply(const struct radio *radio)
{
    const struct radio_ops *const ops = radio->ops;
    if (!ops->heard)
        return error_reply("this radio measures only the power on each band, and cannot tell who sends it; \"ddfactl "
                           "status\" shows that power");
    json_t *const heard = highest_by("power_dbm", ops->heard(radio));
    const json_int_t unlisted = json_array_size(heard) == HEARD_LISTED_MAX && radio->heard > HEARD_LISTED_MAX
                                    ? radio->heard - HEARD_LISTED_MAX
                                    : 0;
    return json_pack("{so sI so}", "heard", heard, "unlisted", unlisted, "rejected",
                     highest_by("bursts", ops->rejected ? ops->rejected(radio) : NULL));
}

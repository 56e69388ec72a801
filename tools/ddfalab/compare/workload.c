#include "tools/ddfalab/compare/workload.h"

#define SAMPLES 4
/* A move costs this many gains even when nobody hears it. */
#define MOVE_OVERHEAD 100
/* To find those in range, a move looks at several times as many. */
#define RANGE_OVERHEAD 3

double workload_per_pass(const struct model *model)
{
    const double count = model->cluster_count;
    if (!site_has_positions(model->site))
        return (double)model->site->link_count + MOVE_OVERHEAD * count;
    if (model->channel.range_m == 0)
        return count * (count + MOVE_OVERHEAD);

    double heard = 0;
    for (uint32_t sample = 0; sample < SAMPLES; sample++) {
        const uint32_t sender = (uint32_t)(count * (sample + 0.5) / SAMPLES);
        for (uint32_t receiver = 0; receiver < model->cluster_count; receiver++)
            heard += model_received_mw(model, sender, receiver) > 0;
    }
    return count * (fmin(count, RANGE_OVERHEAD * heard / SAMPLES) + MOVE_OVERHEAD);
}

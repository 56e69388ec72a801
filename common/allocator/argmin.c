/* The argmin policy: take the favoured band when the rule says that a move is due, unless flap damping objects. */
#include "common/allocator/state.h"

/* Under noise, a cluster settles only while its evidence is below this share of the threshold. */
#define SETTLED_EVIDENCE 0.5

struct choice argmin_choose(struct allocator *allocator, const struct findings *findings)
{
    const struct allocator_config *const config = allocator->config;
    if (damping_on_scan(&allocator->damping, allocator->evidence, allocator->bands[allocator->band].last))
        return (struct choice){NO_BAND, REASON_BACKING_OFF, false};
    if (allocator->evidence >= 1)
        return (struct choice){.band = allocator->favoured};

    /* Once the noise is known, a settled cluster stays so until a move is due, or a large site would never be settled
     * all at once. */
    const bool noise_is_known = !config->exact && allocator->age_scans > YOUNG_SCANS;
    if (noise_is_known ? allocator->evidence >= SETTLED_EVIDENCE && !allocator_settled(allocator)
                       : allocator->evidence > 0)
        return (struct choice){NO_BAND, REASON_AVERAGING, false};

    const double own = findings->figure[allocator->band];
    if (allocator->rival == NO_BAND || !clearly_below(findings->figure[allocator->rival], own))
        return (struct choice){NO_BAND, REASON_QUIETEST, true};
    const bool better = clearly_below(findings->figure[allocator->rival] * ratio_of(config->margin_db), own);
    return (struct choice){NO_BAND, better ? REASON_AVERAGING : REASON_WITHIN_MARGIN, true};
}

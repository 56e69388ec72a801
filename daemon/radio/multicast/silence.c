#include "daemon/radio/multicast/silence.h"

static const char *const cures[REJECTIONS] = {
    [REJECTED_MALFORMED] = "they are not bursts, so another program may use this group and port",
    [REJECTED_VERSION] = "they come from a newer ddfad, so upgrade this one",
    [REJECTED_KEY] = "they carry another key, so give every cluster of the site the same multicast.key_file",
    [REJECTED_VALUES] = "they carry impossible positions or powers, so look for a faulty sender that has the key",
    [REJECTED_STALE] = "they are old, so something on the network replays them",
    [REJECTED_DESTINATION] = "they are for another address, so compare multicast.group and multicast.interface",
    [REJECTED_TOO_MANY] = "too many senders have been heard, so split the site",
};

enum kind {
    KIND_ALONE,
    KIND_ONLY_REJECTED,
    KIND_MOSTLY_REJECTED,
    KIND_VANISHED,
    KIND_MOSTLY_VANISHED,
    KIND_NONE,
};

static const char *const codes[KIND_NONE] = {
    [KIND_ALONE] = "alone",
    [KIND_ONLY_REJECTED] = "only_rejected",
    [KIND_MOSTLY_REJECTED] = "mostly_rejected",
    [KIND_VANISHED] = "vanished",
    [KIND_MOSTLY_VANISHED] = "mostly_vanished",
};

static const char vanishing_cure[] =
    "look for a new firewall rule, or a snooping switch without an IGMP or MLD querier, "
    "which forgets members after about 260 s";

struct refusals {
    uint32_t senders;
    const char *cure; /* for the commonest reason */
};

/* Beside a working site, only other daemons on its groups count: duplicates, other programs and other sites' groups
 * are no sign of trouble. */
static struct refusals count_refusals(const struct rejects *rejects, bool daemons_only)
{
    struct refusals refusals = {0};
    uint32_t most = 0;
    for (enum rejection reason = 0; reason < REJECTIONS; reason++) {
        if (daemons_only && reason != REJECTED_KEY && reason != REJECTED_VERSION && reason != REJECTED_VALUES)
            continue;
        refusals.senders += rejects->senders[reason];
        if (rejects->senders[reason] > most) {
            most = rejects->senders[reason];
            refusals.cure = cures[reason];
        }
    }
    return refusals;
}

static enum kind classify(const struct silence *silence, uint32_t heard, uint32_t refused)
{
    if (refused > heard)
        return heard == 0 ? KIND_ONLY_REJECTED : KIND_MOSTLY_REJECTED;
    if (heard == 0)
        return silence->last_heard > 0 ? KIND_VANISHED : KIND_ALONE;
    return 2 * heard < silence->usual_heard ? KIND_MOSTLY_VANISHED : KIND_NONE;
}

void silence_end_scan(struct silence *silence, const struct rejects *rejects, uint32_t heard,
                      const struct multicast_config *config, struct warnings *warnings)
{
    /* One scan alone may count a neighbour that restarts twice. */
    const uint32_t confirmed = heard < silence->last_heard ? heard : silence->last_heard;
    if (confirmed > silence->usual_heard)
        silence->usual_heard = confirmed;
    if (heard > 0)
        silence->last_heard = heard;

    const struct refusals refusals = count_refusals(rejects, heard > 0);
    const enum kind kind = classify(silence, heard, refusals.senders);
    for (enum kind other = 0; other < KIND_NONE; other++)
        if (other != kind)
            warnings_clear(warnings, codes[other]);
    switch (kind) {
    case KIND_ALONE:
        warnings_raise(warnings, codes[kind],
                       "no other cluster heard; if this one should not be alone, check that the others use group %s "
                       "and UDP port %u with %s, that interface %s reaches them, and that no firewall drops multicast",
                       config->group, (unsigned)config->port,
                       config->cells ? "multicast.cells on and the same channel.range" : "multicast.cells off",
                       config->interface);
        break;
    case KIND_ONLY_REJECTED:
        warnings_raise(warnings, codes[kind], "hearing only rejected bursts; %s", refusals.cure);
        break;
    case KIND_MOSTLY_REJECTED:
        warnings_raise(warnings, codes[kind],
                       "rejecting the bursts of %u of %u senders; %s; \"ddfactl heard\" lists them", refusals.senders,
                       refusals.senders + heard, refusals.cure);
        break;
    case KIND_VANISHED:
        warnings_raise(warnings, codes[kind],
                       "all other clusters have vanished (%u heard before); unless they were stopped, %s",
                       silence->last_heard, vanishing_cure);
        break;
    case KIND_MOSTLY_VANISHED:
        warnings_raise(warnings, codes[kind],
                       "most clusters have vanished (%u heard, %u before); if they were stopped on purpose, \"ddfactl "
                       "reload\" clears this; otherwise %s",
                       heard, silence->usual_heard, vanishing_cure);
        break;
    case KIND_NONE:
        break;
    }
}
